module StarTime.Tests.MovedTests

open System.IO
open Expecto
open StarTime
open StarTime.Runs

let private small = [ "--set"; "horizon=1"; "--set"; "backtest.window=60"; "--set"; "target.series=a" ]

/// project/ holds a study, data/ with a file that is remarked on, and the finished run results/out.
let private project (source: string) (options: string list) =
    let scratch = new Scratch()
    scratch.Write("project/data/panel.csv", panelCsv 350) |> ignore
    scratch.Write("project/data/minutes.docx", "") |> ignore
    scratch.Write("project/panel.toml", panelToml.Replace("panel.csv", source)) |> ignore

    startime (scratch.Path "project") ([ "run"; "panel.toml"; "--out"; "results/out" ] @ small @ options)
    |> succeeded
    |> ignore

    scratch

let private move (scratch: Scratch) (from: string) (place: string) =
    Directory.CreateDirectory(Path.GetDirectoryName(scratch.Path place)) |> ignore
    Directory.Move(scratch.Path from, scratch.Path place)

let private expectNoPathOf (scratch: Scratch) (folder: string) =
    let files = Directory.GetFiles(scratch.Path folder, "*", SearchOption.AllDirectories)
    Expect.isNonEmpty files "the folder's files"

    for file in files do
        Expect.isFalse (File.ReadAllText(file).Contains(Path.GetFileName scratch.Root)) $"{file} says where it was made"

/// Returns the notes of `verify`.
let private expectWorking (scratch: Scratch) (run: string) =
    let before = resultFiles (scratch.Path run)
    let verdict = startime scratch.Root [ "verify"; run ]
    Expect.stringContains (succeeded verdict) "data:    the same" "the verdict"
    File.Delete(Array.head (unitFiles (scratch.Path run)))
    File.Delete(scratch.Path(run + "/forecasts.csv"))
    let resumed = startime scratch.Root [ "run"; run + "/study.toml"; "--out"; run ]
    succeeded resumed |> ignore
    Expect.stringContains resumed.Errors "already saved" "the other units are kept"
    Expect.equal (resultFiles (scratch.Path run)) before "the results"
    verdict.Errors

[<Tests>]
let tests =
    testList
        "moved folders"
        [ for source, options in [ "data/panel.csv", []; "data", []; "panel.csv", [ "--data-dir"; "data" ] ] do
              test $"a run on {source} holds no absolute path, and works when its project has moved" {
                  use scratch = project source options
                  expectNoPathOf scratch "project/results/out"
                  move scratch "project" "colleague/copy"
                  Expect.equal (expectWorking scratch "colleague/copy/results/out") "" "nothing had to be looked for"
              }

          test "the report still names the folder that it remarks on" {
              use scratch = project "data" []
              let report = File.ReadAllText(scratch.Path "project/results/out/report.html")
              Expect.stringContains report ">data: left out" "the remark"
          }

          test "a run inside the folder that it reads goes on from the original study, wherever it is moved" {
              use scratch = project "data" []

              let run out =
                  startime scratch.Root ([ "run"; "project/panel.toml"; "--out"; out ] @ small)

              run "project/data/out" |> succeeded |> ignore
              move scratch "project/data/out" "out"
              Expect.stringContains (run "out").Errors "already saved" "the units are kept"
          }

          for source in [ "data/panel.csv"; "data" ] do
              for layout, run, data in
                  [ "deeper in its project", "project/archive/2020/spring/out", "project/data/panel.csv"
                    "beside its data", "sent/out", "sent/panel.csv"
                    "with its data inside", "sent/out", "sent/out/data/panel.csv" ] do
                  test $"a run on {source} works {layout}" {
                      use scratch = project source []
                      move scratch "project/results/out" run

                      if not (File.Exists(scratch.Path data)) then
                          move scratch "project/data/panel.csv" data

                      Expect.stringContains (expectWorking scratch run) "were found at" "the note"
                  }

          test "a file nearby with the same name and other content is not taken" {
              use scratch = project "data/panel.csv" []
              move scratch "project/results/out" "sent/out"
              scratch.Write("sent/panel.csv", panelCsv 349) |> ignore
              startime scratch.Root [ "verify"; "sent/out" ] |> expectFailure 2 [ "panel.csv"; "--data-dir" ]
          }

          test "a study of the user's own is never given other files than it names" {
              use scratch = project "data/panel.csv" []
              move scratch "project/data/panel.csv" "project/panel.csv"

              startime (scratch.Path "project") ([ "run"; "panel.toml"; "--out"; "results/out" ] @ small)
              |> expectFailure 2 [ "there is no file" ]
          }

          for path in [ "/home/someone/work/series.csv"; @"C:\\Users\\someone\\series.csv" ] do
              test $"a folder of format 1 that names {path} verifies beside its data" {
                  use scratch = copyOf (inRepository "tests/Fixtures/format-1")

                  for file in [ "backtest/study.toml"; "backtest/manifest.json" ] do
                      scratch.Write(file, File.ReadAllText(scratch.Path file).Replace("../series.csv", path)) |> ignore

                  Expect.stringContains (startime scratch.Root [ "verify"; "backtest" ] |> succeeded) "reproduces." path
              }

          test "a script's run with its own model holds no absolute path, and verifies when its project has moved" {
              use scratch = new Scratch()

              scratch.Write("project/mine.fsx", File.ReadAllText(inRepository "pipelines/own-model.fsx"))
              |> ignore

              startime (scratch.Path "project") [ "run"; "mine.fsx"; "--out"; "out" ] |> succeeded |> ignore
              expectNoPathOf scratch "project/out"
              move scratch "project" "colleague/copy"
              let verdict = startime scratch.Root [ "verify"; "colleague/copy/out"; "--sample"; "1" ] |> succeeded
              Expect.stringContains verdict "reproduces." "the verdict"
          }

          test "a tracker holds no absolute path, and goes on when its project has moved" {
              use scratch = new Scratch()
              let fixture = inRepository "tests/Fixtures/tracker-1"

              for name in [ "study.toml"; "x.csv"; "y.csv" ] do
                  scratch.Write("project/" + name, File.ReadAllText(Path.Combine(fixture, name))) |> ignore

              let days = (TrackerFile.read (Path.Combine(fixture, "out"))).Value.Estimates |> List.map _.AsOf
              let first, last = Day.iso days.Head, Day.iso (List.last days)

              let track folder out until =
                  startime (scratch.Path folder) [ "track"; "study.toml"; "--out"; out; "--from"; first; "--to"; until ]
                  |> succeeded
                  |> ignore

              track "project" "whole" last
              track "project" "out" first
              expectNoPathOf scratch "project/out"
              move scratch "project" "copy"
              track "copy" "out" last

              Expect.equal
                  (resultFiles (scratch.Path "copy/out"))
                  (resultFiles (scratch.Path "copy/whole"))
                  "the tracker"
          }

          test "remarks name files and folders by their names alone" {
              needsLinux ()

              Expect.equal
                  (StoredPath.byName
                      [ "/a/data/x.csv"; "/a/data/old/y.csv"; "z.csv" ]
                      [ "/a/data/x.csv, line 3, and /a/data/old/y.csv"; "/a/data/: left out"; "Asia/a/data/b" ])
                  [ "x.csv, line 3, and y.csv"; "data: left out"; "Asia/a/data/b" ]
                  "the remarks"
          }

          test "what spreadsheets and macOS leave in a run's folder does not stop it" {
              use scratch = project "data/panel.csv" []

              for name in [ ".~lock.forecasts.csv#"; "~$forecasts.csv"; "._manifest.json" ] do
                  scratch.Write("project/results/out/" + name, "") |> ignore

              startime scratch.Root ([ "run"; "project/panel.toml"; "--out"; "project/results/out" ] @ small)
              |> succeeded
              |> ignore
          }

          test "output is UTF-8 in a locale that is not" {
              use scratch = new Scratch()
              let locale = [ "LC_ALL", "de_DE.ISO-8859-1" ]

              execute startimePath scratch.Root locale [ "inspect"; "größe-€.csv" ]
              |> expectFailure 2 [ "größe-€.csv" ]
          } ]
