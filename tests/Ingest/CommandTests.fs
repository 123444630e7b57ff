module StarTime.Tests.IngestCommandTests

open System
open System.IO
open Expecto
open StarTime
open StarTime.Cli
open StarTime.Tests.IngestSupport

/// A growing series in FRED's layout, less the rows that are left out.
let private fredFile (scratch: Scratch) (name: string) (count: int) (date: int -> DateOnly) (absent: int list) =
    let rows =
        [ for index, level in Array.indexed (walk count count) do
              if not (List.contains index absent) then
                  $"{Day.iso (date index).DayNumber},{exp (5.0 + 0.01 * (level + 0.5 * float index))}" ]

    scratch.Write($"raw/{name}.csv", String.concat "\n" ($"observation_date,{name}" :: rows)) |> ignore
    $"raw/{name}.csv"

let private runsUnedited (folder: string) (study: string) =
    for command in [ [ "fit"; study ]; [ "nowcast"; study ]; [ "run"; study; "--out"; "results" ] ] do
        succeeded (startime folder command) |> ignore

    Expect.isNonEmpty (csvRows (File.ReadAllText(Path.Combine(folder, "results", "forecasts.csv")))) "forecasts"

[<Tests>]
let commands =
    testList
        "inspect and init"
        [ test "inspect shows frequency, span and gaps, and the values on request" {
              use scratch = new Scratch()
              scratch.Write("a.csv", lines "date;A, B / 01.01.2020;1,5 / 01.02.2020;2 / 01.04.2020;3") |> ignore

              let inspect more =
                  succeeded (startime scratch.Root ([ "inspect"; "a.csv"; "--date-format"; "dmy" ] @ more))

              Expect.stringContains
                  (inspect [])
                  "A, B    monthly    2020-01-01  2020-04-01       3     1         0\n\nA, B has no values for 2020-03\n"
                  "summary"

              Expect.stringStarts (inspect [ "--values" ]) "series,date,value\n\"A, B\",2020-01-01,1.5\n" "values"
          }
          test "neither the locale nor the time zone changes what is read" {
              use scratch = new Scratch()

              scratch.Write("a.csv", lines "TIME,I / 2020-01-02T23:00:00Z,1.5 / 2020-01-03T00:30:00+09:00,2")
              |> ignore

              let abroad = [ "LC_ALL", "tr_TR.UTF-8"; "TZ", "Pacific/Kiritimati" ]
              let out = succeeded (execute startimePath scratch.Root abroad [ "inspect"; "a.csv"; "--values" ])
              Expect.equal out "series,date,value\nI,2020-01-02,1.5\nI,2020-01-03,2\n" "values"
          }
          test "a study for raw files runs unedited" {
              use scratch = new Scratch()
              let start = DateOnly(2000, 1, 1)

              let files =
                  [ fredFile scratch "W" 700 (fun index -> start.AddDays(1400).AddDays(7 * index)) []
                    fredFile scratch "M" 206 start.AddMonths [ 100 ]
                    fredFile scratch "Q" 68 (fun index -> start.AddMonths(3 * index)) []
                    fredFile scratch "BRIEF" 9 start.AddMonths [] ]

              succeeded (startime scratch.Root ("init" :: files @ [ "--out"; "studies" ])) |> ignore
              let study = StudyFile.read [] (scratch.Path "studies/study.toml")

              let summary (variable: Variable) =
                  variable.Selection, variable.Transform, variable.Tree, variable.Gaps

              Expect.equal
                  (List.map summary (study.Target.Value :: study.Predictors))
                  [ Selection.Series [ "Q" ], Some Transform.DLog, Some(TreeShape.Sizes [ 4 ]), None
                    Selection.Series [ "W" ], Some Transform.DLog, Some(TreeShape.Sizes [ 4; 3 ]), None
                    Selection.Series [ "M" ], Some Transform.DLog, Some(TreeShape.Sizes [ 3 ]), Some Gaps.Fill ]
                  "variables"

              Expect.stringContains (File.ReadAllText(scratch.Path "studies/study.toml")) "Dickey-Fuller" "the reason"
              runsUnedited scratch.Root "studies/study.toml"
          }
          test "a nowcast for raw files asks for their delays, and uses a predictor much shorter than the target" {
              use scratch = new Scratch()
              let start = DateOnly(1960, 1, 1)

              let files =
                  [ fredFile scratch "Q" 200 (fun index -> start.AddMonths(3 * index)) []
                    fredFile scratch "M" 242 (fun index -> start.AddMonths(360 + index)) [] ]

              Expect.stringContains (startime scratch.Root ("init" :: files)).Errors "when Q, M came out" "the note"
              let study = File.ReadAllText(scratch.Path "study.toml")
              scratch.Write("study.toml", study.Replace("# delay", "delay")) |> ignore
              let edited = StudyFile.read [] (scratch.Path "study.toml")
              Expect.equal (edited.Target.Value :: edited.Predictors |> List.map _.Delay) [ Some 30; Some 15 ] "delays"

              let nowcast = succeeded (startime scratch.Root [ "nowcast"; "study.toml" ])
              Expect.isMatch nowcast @"M +2010-03 +\S+ +\S+ +\S+ +-?\d" "a weight for the next release of M"
          }
          test "files of one series with dates in their names become vintages" {
              use scratch = new Scratch()
              let files = [ inRepository "data/us-2016-06-29.csv"; inRepository "data/us-2016-07-29.csv" ]
              succeeded (startime scratch.Root ("init" :: files @ [ "--target"; "GDPC1" ])) |> ignore
              let sources = (StudyFile.read [] (scratch.Path "study.toml")).Sources

              Expect.equal
                  (sources |> List.map _.Vintage)
                  [ Some(DateOnly(2016, 6, 29)); Some(DateOnly(2016, 7, 29)) ]
                  "vintages"
          }
          test "the example runs, and nothing is overwritten" {
              use scratch = new Scratch()
              let mine = scratch.Write("data/README.md", "mine")
              succeeded (startime scratch.Root [ "init" ]) |> ignore
              Expect.equal (File.ReadAllText mine) "mine" "the user's file"

              Expect.stringContains
                  (succeeded (startime scratch.Root [ "nowcast"; "study.toml" ]))
                  "2016Q3"
                  "the nowcast"

              Expect.equal (startime scratch.Root [ "init" ]).Status 2 "a second time"
          }
          referenceTest "raw FRED files fit in one command, and give a study that runs" (fun reference ->
              use scratch = new Scratch()

              let files =
                  [ for id in [ "GDPC1"; "PAYEMS"; "INDPRO"; "ICSA"; "VIXCLS" ] ->
                        reference $"data/formats/fred_{id}.csv" ]

              succeeded (startime scratch.Root ("fit" :: files @ [ "--target"; "GDPC1" ])) |> ignore
              succeeded (startime scratch.Root ("init" :: files)) |> ignore
              runsUnedited scratch.Root "study.toml") ]
