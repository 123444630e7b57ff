module internal StarTime.Results

open System.Collections.Generic
open System.Threading.Tasks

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
          name + ResultFolder.Unfinished
      "figures"
      "tables" ]

/// Like `Seq.map`, with that many items under way at once.
let private mapAhead (threads: int) (work: 'Item -> 'Result) (items: 'Item seq) : 'Result seq =
    if threads <= 1 then
        Seq.map work items
    else
        seq {
            let running = Queue<Task<'Result>>()

            for item in items do
                running.Enqueue(Task.Run(fun () -> work item))

                if running.Count > threads then
                    running.Dequeue().GetAwaiter().GetResult()

            while running.Count > 0 do
                running.Dequeue().GetAwaiter().GetResult()
        }

let write (study: Study) (threads: int) (folder: string) (tracks: Track seq) : RunSummary =
    use output = new ResultFolder(folder)
    let standings = Standings study
    let targets = HashSet<string>()
    let mutable summary = RunSummary.empty

    let prepare (track: Track) =
        let assessment = Assessment.ofTrack study track
        assessment, [ for sheet in TrackSheets.ofAssessment study assessment -> sheet, CsvText.rows sheet ]

    for assessment, sheets in mapAhead threads prepare tracks do
        for sheet, rows in sheets do
            output.Append(sheet.File, CsvText.header sheet, rows)

        standings.Add assessment
        targets.Add assessment.Track.Target |> ignore
        summary <- RunSummary.add assessment summary

    SummarySheets.acrossTargets study standings.All |> List.iter output.Append
    output.FinishAll()
    { summary with Lines = Verdict.ofBacktest study targets.Count standings.All }

let writeSimulation (study: Study) (folder: string) (rows: SimulationRow list) : RunSummary =
    use output = new ResultFolder(folder)
    output.Append(SummarySheets.simulation rows)
    output.FinishAll()
    { RunSummary.empty with Lines = Verdict.ofSimulation study rows }

let frames (study: Study) (tracks: Track seq) : Map<string, Deedle.Frame<int, string>> =
    let assessments = [ for track in tracks -> Assessment.ofTrack study track ]
    let standings = Standings study
    List.iter standings.Add assessments

    List.collect (TrackSheets.ofAssessment study) assessments @ SummarySheets.acrossTargets study standings.All
    |> SheetFrames.ofSheets

let simulationFrames (rows: SimulationRow list) : Map<string, Deedle.Frame<int, string>> =
    SheetFrames.ofSheets [ SummarySheets.simulation rows ]
