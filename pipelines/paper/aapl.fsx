// The paper's opening figure: Apple's log realized variance, and the coefficients of HAR, the lasso and StarTime.
// The window expands, so the report draws the series and the fits on the whole sample but its last day.
//
//     startime run pipelines/paper/aapl.fsx --out results/aapl
#I "../../src/Cli.FSharp/bin/scripts"
#r "StarTime.Pipeline.dll"

open StarTime

// The paper's numbers come from the ADMM. Solver.Exact, or `--set model.solver=exact`, solves to the optimum.
let chosenSolver = Solver.Admm

study "aapl" {
    source (
        url
            "https://raw.githubusercontent.com/MarieCorillon/StarTime_Replication/b8a68a035914729d6fd9d62f11f5f68dfd296223/data/financial/Variances_10min.csv"
            "87aca5a4ef6b4b4e3c9820edae0e789d126d03fcc5640ef5bbbf54ec746bc6e0"
    )

    target (series "AAPL" |> logged |> lags 20 |> tree [ 5; 4 ])
    backtest (expanding 60)
    models ([ StarTime.post; StarTime.simple ] |> List.map (solver chosenSolver))
    models [ Benchmark.har [ 1; 5; 20 ]; Benchmark.lasso ]
}
|> Script.main
