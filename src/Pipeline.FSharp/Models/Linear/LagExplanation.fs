/// The explanation of a forecast that is a function of one row of lags.
module internal StarTime.LagExplanation

open System

/// A window's row with the same dates, but the values that later series give them.
let revised (earlier: LagWindow) (sourceOf: Block -> Regular option) : float[] =
    let sources =
        earlier.Blocks
        |> Seq.collect (fun block -> Seq.replicate block.Tree.Lags (sourceOf block))
        |> Seq.toArray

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
let named (window: LagWindow) (effects: float[]) : (string * float) list =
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
        let series =
            Map
                [ for block, own in List.zip later.Blocks (later.Next.Value.Series()) ->
                      (block.Name, block.IsTarget), own ]

        let sourceOf (block: Block) =
            series.TryFind(block.Name, block.IsTarget)
            |> Option.filter (fun _ -> block.Frequency <> Frequency.Undated)

        let restated = revised window sourceOf
        let row = moved window restated later

        let release (name: string, impact: float) =
            let own = series.TryFind(name, false) |> Option.orElse (series.TryFind(name, true))
            let latest = own |> Option.bind (_.Days >> Array.tryLast) |> Option.defaultValue origin.Period

            { Series = name
              Observation = latest
              Expected = nan
              Actual = nan
              Weight = nan
              Impact = impact }

        Some
            { Revisions =
                named window (effects window.Next.Value.Values restated)
                |> List.filter (fun (_, effect) -> effect <> 0.0)
              Releases = named window (effects restated row) |> List.map release
              Updated = forecast row }
    | _ -> None

/// Each variable's contribution is its coefficients times its lags' distance from their centres in training.
let ofCoefficients (shape: LagShape) (window: LagWindow) (estimate: LagEstimate) : Explanation =
    let effects (before: float[]) (after: float[]) =
        window.Own.Effects(estimate.Fit.Coefficients, before, after)

    { Contributions = fun () -> named window (effects window.Own.Centres window.Next.Value.Values)
      Update = fun later -> update shape window (estimate.Forecast window.Own) effects later
      Due = fun () -> [] }
