module StarTime.Tests.ScriptTests

open System.IO
open Expecto
open StarTime

let private variance = inRepository "data/simulated-variance.csv"

let private header =
    """#I "../nowhere"
#r "StarTime.Pipeline.dll"
open StarTime

let volatility name count =
    study name {
        source "simulated-variance.csv"
        target (series "variance" |> logged |> lags count)
        models [ StarTime.post |> gridSize 3; Benchmark.ar 1 ]
        backtest (rolling 100 |> until "2010-12-31")
    }
"""

let private expectSaid (status: int) (fragments: string list) (finished: Finished) =
    Expect.equal finished.Status status $"exit status; it said: {finished.Errors}"
    Expect.isFalse (finished.Errors.Contains "   at ") $"there is no stack trace in: {finished.Errors}"

    for fragment in fragments do
        Expect.stringContains finished.Errors fragment "what it said"

let private rows (path: string) = csvRows (File.ReadAllText path)

[<Tests>]
let tests =
    testList
        "scripts"
        [ test "a script honours the options, and its joint set is merged from shards without it" {
              use scratch = new Scratch()

              let last =
                  """let studies = [ volatility "short" 5; volatility "long" 10 ]
(studies, [ jointSet "both" (maxStatistic |> resamples 50) studies ]) |> Script.main"""

              let script = scratch.Write("a b/two.fsx", header + last)
              let options = [ "--out"; "out"; "--data-dir"; Path.GetDirectoryName variance; "--set"; "horizon=2,3" ]
              startime scratch.Root ([ "run"; script; "--shard"; "1/1" ] @ options) |> succeeded |> ignore
              File.Delete script
              startime scratch.Root [ "merge"; "out" ] |> succeeded |> ignore

              let contenders =
                  rows (scratch.Path "out/both/confidence-set.csv")
                  |> Seq.map (fun row -> row["study"], row["horizon"])

              Expect.equal (Set contenders) (Set(List.allPairs [ "short"; "long" ] [ "2"; "3" ])) "the contenders"

              Expect.stringContains
                  (startime scratch.Root [ "verify"; "out" ] |> succeeded)
                  "both reproduces"
                  "the verdict"
          }

          test "a copy of the example runs anywhere, and its folder verifies by the script that it keeps" {
              use scratch = new Scratch()
              File.Copy(inRepository "pipelines/own-model.fsx", scratch.Path "mine.fsx")
              let printed = startime scratch.Root [ "run"; "mine.fsx"; "--out"; "out" ] |> succeeded
              Expect.stringContains printed "weekly-mean" "the printed frame"
              let scored = rows (scratch.Path "out/accuracy.csv") |> Seq.map (fun row -> row["loss"], row["model"])
              Expect.contains scored ("shortage", "weekly-mean") "the own loss of the own model"
              Expect.stringContains (File.ReadAllText(scratch.Path "out/manifest.json")) "the frame orders" "the inputs"
              File.Delete(scratch.Path "mine.fsx")

              Expect.stringContains
                  (startime scratch.Root [ "verify"; "out" ] |> succeeded)
                  "out reproduces"
                  "the verdict"
          }

          test "a loaded file counts as an input, and the folder's copy of a script finds what lay beside it" {
              use scratch = new Scratch()
              File.Copy(variance, scratch.Path "simulated-variance.csv")
              scratch.Write("weight.txt", "2") |> ignore
              scratch.Write("parts/inner.fsx", "let power = 2.0") |> ignore
              scratch.Write("parts/outer.fsx", "#load \"inner.fsx\"\nlet power = Inner.power") |> ignore

              let last =
                  """#load "parts/outer.fsx"
let factor = float (System.IO.File.ReadAllText(__SOURCE_DIRECTORY__ + "/weight.txt"))
study "mine" {
    source "simulated-variance.csv"
    target (series "variance" |> logged |> lags 2)
    backtest (rolling 100 |> until "2010-07-31")
    losses [ ownLoss "mine" (fun actual forecast -> factor * abs (actual - forecast) ** Outer.power) ]
}
|> Script.main"""

              let call = [ "run"; scratch.Write("mine.fsx", header + last); "--out"; "out" ]
              startime scratch.Root call |> succeeded |> ignore
              File.Move(scratch.Path "mine.fsx", scratch.Path "aside.txt")
              Expect.stringContains (startime scratch.Root [ "verify"; "out" ] |> succeeded) "reproduces" "the verdict"
              File.Move(scratch.Path "aside.txt", scratch.Path "mine.fsx")
              scratch.Write("parts/inner.fsx", "let power = 3.0") |> ignore
              startime scratch.Root call |> expectSaid 2 [ "inner.fsx has changed" ]
          }

          test "a report by stages replaces its like, but no run and no other file" {
              use scratch = new Scratch()

              let estimated =
                  study "stages" {
                      source variance
                      target (series "variance" |> logged |> lags 2)
                      backtest (rolling 100 |> until "2010-07-31")
                  }
                  |> (Stage.ingest >> Stage.transform >> Stage.align >> Stage.window >> Stage.estimate)

              for _ in 1..2 do
                  Stage.report (scratch.Path "loose") estimated

              for name, fragment in [ "notes.txt", "holds notes.txt"; "manifest.json", "holds a run" ] do
                  scratch.Write("loose/" + name, "") |> ignore
                  expectRefusal [ fragment ] (fun () -> Stage.report (scratch.Path "loose") estimated)
          }

          test "under plain dotnet fsi the example takes options, and says what keeps it from Slurm" {
              use scratch = new Scratch()

              execute
                  (Runs.Programs.dotnet ())
                  scratch.Root
                  []
                  [ "fsi"; inRepository "pipelines/own-model.fsx"; "--on"; "slurm" ]
              |> expectSaid 2 [ "own frame orders"; "own model weekly-mean"; "own loss shortage"; "--shard" ]
          }

          testList
              "a fault in a script names its file and line"
              [ for name, last, status, fragments in
                    [ "it does not compile", "volatility 5", 2, [ "bad.fsx, line 12:"; "int" ]
                      "a key is out of range", "volatility \"a\" -1 |> Script.main", 2, [ "bad.fsx, line 8:"; "lags" ]
                      "a date is wrong", "let late = rolling 9 |> from \"June\"", 2, [ "bad.fsx, line 12:"; "June" ]
                      "its own code fails", "printfn \"%d\" (List.head [])", 1, [ "bad.fsx, line 12:"; "empty" ] ] ->
                    test name {
                        use scratch = new Scratch()

                        startime scratch.Root [ "run"; scratch.Write("bad.fsx", header + last) ]
                        |> expectSaid status fragments
                    } ]

          test "a script in another locale writes the bytes that the command writes" {
              use scratch = new Scratch()
              let library = header.Replace("../nowhere", inRepository("src/Cli.FSharp/bin/scripts").Replace('\\', '/'))
              let script = scratch.Write("one.fsx", library + "volatility \"one\" 5 |> Script.main")
              let call = [ "fsi"; script; "--out"; "fsi"; "--data-dir"; Path.GetDirectoryName variance ]

              execute (Runs.Programs.dotnet ()) scratch.Root [ "LC_ALL", "de_DE.UTF-8" ] call
              |> succeeded
              |> ignore

              startime scratch.Root [ "run"; "fsi/study.toml"; "--out"; "command" ] |> succeeded |> ignore

              for name in [ "forecasts.csv"; "accuracy.csv"; "report.html"; "study.toml" ] do
                  let text folder = File.ReadAllText(scratch.Path(folder + "/" + name))
                  Expect.equal (text "fsi") (text "command") name
          }

          test "Study run returns the numbers that the command writes" {
              use scratch = new Scratch()

              let declared =
                  study "frames" {
                      source variance
                      target (series "variance" |> logged |> lags 5)
                      backtest (rolling 100 |> until "2010-07-31")
                  }

              let path = scratch.Write("frames.toml", StudyFile.write declared |> Result.defaultWith (failtestf "%s"))
              startime scratch.Root [ "run"; path; "--out"; "out" ] |> succeeded |> ignore
              let written = rows (scratch.Path "out/forecasts.csv") |> Array.map (fun row -> float row["forecast"])
              let returned = (Study.run declared).Forecasts.GetColumn<float>("forecast").Values
              Expect.isNonEmpty written "the forecasts"
              Expect.sequenceEqual returned written "the frame"
          } ]
