/// What looks like a mistake in a study's series, although it can be fitted.
module internal StarTime.Cautions

open System

/// Two downloads of one series may end on different days, so only the periods that both have are compared.
let private identical (known: Known) : string list =
    let single =
        if known.Targets.Length = 1 && Blocks.ownLags known 0 > 0 then
            [ Known.target known 0 ]
        else
            []

    let predictors =
        [ for predictor, series in Seq.zip known.Panel.Predictors (known.Predictors 0) do
              if not (Panel.isDummy predictor) then
                  yield! series.Value |> List.filter (fun one -> one.Days.Length > 0) ]

    let fingerprint (series: Regular) =
        Array.truncate 8 series.Days, series.Values |> Array.truncate 8 |> Array.map BitConverter.DoubleToInt64Bits

    let isSame (one: Regular) (other: Regular) =
        Seq.forall2 (fun (a: float) b -> a.Equals b) one.Values other.Values

    [ for _, alike in predictors @ single |> List.groupBy fingerprint do
          match alike |> List.filter (isSame alike.Head) with
          | _ :: _ :: _ as same ->
              String.Join(" and ", List.map (fun (series: Regular) -> series.Name) same)
              + " are identical, so a fit cannot tell their effects apart"
          | _ -> () ]

let private idleLevelWeights (known: Known) : string list =
    let variables =
        [ for predictor in known.Panel.Predictors -> predictor.Variable ]
        @ [ known.Panel.Targets[0].Variable ]

    [ for variable, block in Seq.zip variables (Blocks.declared known 0) do
          if variable.LevelWeights.Length > block.Tree.Levels.Count + 1 then
              $"level_weights has {variable.LevelWeights.Length} numbers, but the tree of {block.Name} has {block.Tree.Levels.Count + 1} levels" ]

/// A week's date may be its last day, and the days from there to `week_ends` would then belong to the next week.
let private daysPastWeek (known: Known) : string list =
    let target = Known.target known 0

    [ if target.Frequency.IsWeekly && target.Days.Length > 0 then
          let date, last = Array.last target.Days, Array.last target.Ends

          let hasDaysBetween (one: Regular) =
              Frequency.isDaily one.Frequency && one.Calendar.Ended last > one.Calendar.Ended date

          for one in Known.predictors known 0 |> List.tryFind hasDaysBetween |> Option.toList do
              $"the week of {target.Name} that is dated {Day.weekday date} {Day.iso date} is paired with the days of {one.Name} up to "
              + $"{Day.weekday last} {Day.iso last}; if it ends on another day, set week_ends" ]

let all (known: Known) : string list =
    daysPastWeek known @ identical known @ idleLevelWeights known @ PanelReview.invalidValues known

/// The targets that have left their panel, each with the words to say so: those that are more than ten trading days,
/// or else a year or twelve periods, behind the newest of their frequency.
let delisted (known: Known) : Map<int, string> =
    let targets =
        known.Targets
        |> Array.map _.Value
        |> Array.indexed
        |> Array.filter (fun (_, one) -> one.Ends.Length > 0)

    [ for _, alike in targets |> Array.groupBy (fun (_, one) -> min one.Calendar.PerYear 252) do
          let newest = alike |> Seq.map (fun (_, one) -> Array.last one.Ends) |> Seq.max

          for index, series in alike do
              let calendar = series.Calendar
              let behind = calendar.Ended newest - calendar.Ended(Array.last series.Ends)

              if behind > (if Frequency.isDaily series.Frequency then 10 else Math.Clamp(calendar.PerYear, 2, 12)) then
                  let last = Regular.label series (series.Days.Length - 1)

                  index,
                  $"{series.Name} ends in {last}, {Periods.counted series.Frequency behind} before the other targets" ]
    |> Map

/// A series that ends long before the others of the study is still used, from where it ends, under an as-of date.
let discontinued (known: Known) : string list =
    let panel = known.Panel

    let isCoped (predictor: Predictor) =
        predictor.Variable.KnownAhead || Panel.isPatchy panel predictor

    let coped = panel.Predictors |> List.filter isCoped |> List.collect Panel.inputsOf |> List.map _.Series |> Set

    let all =
        Known.all known
        |> List.filter (fun series -> series.Ends.Length > 0 && not (coped.Contains series.Name))

    let newest = all |> List.fold (fun most series -> max most (Array.last series.Days)) 0
    let gone = (delisted known).Keys |> Seq.map (fun target -> known.Panel.Targets[target].Series) |> Set

    [ for series in all do
          let last = series.Days.Length - 1

          if
              newest > max (Regular.endOf series (last + 2)) (series.Ends[last] + 366)
              && not (gone.Contains series.Name)
          then
              $"{series.Name} ends in {Regular.label series last}, over a year before other series; if it was discontinued, leave it out" ]

/// Horizon 0 lags a predictor that is no faster than the target, although its value for the period may be out sooner.
/// These are the ones that have a value after a day.
let laggedAtHorizonZero (design: Design) (after: Day) : string list =
    let lagged =
        [ for regressor in design.Regressors do
              let series = regressor.Series.Head

              if not (regressor.Block.IsTarget || regressor.IsReady) && regressor.Offset.Periods > 0 then
                  if series.Ends.Length > 0 && Array.last series.Ends > after then
                      regressor.Block.Name ]

    [ if not lagged.IsEmpty then
          $"""{design.Target.Name}: a newer value of {String.concat ", " lagged} goes unused, because horizon 0 lags a predictor """
          + "that is no faster than the target; `startime nowcast` and as_of use it, as known_ahead = true would" ]
