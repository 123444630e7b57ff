/// What shortens or distorts the rows that a target is fitted on.
module internal StarTime.SampleLoss

let private listed (parts: string list) : string =
    String.concat ", " (List.truncate 5 parts)
    + (if parts.Length > 5 then $" and {parts.Length - 5} more" else "")

/// The predictors that start after the target or stop before it, with the periods that this costs.
let shortened (design: Design) : string list =
    let target = design.Target
    let own, predictors = design.Regressors |> List.partition _.Block.IsTarget
    let last = target.Days.Length - 1

    let first =
        own
        |> List.choose (Alignment.reach target)
        |> List.fold (fun first (from, _) -> max first from) target.First

    let reaches =
        [ for regressor in predictors do
              let series = regressor.Series.Head

              if first <= last && series.Days.Length > 0 then
                  regressor.Block.Name, series, defaultArg (Alignment.reach target regressor) (last + 1, last) ]

    let startsLate (series: Regular) = series.Days[0] > target.Ends[first]

    // At a ragged edge, the lags of a series that stopped long ago reach far back in every row.
    let isStale (series: Regular) =
        Regular.endOf series (series.Days.Length + 1) + 366 < target.Ends[last]

    let ending (name: string) (series: Regular) =
        $"{name} ends in {Regular.label series (series.Days.Length - 1)}"

    let late =
        reaches
        |> List.filter (fun (_, series, (from, until)) ->
            from > first && (startsLate series || (until = last && isStale series)))
        |> List.sortByDescending (fun (_, _, (from, _)) -> from)

    // One period is an ordinary ragged edge.
    let stopped =
        reaches
        |> List.filter (fun (_, _, (_, until)) -> until < last - 1)
        |> List.sortBy (fun (_, _, (_, until)) -> until)

    let loses (from: int) (until: int) =
        $"{target.Name} loses {Periods.counted target.Frequency (until - from + 1)} "
        + $"({Regular.label target from} to {Regular.label target until}), because "

    [ for _, _, (from, _) in List.truncate 1 late do
          loses first (from - 1)
          + listed
              [ for name, series, _ in late ->
                    if startsLate series then
                        $"{name} starts in {Regular.label series 0}"
                    else
                        ending name series ]
      for _, _, (_, until) in List.truncate 1 stopped do
          loses (until + 1) last + listed [ for name, series, _ in stopped -> ending name series ] ]

/// Whether values from excluded periods, as lags of later rows, move a slope by more than its standard error.
let excludedLags (study: Study) (design: Design) : string list =
    let training = design.Training
    let outcomes = Array.init training.Rows training.Outcome

    let moves (series: Regular) (lags: Core.LagSeries) (lag: int) =
        let isExcluded = lags.Anchors |> Array.map (fun anchor -> Exclusion.touchesLags study series (anchor - lag) 1)

        Array.contains true isExcluded
        && Core.Influence.OnSlope(
            lags.Anchors |> Array.map (fun anchor -> lags.Values[anchor - lag]),
            outcomes,
            isExcluded
        )
            >
            1.0

    let moved =
        [ if not study.Exclude.IsEmpty then
              for regressor, lags in Seq.zip design.Regressors training.Blocks do
                  if
                      not regressor.IsReady
                      && Seq.exists (moves regressor.Series.Head lags) (seq { 0 .. lags.Lags - 1 })
                  then
                      regressor.Block.Name ]

    [ if not moved.IsEmpty then
          $"{design.Target.Name}: excluded values of {listed moved} are still trained on as lags of later rows, and move the fit; "
          + "exclude_lags = true leaves those rows out too" ]

let warnings (study: Study) (design: Design) : string list = shortened design @ excludedLags study design
