module StarTime.Tests.GdpTests

open System.Collections.Generic
open System.IO
open System.Threading
open Expecto
open StarTime
open StarTime.Tests.Studies

let private load (overrides: string list) (study: string) =
    Preparation.load (ReadContext.create (Path.GetDirectoryName study) None) (StudyFile.read overrides study)

let private forecasts (tracks: Track list) =
    dict
        [ for track in tracks do
              for model in track.Models do
                  for at, forecast in Array.zip track.Dates model.Forecasts ->
                      (string track.Setting.Horizon, string track.Setting.Window, Day.iso at, model.Model), forecast ]

/// The fits of some models for one slot of the target, on a rolling window.
let private fitsAt (archive: Archive) (horizon: int) (models: Model list) (window: int) (slot: int) =
    let study = { archive.Panel.Study with Models = models }
    let designs = Designs.create (Archive.latest archive) (Timing.AtHorizon(horizon, 0))
    let windows = LagWindows(designs, [| 0 |], ModelSet.windowRule study (Some window) 0)
    (ModelSet.create study window).At(Origins.create windows CancellationToken.None 0 slot 0)

let private variables (path: string -> string) (design: string) =
    File.ReadLines(path $"data/paper/{design}.csv")
    |> Seq.head
    |> _.Split(',')
    |> Seq.skip 2
    |> Seq.countBy _.TrimEnd([| '0' .. '9' |])
    |> Seq.toList

let private treeOf (lags: int) =
    Map[60, "[5, 4, 3]"
        12, "[4, 3]"
        3, "[3]"
        1, "[]"][lags]

let private studyOf (scratch: Scratch) (top: string) (sources: string list) (rest: string list) =
    scratch.Write(
        "study.toml",
        String.concat
            "\n"
            [ top
              for source in sources do
                  $"[[source]]\npath = '{source}'"
              yield! rest ]
    )

/// The quarters in which the authors' weekly columns break the Saturday rule.
let private isMisaligned (task: string) (period: string) =
    let quarter = (date period).AddMonths(if task = "forecast" then -3 else 0)

    (quarter.Month = 1
     && List.contains quarter.Year [ 1993; 1994; 1999; 2004; 2005; 2010; 2011; 2016; 2021; 2022 ])
    || quarter.AddMonths(3).AddDays(-1).DayOfWeek = System.DayOfWeek.Saturday

let private expectDesign (path: string -> string) (task: string) (set: string) =
    use scratch = new Scratch()
    let all = variables path $"design-{task}-{set}"

    let predictors =
        [ for stem, lags in List.take (all.Length - 1) all ->
              $"[[predictor]]\nseries = '{stem.Split('_')[0]}'\nlags = {lags}" ]

    let sources = [ for name in [ "daily"; "weekly"; "monthly"; "quarterly" ] -> path $"data/paper/{name}.csv" ]

    let study =
        studyOf
            scratch
            (if task = "nowcast" then "horizon = 0" else "")
            sources
            ("[target]\nseries = 'GDP'\nlags = 1" :: predictors)

    let ours, theirs =
        startime repository [ "align"; study ] |> succeeded |> csvRows,
        readCsv (path $"data/paper/design-{task}-{set}.csv")

    Expect.equal (ours |> Array.map (fun row -> row["date"])) (theirs |> Array.map (fun row -> row["date"])) "quarters"

    let differences (mine: IReadOnlyDictionary<string, string>, published: IReadOnlyDictionary<string, string>) =
        [ for value, column in Seq.zip mine.Values published |> Seq.skip 1 do
              if abs (number value - number column.Value) > 1e-15 then
                  mine["date"], column.Key.Contains "_wlag" ]

    let found = Seq.zip ours theirs |> Seq.collect differences |> Seq.distinct |> Seq.toList

    Expect.equal
        found
        [ for row in theirs do
              if isMisaligned task row["date"] then
                  row["date"], true ]
        "only weekly columns, in those quarters"

    Expect.equal found.Length 28 "quarters that differ"

let private expectRecordedPenalties (path: string -> string) (task: string) (set: string) =
    use scratch = new Scratch()
    let design = $"design-{task}-{set}"

    let predictors =
        [ for stem, lags in variables path design -> $"[[predictor]]\ncolumns = '{stem}*'\ntree = {treeOf lags}" ]

    let panel =
        studyOf
            scratch
            "standardize = 'columns'"
            [ path $"data/paper/{design}.csv" ]
            ("[target]\nseries = 'y'\nlags = 0" :: predictors)
        |> load []

    let aligned = designAt 1 panel

    let rows =
        readCsv (path "reference/paper/gdp-authors.csv")
        |> Array.filter (fun row -> row["task"] = task && row["set"] = set)

    Expect.isGreaterThan rows.Length 90 "rows"

    for row in rows do
        let recorded (model: Model) =
            model
            |> solver Solver.Admm
            |> admmEstimate AdmmEstimate.Sparse
            |> lambda1 [ number row[model.Name + "_lambda1"] ]
            |> lambda2 [ number row[model.Name + "_lambda2"] ]

        let window, slot = int row["window"], System.Array.IndexOf(aligned.Target.Days, day row["date"])

        let fits = fitsAt panel 1 (List.map recorded [ StarTime.post; StarTime.simple ]) window slot

        for name, fit in Array.zip [| "post"; "simple" |] fits do
            match fit with
            | Attempt.Fitted fitted -> expectClose 1e-8 fitted.Mean (number row[name]) $"""{name} in {row["date"]}"""
            | _ -> failtest $"""no {name} forecast for {row["date"]}"""

/// Whether several admissible cells of a window's first grid share the smallest product of penalties.
let private cornerIsTied (panel: Archive) (window: int) (period: string) =
    let slot = System.Array.IndexOf((designAt 0 panel).Target.Days, day period)

    match fitsAt panel 0 [ StarTime.post |> solver Solver.Admm |> cap 0.3 ] window slot with
    | [| Attempt.Fitted { Lags = Some trained } |] ->
        let depths =
            [ for cell, score in Array.indexed trained.Estimate.Fit.Choice.Scores do
                  if System.Double.IsFinite score then
                      cell / 10 + cell % 10 ]

        depths |> List.filter ((=) (List.max depths)) |> List.length > 1
    | _ -> failtest "no fit"

[<Tests>]
let tests =
    testList
        "the paper's GDP study"
        [ for task in [ "nowcast"; "forecast" ] do
              for set in [ "reduced"; "full" ] do
                  referenceTest
                      $"the {task} design of the {set} set is the authors' but for the weekly rule"
                      (fun path -> expectDesign path task set)

                  referenceTest $"the recorded penalties give the authors' {task}s on the {set} set" (fun path ->
                      expectRecordedPenalties path task set)

          referenceTest "the exact solver gives the independent forecasts" (fun path ->
              let ours = load [] (path "studies/gdp-reduced.toml") |> tracksOf |> forecasts
              let rows = readCsv (path "reference/paper/gdp-exact.csv")
              Expect.equal ours.Count (4 * rows.Length) "forecasts"

              for row in rows do
                  for model in [ "post"; "simple" ] do
                      expectClose
                          1e-7
                          ours[(row["horizon"], row["window"], row["date"], model)]
                          (number row[model])
                          row["date"])

          for task in [ "nowcast"; "forecast" ] do
              referenceTest $"tuning gives the authors' {task}s wherever the corner is not tied" (fun path ->
                  let panel =
                      load
                          [ $"source.path=../data/paper/design-{task}-reduced.csv" ]
                          (path "studies/gdp-authors-design.toml")

                  let ours = forecasts (tracksOf panel)

                  for row in readCsv (path "reference/paper/gdp-authors.csv") do
                      let differs (model: string) =
                          abs (ours[("0", row["window"], row["date"], model)] - number row[model]) > 1e-8

                      if row["task"] = task && row["set"] = "reduced" && List.exists differs [ "post"; "simple" ] then
                          Expect.isTrue (cornerIsTied panel (int row["window"]) row["date"]) row["date"]) ]

[<Tests>]
let vintages =
    referenceTest
        "a backtest on true vintages improves as the quarter fills in, and is scored on first releases"
        (fun path ->
            use scratch = new Scratch()

            let rest =
                [ "[target]\nseries = 'RGDP'\nlags = 1"
                  "[[predictor]]\nseries = ['RSAFS', 'HOUST', 'UNRATE', 'INDPRO']\nlags = 6"
                  "[backtest]\nwindow = 40\nexpanding = true\nas_of = [-60, 25]\nactual = 'first'\nto = 2019-12-31" ]

            let panel = studyOf scratch "" [ path "data/formats/vintages_midasml_gdp_4monthly.csv" ] rest |> load []
            let tracks = tracksOf panel

            let error (track: Track) =
                Array.map2
                    (fun actual forecast -> (actual - forecast) ** 2.0)
                    track.Actuals
                    track.Models.Head.Forecasts
                |> Array.average

            let first =
                (panel.Publication panel.Panel.Targets[0]).Series.Releases
                |> Array.find (fun release -> release.Day = day "2019-10-01")

            Expect.isLessThan (error tracks[1]) (error tracks[0]) "errors"
            Expect.equal (Array.last tracks[0].Actuals) first.Value "the last actual")
