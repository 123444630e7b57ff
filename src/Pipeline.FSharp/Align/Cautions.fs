/// What looks like a mistake in a study's series, although it can be fitted.
module internal StarTime.Cautions

open System

let private predictorSeries (information: Information) : Regular list = information.Predictors |> List.collect _.Value

/// Two downloads of one series may end on different days, so only the periods that both have are compared.
let private identical (panel: Panel) (information: Information) : string list =
    let single =
        if panel.Targets.Length = 1 && Blocks.ownLags panel.Targets[0] > 0 then
            [ information.Targets[0].Value ]
        else
            []

    let fingerprint (series: Regular) =
        Array.truncate 8 series.Days, series.Values |> Array.truncate 8 |> Array.map BitConverter.DoubleToInt64Bits

    let isSame (one: Regular) (other: Regular) =
        Seq.forall2 (fun (a: float) b -> a.Equals b) one.Values other.Values

    [ for _, alike in predictorSeries information @ single |> List.groupBy fingerprint do
          match alike |> List.filter (isSame alike.Head) with
          | _ :: _ :: _ as same ->
              String.Join(" and ", List.map (fun (series: Regular) -> series.Name) same)
              + " are identical, so a fit cannot tell their effects apart"
          | _ -> () ]

/// Settings that are valid but change nothing.
let private idle (panel: Panel) : string list =
    let study = panel.Study
    let target = panel.Targets[0]
    let variables = [ for predictor in panel.Predictors -> predictor.Variable ] @ [ target.Variable ]
    let isWeighted = variables |> List.exists (fun variable -> variable.Weight <> 1.0)

    [ for variable, block in Seq.zip variables (Blocks.declared panel target) do
          if variable.LevelWeights.Length > block.Tree.Levels.Count + 1 then
              $"level_weights has {variable.LevelWeights.Length} numbers, but the tree of {block.Name} has {block.Tree.Levels.Count + 1} levels"
      for model in study.Models do
          if isWeighted && (model.Kind.IsRidge || model.Kind.IsSgLasso) then
              model.Name + " penalises every variable alike; weight applies to startime and lasso only"

          match model.Kind with
          | Kind.StarTime { Tuning = tuning }
          | Kind.Lasso { Tuning = tuning }
          | Kind.Ridge tuning
          | Kind.SgLasso(_, _, tuning) ->
              if
                  tuning.Criterion <> Criterion.Cv && (tuning.OneStandardError || tuning.Folds <> Model.tuning.Folds)
              then
                  model.Name + ": folds and one_standard_error apply only with criterion = \"cv\""

              if model.Kind.IsRidge && tuning.Cap.IsSome then
                  model.Name + " drops no lag, so cap does not apply to it"
          | _ -> () ]

/// A series that ends long before the others of the study is still used, from where it ends, under an as-of date.
let discontinued (panel: Panel) (information: Information) : string list =
    let all =
        [ for target in information.Targets -> target.Value ] @ predictorSeries information
        |> List.filter (fun series -> series.Ends.Length > 0)

    let newest = all |> List.fold (fun most series -> max most (Array.last series.Days)) 0

    [ for series in all do
          let later =
              Periods.lastDay
                  panel.Study.WeekEnds
                  series.Frequency
                  (Periods.shift series.Frequency 2 (Array.last series.Days))

          if newest > max later (Array.last series.Ends + 366) then
              $"{series.Name} ends in {Day.label series.Frequency (Array.last series.Days)}, over a year before other series; if it was discontinued, leave it out" ]

let all (panel: Panel) (information: Information) : string list = identical panel information @ idle panel
