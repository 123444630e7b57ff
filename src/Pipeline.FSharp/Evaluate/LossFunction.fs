/// What a forecast error costs.
module internal StarTime.LossFunction

open System

/// How a target's values stand to the variance that QLIKE is about.
[<RequireQualifiedAccess>]
type Variance =
    | Itself
    | Logarithm

/// None if they are changes, or a script's own function. A series with a negative value cannot be a variance, so if it
/// has no transform it is taken to be the logarithm of one.
let variance (transform: Transform) (scale: float) (values: float[]) : Variance option =
    match transform with
    | Transform.Log -> Some Variance.Logarithm
    | Transform.Level when values |> Array.exists (fun value -> value / scale < 0.0) -> Some Variance.Logarithm
    | Transform.Level -> Some Variance.Itself
    | _ -> None

let private qlike (study: Study) (track: Track) : float -> float -> float =
    let scale = study.Target |> Option.fold (fun _ target -> target.Scale) 1.0
    let transform = track.Transform |> Option.orElse (study.Target |> Option.bind _.Transform)

    match variance (defaultArg transform Transform.Level) scale track.Actuals with
    | Some Variance.Itself -> fun actual forecast -> Core.Losses.QlikeOfVariance(actual / scale, forecast / scale)
    | _ -> fun actual forecast -> Core.Losses.Qlike(actual / scale, forecast / scale)

/// The loss of a track's forecasts, as a function of the actual value and then the forecast. One that is not a number
/// is infinite, so that no mean passes over it.
let ofTrack (study: Study) (track: Track) (loss: Loss) : float -> float -> float =
    let cost =
        match loss with
        | Loss.Squared -> fun actual forecast -> Core.Losses.Squared(actual, forecast)
        | Loss.Absolute -> fun actual forecast -> Core.Losses.Absolute(actual, forecast)
        | Loss.Qlike -> qlike study track
        | Loss.Own own -> fun actual forecast -> Own.guard "loss" own (fun apply -> apply actual forecast)

    fun actual forecast ->
        let value = cost actual forecast
        if Double.IsNaN value then infinity else value

let over (cost: float -> float -> float) (actuals: float[]) (forecasts: float[]) (rows: int[]) : float[] =
    let cost = OptimizedClosures.FSharpFunc<_, _, _>.Adapt cost
    rows |> Array.map (fun row -> cost.Invoke(actuals[row], forecasts[row]))

/// Refuses QLIKE for a target that is no variance, and says what is assumed of one that could be a logarithm.
let review (known: Known) : string list =
    let study = known.Panel.Study

    [ if List.contains Loss.Qlike study.Evaluation.Losses then
          for input, series in Array.zip known.Panel.Targets known.Targets do
              match variance input.Transform input.Variable.Scale series.Value.Values with
              | None ->
                  $"qlike is a loss of variances, but {input.Series} has the transform \"{Transform.name input.Transform}\"; give it \"log\" or \"none\""
                  |> StudyLocation.refuse study.WrittenAt "evaluation.losses"
              | Some Variance.Logarithm when input.Transform = Transform.Level ->
                  $"{input.Series} has negative values, so qlike takes it to be the logarithm of a variance"
              | _ -> () ]
