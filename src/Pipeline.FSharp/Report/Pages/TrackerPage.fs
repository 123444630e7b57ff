/// `nowcast.html`: the page that a nowcasting desk sends out.
module internal StarTime.TrackerPage

open System

let private mostTargets: int = 6
let private mostPeriods: int = 4

/// The first period that is not out yet leads. Later ones follow it, and then the latest that are out.
let private inOrder (periods: TrackedPeriod list) : TrackedPeriod list =
    let out, pending = periods |> List.sortBy _.Date |> List.partition _.Outcome.IsSome
    List.truncate mostPeriods (pending @ List.rev out)

let private ofTarget
    (archive: Archive)
    (estimates: TrackedEstimate list)
    (target: int, periods: TrackedPeriod list)
    : string list * Chapter list =
    let panel, study = archive.Panel, archive.Panel.Study
    let input, last, outline = panel.Targets[target], (List.last estimates).AsOf, Archive.outline archive

    let frequencyOf (name: string) =
        DueReleases.inputOf panel target name
        |> Option.fold (fun _ own -> (outline.Series own).Frequency) Frequency.Daily

    let prefix = $"{target + 1}-{Plot.slug input.Series}-"

    // The first model that has estimates leads.
    let daysOf (period: TrackedPeriod) =
        estimates
        |> List.filter (fun one ->
            one.Target = input.Series && one.Date = period.Date && Double.IsFinite one.Band.Forecast)
        |> List.groupBy _.Model
        |> List.sortBy (fun (model, _) -> study.Listed |> List.findIndex (fun listed -> listed.Name = model))
        |> List.tryHead
        |> Option.map (fun (_, days) -> period, days)

    let title (period: TrackedPeriod) =
        $"{input.Series} in {Day.label period.Calendar.Frequency period.Date}"

    let figure (named: (string * OxyPlot.OxyColor) list) (period: TrackedPeriod, days: TrackedEstimate list) =
        let name = prefix + Plot.slug (Day.label period.Calendar.Frequency period.Date)

        TrackerFigure.draw
            named
            name
            (title period)
            study.Evaluation.Interval.Value
            (Option.fold (fun _ -> fst) last period.Outcome)
            (Option.map snd period.Outcome)
            days

    let opening (period: TrackedPeriod, days: TrackedEstimate list) =
        let band = (List.last days).Band

        TrackerWords.opening
            (TrackerWords.unitsOf input period.Calendar [ band.Forecast; band.Lower; band.Upper ])
            study.Evaluation
            period
            days

    match List.choose daysOf (inOrder periods) with
    | [] -> [ $"No model has an estimate of {input.Series}." ], []
    | (period, days) :: others ->
        let chapter (heading: string) (tables: ReportTable list) (figures: Figure list) =
            { Heading = heading; Tables = tables; Figures = figures }

        let whose = if panel.Targets.Length > 1 then input.Series + ": " else ""

        opening (period, days) @ List.map (opening >> List.head) others,
        [ chapter
              (whose + "How the estimate evolved")
              []
              (List.map (figure (TrackerFigure.headings (days @ List.collect snd others))) ((period, days) :: others))
          chapter
              ("The news for " + title period)
              [ yield! Option.toList (NewsTables.surprises frequencyOf days)
                for now in Option.toList period.Latest do
                    yield! Option.toList (NewsTables.due (DueReleases.ofModel archive now days.Head.Model)) ]
              []
          for now in Option.toList period.Latest do
              let past, isRealTime = Tracker.pastRecord archive now

              if past.Rows.Length > 0 then
                  chapter
                      (whose + "The past record")
                      [ NewsTables.record (last - period.Calendar.LastDay period.Date) isRealTime past ]
                      [ BacktestFigures.forecasts (prefix + "record") study past ] ]

/// Writes the page and its figures, and gives its opening sentences.
let write
    (output: ResultFolder)
    (archive: Archive)
    (warnings: string list)
    (periods: TrackedPeriod list)
    (estimates: TrackedEstimate list)
    : string list =
    let targets = periods |> List.groupBy _.Target
    let lines, chapters = targets |> List.truncate mostTargets |> List.map (ofTarget archive estimates) |> List.unzip

    let more =
        if targets.Length > mostTargets then
            $", and those of {targets.Length - mostTargets} more targets"
        else
            ""

    let summary =
        RunSummary.warn [ for warning in warnings -> warning, 1 ] { RunSummary.empty with Lines = List.concat lines }

    let scope = $"track.csv and news.csv, beside this page, hold every model's estimates and news{more}."

    for chapter in List.concat chapters do
        List.iter (Page.saveFigure output) chapter.Figures

    output.Write("nowcast.html", Page.render false archive.Panel.Study.Name scope summary (List.concat chapters))
    summary.Lines
