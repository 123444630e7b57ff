/// The explanation of a forecast that is a function of one row of lags.
module internal StarTime.LagExplanation

open System

/// The earlier row with the same dates, but the values that later data give them.
let private revised (earlier: LagWindow) (later: LagWindow) : float[] =
    let series =
        List.zip later.Blocks (later.Next.Value.Series())
        |> List.map (fun (block, own) -> (block.Name, block.IsTarget), own)
        |> Map

    let sources =
        [| for block in earlier.Blocks do
               for _ in 1 .. block.Tree.Lags -> series.TryFind(block.Name, block.IsTarget) |]

    (earlier.Next.Value.Values, earlier.Next.Value.Days(), sources)
    |||> Array.map3 (fun value (_, day) source ->
        source
        |> Option.map (fun own -> Regular.valueOn own day)
        |> Option.filter Double.IsFinite
        |> Option.defaultValue value)

let private starts (window: LagWindow) : (int * Block) list =
    Seq.zip (window.Blocks |> List.scan (fun first block -> first + block.Tree.Lags) 0) window.Blocks
    |> Seq.toList

/// The later row in the earlier one's columns. A variable that it lacks keeps the values that are given.
let private moved (earlier: LagWindow) (restated: float[]) (later: LagWindow) : float[] =
    let row = Array.copy restated

    let places =
        starts later
        |> List.map (fun (first, block) -> (block.Name, block.IsTarget, block.Tree.Lags), first)
        |> Map

    for first, block in starts earlier do
        for source in Option.toList (places.TryFind(block.Name, block.IsTarget, block.Tree.Lags)) do
            Array.blit later.Next.Value.Values source row first block.Tree.Lags

    row

/// Sums the effects of variables that share a name, as a target that is also a predictor does.
let private named (window: LagWindow) (effects: float[]) : (string * float) list =
    Seq.zip window.Blocks effects
    |> Seq.groupBy (fun (block, _) -> block.Name)
    |> Seq.map (fun (name, parts) -> name, Seq.sumBy snd parts)
    |> Seq.toList

/// How a forecast moves, variable by variable, as its row goes from one set of values to another.
let stepwise (window: LagWindow) (forecast: float[] -> float) (before: float[]) (after: float[]) : float[] =
    starts window
    |> List.map (fun (first, block) ->
        Array.append after[.. first + block.Tree.Lags - 1] before[first + block.Tree.Lags ..])
    |> fun rows -> before :: rows |> List.map forecast |> List.pairwise
    |> List.map (fun (one, next) -> next - one)
    |> List.toArray

/// The fit is held fixed while first its lags are revised, and then each series' lags move up to its new releases.
/// `effects` gives each variable's part in the change from one row to another.
let update
    (shape: LagShape)
    (window: LagWindow)
    (forecast: float[] -> float)
    (effects: float[] -> float[] -> float[])
    (origin: Origin)
    : Update option =
    match origin.Lags shape with
    | Ok later when later.Next.IsSome && window.Next.IsSome ->
        let restated = revised window later
        let row = moved window restated later

        Some
            { Revisions = Array.sum (effects window.Next.Value.Values restated)
              Releases = named window (effects restated row)
              Updated = forecast row }
    | _ -> None

/// Each variable's contribution is its coefficients times its lags' distance from their centres in training.
let ofCoefficients (shape: LagShape) (window: LagWindow) (estimate: LagEstimate) : Explanation =
    let effects (before: float[]) (after: float[]) =
        window.Own.Effects(estimate.Fit.Coefficients, before, after)

    { Contributions = fun () -> named window (effects window.Own.Centres window.Next.Value.Values)
      Update = fun later -> update shape window (estimate.Forecast window.Own) effects later }
