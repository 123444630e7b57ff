module internal StarTime.Results

let files: string list =
    [ for name in
          [ "forecasts.csv"
            "accuracy.csv"
            "diebold-mariano.csv"
            "confidence-set.csv"
            "comparisons.csv"
            "inclusion-rates.csv"
            "failures.csv"
            "lag-groups.csv"
            "selection-rates.csv"
            "retention-rates.csv"
            "simulation.csv"
            "report.html" ] do
          name
          // What the first release called it while it was being written.
          name + ".partial"
      "figures"
      "tables" ]

let write (study: Study) (notes: string list) (threads: int) (folder: string) (tracks: Track seq) : RunSummary =
    use output = new ResultFolder(folder)
    let report = BacktestReport(study, notes)

    let prepare (placed: Placed) =
        let assessment = Assessment.ofTrack study placed.Track

        {| Placed = placed
           Assessment = assessment
           Sheets = [ for sheet in TrackSheets.ofAssessment study assessment -> sheet, CsvText.rows sheet ]
           Section = TrackSection.section study placed assessment
           Extra = TrackSection.extra study placed assessment |}

    for prepared in SideBySide.map threads prepare (TrackSection.place tracks) do
        for sheet, rows in prepared.Sheets do
            output.Append(sheet.File, CsvText.header sheet, rows)

        Option.iter (Page.saveFigure output) prepared.Extra
        report.Add(prepared.Placed, prepared.Assessment, prepared.Section)

    report.Write output

let writeSimulation (study: Study) (folder: string) (rows: SimulationRow list) : RunSummary =
    use output = new ResultFolder(folder)
    output.Append(SummarySheets.simulation rows)
    output.FinishAll()

    let warnings =
        [ for row in rows do
              for reason in Option.toList row.Unfitted do
                  let extent = if row.Replications = 0 then "" else "some replications of "
                  $"{row.Model} could not be fitted in {extent}{row.Dgp} with n = {row.Size}: {reason}", 1

              if row.Unconverged > 0 then
                  $"{row.Model} stopped at its iteration limit; simulation.csv says in which designs", row.Unconverged ]

    let summary = RunSummary.warn warnings { RunSummary.empty with Lines = Verdict.ofSimulation study rows }

    Page.write
        output
        study.Name
        "Oracles know the true coefficients, so they are left out of this comparison. simulation.csv holds every number."
        summary
        [ { Heading = "Means"; Tables = Tables.simulation rows; Figures = [] }
          { Heading = "Figures"; Tables = []; Figures = SimulationFigures.draw rows } ]

    summary

let frames (study: Study) (tracks: Track seq) : Map<string, Deedle.Frame<int, string>> =
    let assessments = [ for track in tracks -> Assessment.ofTrack study track ]
    let standings = Standings study
    List.iter standings.Add assessments

    List.collect (TrackSheets.ofAssessment study) assessments
    @ SummarySheets.acrossTargets study standings.All
    |> SheetFrames.ofSheets

let simulationFrames (rows: SimulationRow list) : Map<string, Deedle.Frame<int, string>> =
    SheetFrames.ofSheets [ SummarySheets.simulation rows ]
