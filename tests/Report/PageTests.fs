module StarTime.Tests.Report.PageTests

open System
open System.IO
open System.Text.RegularExpressions
open System.Xml.Linq
open Expecto
open StarTime
open StarTime.Tests
open StarTime.Tests.Report.ReportSupport

let private texts (svg: string) =
    XElement.Parse(svg).Descendants()
    |> Seq.filter (fun node -> node.Name.LocalName = "text")
    |> Seq.map _.Value
    |> Seq.toList

let private simulated (design: string) (size: int) (model: string) (error: float) : SimulationRow =
    let falling = error / float size, 0.04 * error / float size

    { Dgp = design
      Size = size
      Columns = 20
      Model = model
      Replications = 50
      Unconverged = 0
      Unfitted = None
      Mse = falling
      Ari = 0.5, 0.01
      F1 = 0.75, 0.02
      PredictionError = falling
      EstimationError = falling }

[<Tests>]
let tests =
    testList
        "report"
        [ testCase "Chromium shows the answer and every figure at a phone's width, with no request" (fun () ->
              use scratch = new Scratch()
              let models = [ "good"; "a-model-with-a-long-name"; "poor" ]

              let summary =
                  Results.write (thorough models) [] 1 (scratch.Path "out") [ full 1 "y" models; full 2 "z" models ]

              let figures = Directory.GetFiles(scratch.Path "out/figures").Length

              let page = Rendering.atWidth 360 scratch "out/report.html"

              Expect.stringContains
                  page
                  $"drawn={figures};overflow=false;requests=0;answer={summary.Lines.Head}"
                  "what Chromium saw")

          testCase "names stay text in HTML, SVG, LaTeX, Markdown and spreadsheets" (fun () ->
              use scratch = new Scratch()
              let target, model = "=1+1,\"<b>\u0001/..", "<i>a_{b}|50%&$"
              Results.write (thorough [ model; "b" ]) [] 1 scratch.Root [ full 1 target [ model; "b" ] ] |> ignore
              let files = contents scratch.Root
              let page = files["report.html"]
              Expect.isFalse (page.Contains "<b>" || page.Contains "<i>") "markup in the page"
              Expect.stringContains files["forecasts.csv"] "\n\"'=1+1,\"\"<b>" "a formula"

              Expect.stringContains
                  files["tables/accuracy-squared.tex"]
                  @"\textless{}i\textgreater{}a\_\{b\}\textbar{}50\%\&\$"
                  "LaTeX"

              Expect.stringContains files["tables/accuracy-squared.md"] @"\<i\>a\_{b}\|50%\&\$" "Markdown"
              let labels = files |> Map.filter (fun name _ -> name.EndsWith ".svg") |> Map.values |> Seq.collect texts
              Expect.contains labels model "a legend"
              let ids = [ for found in Regex.Matches(page, " id=\"[^\"]*\"") -> found.Value ]
              Expect.equal (List.distinct ids) ids "ids in one page")

          testCase "a long LaTeX table is cut into pages, and spells Greek" (fun () ->
              let rows = [ for row in 1..80 -> [ "Target", $"Δω{row}" ], [ ReportTable.plain "1" ] ]
              let latex = Latex.floats (ReportTable.keyed "losses" "Losses" "" [ "a" ] rows)
              Expect.equal (Regex.Count(latex, @"\\begin\{table\}"), Regex.Count(latex, "continued")) (3, 2) "floats"
              Expect.equal (Regex.Count(latex, @"\$\\Delta\$\$\\omega\$\d+ & 1")) 80 "rows")

          testCase "two models that each lose on average have no winner" (fun () ->
              use scratch = new Scratch()

              let tracks =
                  [ Tracks.noisy 1 "x" 80 [ "a", 1.0; "b", 3.0 ]; Tracks.noisy 2 "y" 80 [ "a", 3.0; "b", 1.0 ] ]

              let summary = Results.write (Tracks.study [ "a"; "b" ] id) [] 1 scratch.Root tracks
              Expect.stringContains summary.Lines.Head "no model is clearly best" "the answer")

          testCase "series of any size and spread are drawn" (fun () ->
              for level, spread in [ 0.0, 0.0; 5.0, 0.0; 0.0, 1e-12; 2e13, 1e-2; 2e13, 1e11; 0.0, 1e200 ] do
                  use scratch = new Scratch()
                  let moved = Array.map (fun value -> level + spread * value)
                  let track = full 1 "y" [ "a"; "b" ]
                  let models = [ for model in track.Models -> { model with Forecasts = moved model.Forecasts } ]
                  let scaled = { track with Actuals = moved track.Actuals; Models = models }
                  Results.write (thorough [ "a"; "b" ]) [] 1 scratch.Root [ scaled ] |> ignore
                  let page = read scratch "report.html"

                  for fault in [ "NaN"; "Infinity"; "xception" ] do
                      Expect.isFalse (page.Contains fault) $"{fault} around {level} with spread {spread}")

          testCase "a fit is drawn with the figures that apply to it" (fun () ->
              use scratch = new Scratch()
              let post = finding "post" "y"
              let fit = post.Variables.Head

              let path =
                  { Lambda1 = [| 0.0 |]
                    Lambda2 = [| 1.0; 0.1; 0.01 |]
                    Values = [| 3.0; 1.0; nan |]
                    Selected = 1 }

              let paths =
                  [ post
                    { Model = "mean"
                      Surface = None
                      Variables =
                        [ { fit with
                              LagWeights = Array.create 20 0.8
                              FusionWeights = Array.create 19 0.5 } ] }
                    { Model = "lasso"
                      Surface = Some path
                      Variables = [ { fit with Levels = [] } ] } ]
                  |> FitFigures.write scratch.Root

              let expected =
                  [ "coefficients-1-y"
                    "tree-1-post-1-y"
                    "weights-2-mean-1-y"
                    "criterion-1-post"
                    "criterion-3-lasso" ]

              Expect.equal [ for path in paths -> Path.GetFileNameWithoutExtension path ] expected "figures"

              Expect.containsAll
                  (texts (File.ReadAllText paths.Head))
                  [ "post"; "mean"; "lasso" ]
                  "a panel for each model")

          testCase "the waterfall runs from the old figure to the new through every part that moved" (fun () ->
              let change =
                  { Previous = 2.0
                    News =
                      [ for series, impact in [ "idle", 0.0; "jobs", 0.5; "sales", -1.0 ] ->
                            { Series = series
                              Observation = 0
                              Expected = nan
                              Actual = nan
                              Weight = nan
                              Impact = impact } ]
                    Revised = [ "jobs", 0.25 ]
                    Refit = 0.0 }

              let labels = texts (ChangeFigure.svg "GDP" change) |> List.filter _.Contains("  ")

              Expect.equal
                  labels
                  [ "Before  2.000"
                    "sales  -1.000"
                    "jobs  +0.500"
                    "Revisions  +0.250"
                    "Refitting  0.000"
                    "Now  1.750" ]
                  "rows")

          testCase "a simulation gets bars, and curves once it has three sample sizes" (fun () ->
              let run (sizes: int list) =
                  use scratch = new Scratch()

                  let rows =
                      [ for size in sizes do
                            for model, error in [ "post-oracle", 1.0; "post", 2.0; "lasso", 4.0; "ols", nan ] ->
                                simulated "ar-1" size model error ]

                  let oracle = named "post-oracle" (criterion Criterion.Oracle StarTimeKind.post)
                  let study = { Tracks.study [] id with Models = [ oracle ] }
                  Results.writeSimulation study scratch.Root rows, contents scratch.Root

              let summary, files = run [ 100; 200 ]
              Expect.stringStarts files["simulation.csv"] "dgp,n,model,mse,ari,f1,mse_se,ari_se,f1_se," "header"
              Expect.stringContains files["simulation.csv"] "\nar-1,100,post,0.02,0.5,0.75,0.0008,0.01,0.02," "a row"
              Expect.equal summary.Lines.Head "post is best in both cases." "the oracle is no contender"
              Expect.equal (files.Keys |> Seq.filter _.StartsWith("figures/") |> Seq.length) 2 "bars"
              Expect.isTrue ((snd (run [ 100; 200; 400 ])).ContainsKey "figures/prediction-error-2-post.svg") "curves") ]
