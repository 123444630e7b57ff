module StarTime.Tests.CommandLineTests

open System.IO
open Expecto
open StarTime
open StarTime.Tests.Studies

let private example = "pipelines/gdp-nowcast.toml"
let private variance = [ "fit"; "data/simulated-variance.csv"; "--target"; "variance" ]
let private run (arguments: string list) = startime repository arguments

let private expectWrong (fragment: string) (arguments: string list) =
    let finished = run arguments
    Expect.equal (finished.Status, finished.Out) (2, "") "status and output"
    Expect.stringContains finished.Errors fragment "the cause"
    Expect.isFalse (finished.Errors.Contains "   at ") "no stack trace"

[<Tests>]
let tests =
    testList
        "commands"
        [ test "fit finds HAR in the simulated variance and says so in words" {
              let said = run (variance @ [ "--transform"; "log"; "--lags"; "20"; "--tree"; "5,4" ]) |> succeeded
              Expect.stringContains said "lag 1 alone, lags 2-5 as one week, lags 6-20 together" "groups"
              Expect.stringContains said "forecast for 2020-01-02" "forecast"
          }

          test "further files are predictors, and raw levels get a warning" {
              use scratch = new Scratch()

              let file (series: TimeSeries) =
                  let rows = Array.map2 (fun at value -> $"{Day.iso at},{value}\n") series.Days series.Values
                  scratch.Write(series.File, $"date,{series.Name}\n" + String.concat "" rows)

              let gdp = file (dated "gdp" Frequency.Quarterly "1990-01-01" (noise 1 100))
              let jobs = file (dated "jobs" Frequency.Monthly "1990-01-01" (autoregression 2 1.0 301))

              let finished =
                  run
                      [ "fit"
                        gdp
                        jobs
                        "--target"
                        "gdp"
                        "--lags"
                        "2"
                        "--lags"
                        "jobs=6"
                        "--horizon"
                        "0"
                        "--json" ]

              let model = (finished |> succeeded |> json |> field "models" |> items)[0]
              Expect.equal (numbers (field "coefficients" model)).Length 8 "columns"
              Expect.isFalse (isAbsent (field "forecast" model)) "a forecast from the ragged edge"
              Expect.stringContains finished.Errors "jobs looks integrated" "warning"
          }

          test "align prints the date, the target and every lag" {
              let rows = run [ "align"; example; "--dates" ] |> succeeded |> csvRows
              Expect.equal (Seq.take 3 rows[0].Keys |> List.ofSeq) [ "date"; "GDPC1"; "PAYEMS_lag0" ] "columns"

              Expect.equal
                  ((Array.last rows)["PAYEMS_lag1"], (Array.last rows)["GDPC1_lag0"])
                  ("2016-02-01", "2015-10-01")
                  "dates"
          }

          test "the example nowcasts 2016Q2 with an interval, and explains the move in 2016Q3" {
              let first arguments =
                  (run ([ "nowcast"; example; "--json" ] @ arguments) |> succeeded |> json |> field "nowcasts" |> items)[0]

              let value name element = (field name element).GetDouble()

              let june, july =
                  first [ "--as-of"; "2016-06-29" ], first [ "--as-of"; "2016-07-29"; "--since"; "2016-06-29" ]

              Expect.equal
                  ((field "date" june).GetString(), (field "date" july).GetString())
                  ("2016-04-01", "2016-07-01")
                  "periods"

              Expect.isTrue
                  (value "lower" june < value "forecast" june && value "forecast" june < value "upper" june)
                  "interval"

              let change = field "change" july
              let releases = (field "releases" change).EnumerateObject() |> Seq.sumBy _.Value.GetDouble()

              expectClose
                  1e-12
                  (value "previous" change + releases + value "revisions" change + value "refit" change)
                  (value "forecast" july)
                  "sum"
          }

          test "on the example the error falls as the quarter fills in, and ends below AR(1)'s" {
              use scratch = new Scratch()
              run [ "run"; example; "--out"; scratch.Path "out" ] |> succeeded |> ignore

              let errors (model: string) =
                  [ for row in readCsv (scratch.Path "out/accuracy.csv") do
                        if row["model"] = model && row["loss"] = "squared" && int row["as_of"] <= 0 then
                            number row["value"] ]

              Expect.isDescending (errors "startime") "errors"
              Expect.isLessThan (List.last (errors "startime")) (List.last (errors "ar1")) "at the quarter's end"
          }

          test "fit and nowcast draw their figures" {
              use scratch = new Scratch()
              run [ "fit"; example; "--figures"; scratch.Path "fit" ] |> succeeded |> ignore

              run [ "nowcast"; example; "--since"; "2016-06-29"; "--figures"; scratch.Path "change" ]
              |> succeeded
              |> ignore

              for folder in [ "fit"; "change" ] do
                  let roots =
                      Directory.GetFiles(scratch.Path folder)
                      |> Array.map (fun path -> System.Xml.Linq.XDocument.Load(path).Root.Name.LocalName)

                  Expect.equal (Array.distinct roots) [| "svg" |] "figures"
          }

          test "a wrong call exits 2 with its cause" {
              expectWrong "the nearest is nowcast" [ "nowcats" ]
              expectWrong "--target" [ "fit"; "data/simulated-variance.csv" ]
              expectWrong "--jsno" (variance @ [ "--jsno" ])
              expectWrong "not a folder" [ "fit"; example; "--data-dir=nowhere" ]
              expectWrong "is a file" [ "fit"; example; "--figures"; "README.md" ]
              expectWrong "missing.toml" [ "align"; "missing.toml" ]
              expectWrong "2016-06-29" [ "nowcast"; example; "--as-of"; "June" ]

              expectWrong
                  "is after the as-of date"
                  [ "nowcast"; example; "--as-of"; "2016-06-29"; "--since"; "2016-07-29" ]
          }

          test "every command's help has an example" {
              for command in [ "init"; "inspect"; "align"; "fit"; "nowcast"; "run"; "merge"; "report"; "verify" ] do
                  Expect.stringContains (run [ command; "--help" ] |> succeeded) $"startime {command} " "usage"
                  Expect.stringContains (run [ command; "--help" ] |> succeeded) "Example" command
          }

          test "the stages compose, and give what a whole run gives" {
              let study = Study.read (inRepository example)
              let aligned = study |> Stage.ingest |> Stage.transform |> Stage.align

              let forecasts (results: StudyResults) =
                  results.Forecasts.GetColumn<float>("forecast").Values |> List.ofSeq

              Expect.equal
                  (aligned |> Stage.window |> Stage.estimate |> Stage.evaluate |> forecasts)
                  (forecasts (Study.run study))
                  "forecasts"

              Expect.equal
                  (aligned.Frame("GDPC1", 0).ColumnCount, (Stage.fit aligned).RowCount)
                  (51, 98)
                  "design and fit"

              Expect.equal (Stage.nowcast "2016-06-29" aligned).RowCount 2 "nowcasts"

              Expect.equal
                  ((Stage.ingest study).Frame.ColumnCount, (Stage.ingest study |> Stage.transform).Frame.ColumnCount)
                  (29, 9)
                  "series"
          } ]
