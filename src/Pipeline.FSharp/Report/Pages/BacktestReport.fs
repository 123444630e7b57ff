namespace StarTime

/// Gathers what the report of a backtest needs while tracks go by, in memory that does not grow with them.
type internal BacktestReport(study: Study, notes: string list) =
    let listedTargets = 100
    let standings = Standings study
    let histories = LossHistories study
    let warnings = TargetWarnings()
    let sections = ResizeArray<Chapter>()
    let firstScores = ResizeArray<string * Score>()
    let mutable summary = RunSummary.empty
    let mutable targets = 0

    let scope () : string =
        let counted, level = Phrases.counted, Phrases.level Scoring.significance

        $"""{counted targets "target"}, {counted study.Listed.Length "model"} and {counted summary.Fits "forecast"}. """
        + $"Significance is by two-sided Diebold-Mariano tests at {level}, with no allowance for having picked the "
        + "best model. The CSV files beside this report hold every number."

    member _.Add(placed: Placed, assessment: Assessment, section: Chapter option) : unit =
        targets <- placed.Target + 1
        summary <- RunSummary.add assessment summary
        warnings.Add(placed.Track.Target, assessment.Warnings)
        standings.Add assessment
        histories.Add(placed.Target, assessment)
        Option.iter sections.Add section

        if placed.Setting = 0 && placed.Target < listedTargets then
            firstScores.Add(placed.Track.Target, assessment.Scores.Head)

    /// Writes the results that span targets, and then the report.
    member _.Write(output: ResultFolder) : RunSummary =
        let all = standings.All
        SummarySheets.acrossTargets study all |> List.iter output.Append
        output.FinishAll()

        let finished =
            { RunSummary.warn warnings.All summary with
                Lines = Verdict.ofBacktest study targets all }

        let accuracy =
            { Heading = "Accuracy"
              Tables =
                [ yield! LossTables.all study targets all
                  for coverage in Option.toList study.Evaluation.Interval do
                      Tables.intervals coverage standings.Intervals
                  if targets > 1 then
                      Tables.byTarget study all.Head.Setting targets (List.ofSeq firstScores) ]
              Figures = BacktestFigures.asOf study targets all }

        let overTime =
            { Heading = "Over time"
              Tables = []
              Figures =
                histories.All
                |> List.collect (fun line -> BacktestFigures.history (TrackSection.prefix line.Setting) study line) }

        Page.write
            output
            study.Name
            (scope ())
            { finished with
                Warnings = [ for note in List.truncate 50 notes -> note, 1 ] @ finished.Warnings }
            (accuracy :: RiskChapter.create study standings :: overTime :: List.ofSeq sections)

        finished
