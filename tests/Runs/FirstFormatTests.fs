/// tests/Fixtures/format-1 was written by the first release. It is never written again: later ones must open it.
module StarTime.Tests.FirstFormatTests

open System.IO
open Expecto
open StarTime.Runs

let private fixture = inRepository "tests/Fixtures/format-1"

let private copied () =
    let scratch = new Scratch()

    for path in Directory.GetFiles(fixture, "*", SearchOption.AllDirectories) do
        let copy = scratch.Path(Path.GetRelativePath(fixture, path))
        Directory.CreateDirectory(Path.GetDirectoryName copy) |> ignore
        File.Copy(path, copy)

    scratch

[<Tests>]
let tests =
    testList
        "run folders of the first format"
        [ test "verify reproduces them" {
              use scratch = copied ()
              let verdict = startime scratch.Root [ "verify"; "." ] |> succeeded
              Expect.stringContains verdict "backtest reproduces." "the backtest"
              Expect.stringContains verdict "simulation reproduces." "the simulation"
          }

          test "report redraws their tables without the data" {
              use scratch = copied ()
              let tables = [ "backtest/forecasts.csv"; "backtest/lag-groups.csv"; "simulation/simulation.csv" ]
              "series.csv" :: tables |> List.iter (scratch.Path >> File.Delete)
              startime scratch.Root [ "report"; "." ] |> succeeded |> ignore
              Expect.isTrue (File.Exists(scratch.Path "backtest/report.html")) "the report"

              for table in tables do
                  let gap = Comparison.ofTables (Path.Combine(fixture, table)) (scratch.Path table)
                  Expect.isLessThanOrEqual gap.Size Comparison.tolerance $"{table}, {gap.Where}"
          } ]
