module StarTime.Tests.Evaluate.VolatilityTests

open System.IO
open System.Threading
open Expecto
open StarTime
open StarTime.Tests

/// One result file of the paper's volatility study, cut down by the overrides.
let private results (resolve: string -> string) (overrides: string list) (file: string) =
    use scratch = new Scratch()
    let study = StudyFile.read overrides (resolve "studies/volatility.toml")
    let work = Work.prepare (ReadContext.create study.WrittenAt.Folder None) study
    let units = Array.init work.Units.Length (work.Compute CancellationToken.None)

    match work.Collect(Array.get units) with
    | Collected.Tracks tracks -> Results.write study [] 1 scratch.Root tracks |> ignore
    | Collected.Simulated _ -> failtest "a backtest gives tracks"

    csvRows (File.ReadAllText(scratch.Path file))

[<Tests>]
let tests =
    testList
        "volatility"
        [ referenceTest "Diebold-Mariano statistics match the authors' at every horizon" (fun resolve ->
              let key (row: System.Collections.Generic.IReadOnlyDictionary<string, string>) =
                  [ for column in [ "target"; "window"; "horizon"; "loss"; "model"; "benchmark" ] -> row[column] ]

              let authors =
                  csvRows (File.ReadAllText(resolve "reference/paper/volatility-dm.csv"))
                  |> Array.filter (fun row -> row["lags"] = "20")
                  |> Array.map (fun row -> key row, row)
                  |> dict

              let ours = results resolve [ "target.series=NKE"; "backtest.window=1000" ] "diebold-mariano.csv"
              Expect.equal ours.Length 24 "three horizons, two losses and four benchmarks"

              for row in ours do
                  for column in [ "statistic"; "p_value" ] do
                      expectClose 1e-6 (float row[column]) (float (authors[key row][column])) $"{column} of {key row}")

          referenceTest "90% intervals cover 87% to 93% at horizons 1 and 5" (fun resolve ->
              let overrides =
                  [ "target.series=JPM"; "backtest.window=1000"; "horizon=[1,5]"; "evaluation.interval=0.9" ]

              let rows = results resolve overrides "accuracy.csv" |> Array.filter (fun row -> row["loss"] = "coverage")
              Expect.equal rows.Length 10 "two horizons and five models"

              for row in rows do
                  expectClose 0.03 (float row["value"]) 0.9 (row["model"])) ]
