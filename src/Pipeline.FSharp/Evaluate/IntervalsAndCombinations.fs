/// What is made from forecasts alone: combinations of models, and prediction intervals.
/// Nothing at a date depends on an outcome that had not come out at its origin.
module internal StarTime.IntervalsAndCombinations

open System

/// A combination's members, and their weights by date.
let private weigh (errors: Lazy<PastErrors>) (blend: Blend) (members: ModelTrack[]) : float[][] =
    let forecasts = members |> Array.map _.Forecasts

    if blend.Learns then
        blend.Weigh forecasts (Array.map errors.Value.Of members) errors.Value.Known
    else
        blend.Weigh forecasts [||] [||]

let private combine (name: string) (members: ModelTrack[]) (weights: float[][]) : ModelTrack =
    let forecasts = Core.Combination.Apply(weights, members |> Array.map _.Forecasts)

    { Model = name
      Forecasts = forecasts
      Lower = [||]
      Upper = [||]
      Statuses =
        forecasts
        |> Array.map (fun value -> if Double.IsNaN value then FitStatus.Skipped else FitStatus.Fitted)
      Reasons =
        [| for row in 0 .. forecasts.Length - 1 do
               if Double.IsNaN forecasts[row] then
                   row, "none of its members has a forecast" |]
      Columns = Map [ Track.variance, Core.Combination.Apply(weights, members |> Array.map _.Column(Track.variance)) ]
      Groups = None }

/// The track of any model by its name, with the members and weights of a combination.
let private resolver
    (study: Study)
    (track: Track)
    (errors: Lazy<PastErrors>)
    : string -> ModelTrack * (string * float[]) list =
    let found = Collections.Generic.Dictionary<string, ModelTrack * (string * float[]) list>()

    let rec resolve (name: string) =
        if not (found.ContainsKey name) then
            let blend = study.Models |> List.tryFind (fun model -> model.Name = name) |> Option.bind Kinds.blend

            found[name] <-
                match blend, track.Models |> List.tryFind (fun model -> model.Model = name) with
                | Some blend, _ ->
                    let members = [| for part in blend.Members -> fst (resolve part) |]
                    let weights = weigh errors blend members
                    combine name members weights, List.zip blend.Members (List.ofArray weights)
                | None, Some fitted -> fitted, []
                | None, None -> Problem.refuse $"the model \"{name}\" was not fitted"

        found[name]

    resolve

/// RiskMetrics' daily weight, and a shorter memory for slower series.
let private decay (frequency: Frequency) : float =
    match Frequency.months frequency with
    | None -> 0.94
    | Some 1 -> 0.9
    | Some _ -> 0.85

/// A model's track with the intervals and risks that the study asks for.
let withUncertainty (study: Study) (track: Track) (errors: Lazy<PastErrors>) (model: ModelTrack) : ModelTrack =
    let evaluation = study.Evaluation

    let bounds (describe: Action<int, Core.ErrorDistribution>) =
        let past, coverage = errors.Value, defaultArg evaluation.Interval Evaluation.usualCoverage

        let struct (lower, upper) =
            Core.PredictionIntervals.Bounds(
                model.Forecasts,
                past.ForIntervals model,
                past.Order,
                past.Known,
                coverage,
                decay track.Frequency,
                describe
            )

        { model with Lower = lower; Upper = upper }

    if Evaluation.hasRisks evaluation then
        let columns, describe = Risks.describer evaluation track.Actuals model.Forecasts

        { bounds (Action<_, _> describe) with
            Columns = Map(Map.toList model.Columns @ columns) }
    elif evaluation.Interval.IsSome then
        bounds null
    else
        model

/// Adds the study's combinations, keeps the listed models in the study's order, and gives each its uncertainty.
let apply (study: Study) (track: Track) : Track =
    let errors = lazy (PastErrors(study, track))
    let resolve = resolver study track errors

    { track with
        Models = [ for model in study.Listed -> withUncertainty study track errors (fst (resolve model.Name)) ] }

/// For any model, the weight of each fitted model in its forecast at one position of the track. They add up to 1, or
/// the list is empty when a combination has no forecast. A fitted model is its own only member.
let weights (study: Study) (track: Track) (position: int) : string -> (string * float) list =
    let resolve = resolver study track (lazy (PastErrors(study, track)))

    let rec shares (name: string) =
        match snd (resolve name) with
        | [] -> [ name, 1.0 ]
        | members ->
            [ for part, weights in members do
                  if weights[position] > 0.0 then
                      for fitted, share in shares part -> fitted, weights[position] * share ]

    shares

/// What to tell the user about a forecast that has no interval although the study asks for one.
let tooFewErrors (coverage: float) : string =
    $"too few past errors for an interval, which needs {Core.PredictionIntervals.ErrorsNeeded coverage}"
