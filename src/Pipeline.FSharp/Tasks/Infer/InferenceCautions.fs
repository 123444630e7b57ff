/// What in a pool's series makes its intervals and tests doubtful.
module internal StarTime.InferenceCautions

open System

/// Past this ratio of deviations, the calmest target has under 4% of the weight of the wildest.
let private widestSpread: float = 5.0

/// Every series counts after its transform, since a logarithm can wander as much as a level. A dummy cannot.
let integrated (panel: Panel) (designs: Design list) : string list =
    let dummies = panel.Predictors |> List.filter Panel.isDummy |> List.map _.Name

    [ for design in designs do
          yield design.Target.Name, design.Target.Values

          for regressor in design.Regressors do
              if not (List.contains regressor.Block.Name dummies) then
                  for series in regressor.Series -> regressor.Block.Name, series.Values ]
    |> List.distinct
    |> List.filter (fun (_, values) ->
        Core.IntegrationOrder.LooksIntegrated(ReadOnlySpan(Array.filter Double.IsFinite values)))
    |> List.map (fun (name, _) ->
        name
        + " looks integrated (it has a unit root), and the tests then reject too often; try \"dlog\" or \"diff\"")

/// Which predictors of a design have estimated values in its rows, and which it does without.
let estimatedGaps (known: Known) (target: int) (design: Design) : string list =
    let lacksSome (regressor: Regressor, lags: Core.LagSeries) =
        Seq.zip known.Panel.Predictors (known.Predictors target)
        |> Seq.exists (fun (predictor, own) ->
            predictor.Name = regressor.Block.Name
            && Panel.isPatchy known.Panel predictor
            && lags.Anchors.Length > 0
            && regressor.Series.Head.Ends[lags.Anchors[0] .. Array.last lags.Anchors]
               |> Array.exists (fun last -> not (Regular.hasValueEnding own.Value.Head last)))

    let estimated = Seq.zip design.Regressors design.Training.Blocks |> Seq.filter lacksSome |> List.ofSeq
    let leftOut = known.Panel.Predictors |> List.map _.Name |> List.except (design.Blocks |> List.map _.Name)

    [ if not estimated.IsEmpty then
          $"estimated values of {Ingest.Wording.some [ for one, _ in estimated -> one.Block.Name ]} count as data, so the tests ignore their error; "
          + "gaps = \"drop\" leaves those rows out"
      if not leftOut.IsEmpty then
          $"these predictors have stopped or have too few values, and are neither tested nor controlled for: {Ingest.Wording.some leftOut}" ]

let deviation (design: Design) : float =
    let outcomes = Array.init design.Training.Rows design.Training.Outcome
    let struct (_, deviation) = Core.Moments.MeanAndDeviation(ReadOnlySpan outcomes)
    deviation

let unevenScales (pool: Design list) : string list =
    let calmest, wildest = List.minBy deviation pool, List.maxBy deviation pool

    [ if deviation wildest > widestSpread * deviation calmest then
          $"{wildest.Target.Name} varies {round (deviation wildest / deviation calmest)} times as much as {calmest.Target.Name}; "
          + "pooled effects are on the data's scale, so the targets that vary most decide them" ]
