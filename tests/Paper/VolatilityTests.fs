module StarTime.Tests.VolatilityTests

open Expecto
open StarTime.Tests.Studies

let private results (scratch: Scratch) (study: string) (settings: string list) (options: string list) (file: string) =
    startime
        repository
        ([ "run"; study; "--out"; scratch.Path "out" ]
         @ options
         @ List.collect (fun setting -> [ "--set"; setting ]) settings)
    |> succeeded
    |> ignore

    readCsv (scratch.Path("out/" + file))

[<Tests>]
let tests =
    testList
        "the paper's volatility study"
        [ referenceTest "two stocks have the authors' Diebold-Mariano statistics in every setting" (fun path ->
              use scratch = new Scratch()

              let key (row: System.Collections.Generic.IReadOnlyDictionary<string, string>) =
                  [ for column in [ "target"; "window"; "horizon"; "loss"; "model"; "benchmark" ] -> row[column] ]

              let ours =
                  results
                      scratch
                      (path "studies/volatility.toml")
                      [ "target.series=AAPL,JPM" ]
                      []
                      "diebold-mariano.csv"

              let theirs =
                  dict
                      [ for row in readCsv (path "reference/paper/volatility-dm.csv") do
                            if row["lags"] = "20" then
                                key row, row ]

              Expect.equal ours.Length (2 * 9 * 2 * 4) "tests"

              for row in ours do
                  expectClose
                      1e-6
                      (number row["statistic"])
                      (number theirs[key row].["statistic"])
                      (String.concat " " (key row)))

          referenceTest "pooled StarTime beats each stock's own HAR by 2% a day ahead, at every window" (fun path ->
              use scratch = new Scratch()

              let rows =
                  results
                      scratch
                      "pipelines/volatility-panel.toml"
                      [ "horizon=1" ]
                      [ "--data-dir"; path "data/paper" ]
                      "accuracy.csv"

              for window in [ "125"; "250"; "1000" ] do
                  let errors (model: string) =
                      [ for row in rows do
                            if
                                [ row["window"]; row["model"]; row["period"]; row["loss"] ] =
                                    [ window; model; "all"; "squared" ]
                            then
                                number row["value"] ]

                  Expect.equal (errors "har").Length 30 "stocks"

                  Expect.isLessThanOrEqual
                      (List.average (List.map2 (/) (errors "startime") (errors "har")))
                      0.98
                      window)

          referenceTest "90% intervals cover 87% to 93% at horizons 1 and 5" (fun path ->
              use scratch = new Scratch()

              let settings =
                  [ "horizon=1,5"
                    "backtest.window=250"
                    "model.solver=exact"
                    "evaluation.interval=0.9"
                    "target.series=AAPL,GE,KO,XOM" ]

              let rows =
                  results scratch (path "studies/volatility.toml") settings [] "accuracy.csv"
                  |> Array.filter (fun row -> row["loss"] = "coverage")

              Expect.equal rows.Length (4 * 2 * 5) "rows"

              for row in rows do
                  expectClose 0.03 (number row["value"]) 0.9 row["target"]) ]
