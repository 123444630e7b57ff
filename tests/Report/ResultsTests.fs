module StarTime.Tests.Report.ResultsTests

open System
open System.IO
open Expecto
open StarTime
open StarTime.Core
open StarTime.Tests
open StarTime.Tests.Report.ReportSupport

let private models = [ "good"; "fair"; "poor" ]
let private panel (targets: int) = [ for seed in 1..targets -> full seed $"y{seed}" models ]

let private written (study: Study) (threads: int) (tracks: Track list) =
    use scratch = new Scratch()
    let summary = Results.write study [] threads scratch.Root tracks
    summary, contents scratch.Root

let private tables =
    [ testCase "the files start with the columns that users rely on" (fun () ->
          let _, files = written (thorough models) 1 (panel 1)

          for file, header in
              [ "forecasts.csv", "target,window,horizon,model,origin,date,forecast,actual,lower,upper,"
                "accuracy.csv", "target,window,horizon,period,loss,model,count,value\n"
                "diebold-mariano.csv", "target,window,horizon,period,loss,model,benchmark,statistic,p_value,"
                "confidence-set.csv", "study,target,window,horizon,period,loss,model,p_value,included," ] do
              Expect.stringStarts files[file] header file

          Expect.containsAll
              Results.files
              (files.Keys |> Seq.map _.Split('/').[0] |> Seq.distinct)
              "every name is declared")

      law "a number reads back exactly" 300 (fun (bits: int64) (scale: int8) ->
          let value = BitConverter.Int64BitsToDouble(bits * 0x1E3779B97F4A7C15L) * float scale

          let text =
              Text.Encoding.UTF8.GetString (CsvText.rows (Sheet.ofRows "" [| value |] [ "x", Cell.Number ])).Span

          if Double.IsFinite value then float text = value else text = "\n")

      testCase "undated rows are numbered, a missing forecast is empty and its reason is kept" (fun () ->
          let track = Tracks.track "y" [| 1.5; 2.0; nan |] [ Tracks.model "a" [| 0.25; nan; 1.0 |] ]

          let undated =
              { track with
                  Frequency = Frequency.Undated
                  Dates = [| 41; 42; 43 |]
                  Origins = [| 40; 41; 42 |] }

          let summary, files = written (Tracks.study [ "a" ] id) 1 [ undated ]

          Expect.stringEnds
              files["forecasts.csv"]
              "\ny,40,1,a,40,41,0.25,1.5,ok,,\ny,40,1,a,41,42,,2,skipped,,\n"
              "forecasts"

          Expect.stringEnds files["failures.csv"] "\ny,40,1,a,42,skipped,too many columns\n" "failures"
          Expect.equal (summary.Skipped, summary.Failed) (1, 0) "counts")

      testCase "as-of offsets get a column and a figure, and levels follow the forecasts" (fun () ->
          let study =
              { thorough models with
                  Backtest = Some { Backtest.table.Default with AsOf = [ -30; 0 ] }
                  ReportAs = Some ReportAs.Level }

          let at days =
              { full 1 "y" models with
                  Setting = { Window = 40; Horizon = 0; AsOf = Some days }
                  Conversions = Array.create 80 (Conversion(Link.Exponential, 0.0, 1.0)) }

          let _, files = written study 1 [ at -30; at 0 ]
          let row = (csvRows files["forecasts.csv"])[50]
          Expect.equal (row["as_of"], row["horizon"]) ("-30", "0") "setting"
          expectClose 1e-12 (float row["forecast_level"]) (exp (float row["forecast"] + 0.5)) "corrected for variance"
          expectClose 1e-12 (float row["upper_level"]) (exp (float row["upper"])) "a bound"
          Expect.isTrue (files.ContainsKey "figures/w40-as-of.svg") "figure")

      testCase "the better model has a negative statistic, wins everywhere and is named first" (fun () ->
          let summary, files = written (thorough models) 1 (panel 3)
          Expect.isLessThan (float ((csvRows files["diebold-mariano.csv"]).[0].["statistic"])) -2.0 "statistic"
          let pair = (csvRows files["comparisons.csv"])[0]

          Expect.equal
              [ for key in [ "model"; "benchmark"; "targets"; "win_rate"; "loss_rate" ] -> pair[key] ]
              [ "good"; "fair"; "3"; "1"; "0" ]
              "rates"

          let mse =
              csvRows files["accuracy.csv"]
              |> Array.filter (fun row -> row["period"] = "all" && row["loss"] = "squared")

          let ratios =
              mse
              |> Array.chunkBySize 3
              |> Array.map (fun rows -> float (rows[0]["value"]) / float (rows[1]["value"]))

          expectClose 1e-14 (float pair["mean_ratio"]) (Array.average ratios) "mean ratio"

          Expect.equal
              [ for row in (csvRows files["inclusion-rates.csv"])[..2] -> row["inclusion_rate"] ]
              [ "1"; "0"; "0" ]
              "inclusion"

          Expect.stringContains summary.Lines.Head "good is best" "answer"
          Expect.stringContains summary.Lines.Head "better on 3 of 3 targets" "answer")

      testCase "a period too short to test gives a note and one warning, not a failed run" (fun () ->
          let one = { First = DateOnly(2001, 1, 1); Last = DateOnly(2001, 1, 1) }

          let study =
              Tracks.study models (fun plain -> { plain with Periods = [ "one", one ]; Mcs = Some Mcs.table.Default })

          let summary, files = written study 1 (panel 2)
          let row = csvRows files["diebold-mariano.csv"] |> Array.find (fun row -> row["period"] = "one")
          Expect.equal row["statistic"] "" "statistic"
          Expect.stringContains row["note"] "at least 2 losses and has 1" "note"
          Expect.equal (List.map snd summary.Warnings) [ 4; 2 ] "the tests' warning and the set's")

      testCase "frames hold what the files hold" (fun () ->
          let _, files = written (thorough models) 1 (panel 2)
          let frames = Results.frames (thorough models) (panel 2)

          for name in frames.Keys do
              Expect.equal frames[name].RowCount (csvRows files[name + ".csv"]).Length name

          let forecasts = frames["forecasts"]

          Expect.sequenceEqual
              (forecasts.GetColumn<float>("forecast").Values)
              [ for row in csvRows files["forecasts.csv"] -> float row["forecast"] ]
              "values"

          Expect.equal (forecasts.GetColumn<DateTime>("date").GetAt 1) (DateTime(2000, 4, 1)) "a date") ]

let private folder =
    [ testCase "threads change no byte" (fun () ->
          Expect.equal (written (thorough models) 4 (panel 6)) (written (thorough models) 1 (panel 6)) "results")

      testCase "more targets add no figures past the first few" (fun () ->
          let names targets =
              (snd (written (Tracks.study models id) 2 (panel targets))).Keys |> Seq.toList

          Expect.equal (names 60) (names 41) "files")

      testCase "an interrupted run leaves the earlier results as they were" (fun () ->
          use scratch = new Scratch()
          Results.write (thorough models) [] 1 scratch.Root (panel 1) |> ignore
          let before = contents scratch.Root

          let broken =
              seq {
                  full 9 "z" models
                  raise (IOException "the unit cannot be read")
              }

          Expect.throwsT<IOException>
              (fun () -> Results.write (thorough models) [] 1 scratch.Root broken |> ignore)
              "the fault"

          Expect.equal (contents scratch.Root) before "files")

      testCase "a track with one date, or with no forecast, still gives a report" (fun () ->
          for forecasts in [ [| 1.0 |]; [| nan; nan |]; [||] ] do
              let track =
                  Tracks.track
                      "y"
                      (Array.zeroCreate forecasts.Length)
                      [ Tracks.model "a" forecasts; Tracks.model "b" forecasts ]

              let summary, files = written (thorough [ "a"; "b" ]) 1 [ track ]
              Expect.stringContains files["report.html"] (Net.WebUtility.HtmlEncode summary.Lines.Head) "the answer") ]

let private joint =
    let run (name: string) (tracks: Track list) =
        { thorough [ "own"; "ar1" ] with Name = name }, Seq.ofList tracks

    [ testCase "a joint set ranks every study and horizon on shared dates, and a repeated benchmark ties" (fun () ->
          use scratch = new Scratch()
          let sharp = Tracks.noisy 1 "y" 80 [ "own", 0.1; "ar1", 1.0 ]
          let blunt = Tracks.noisy 1 "y" 70 [ "own", 3.0; "ar1", 1.0 ]
          let nowcast = { sharp with Setting = { sharp.Setting with Horizon = 0 } }

          JointSet.write Mcs.table.Default scratch.Root [ run "small" [ nowcast; blunt ]; run "large" [ blunt ] ]
          |> ignore

          let rows = (csvRows (read scratch "confidence-set.csv"))[..5]

          Expect.equal
              [ for row in rows -> row["study"] + row["horizon"] + row["included"] ]
              [ "small0true"; "small0false"; "small1false"; "small1false"; "large1false"; "large1false" ]
              "members"

          Expect.all rows (fun row -> row["count"] = "70") "shared dates"
          Expect.equal (rows[1]["p_value"]) (rows[5]["p_value"]) "the benchmark")

      testCase "a joint set refuses studies whose targets differ" (fun () ->
          use scratch = new Scratch()
          let track seed = Tracks.noisy seed "y" 20 [ "own", 1.0; "ar1", 1.0 ]

          expectRefusal [ "2000Q1"; "small"; "large" ] (fun () ->
              JointSet.write Mcs.table.Default scratch.Root [ run "small" [ track 1 ]; run "large" [ track 2 ] ])) ]

[<Tests>]
let tests = testList "results" (tables @ folder @ joint)
