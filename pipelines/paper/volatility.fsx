// The paper's realized-variance study: 30 stocks, 20 and 40 lags, three windows and three horizons.
//
//     startime run pipelines/paper/volatility.fsx --out results/volatility
#I "../../src/Cli.FSharp/bin/scripts"
#r "StarTime.Pipeline.dll"

open StarTime

// The paper's numbers come from the ADMM. Solver.Exact, or `--set model.solver=exact`, solves to the optimum.
let chosenSolver = Solver.Admm

// Daily realized variances from Hecq, Margaritella and Smeekes (2023), in the authors' replication files.
let variances =
    url
        "https://raw.githubusercontent.com/MarieCorillon/StarTime_Replication/b8a68a035914729d6fd9d62f11f5f68dfd296223/data/financial/Variances_10min.csv"
        "87aca5a4ef6b4b4e3c9820edae0e789d126d03fcc5640ef5bbbf54ec746bc6e0"

let volatility (days: int) (groups: int list) : Study =
    study $"volatility-{days}" {
        source variances
        target (series "*" |> logged |> lags days |> tree groups)
        horizons [ 1; 5; 20 ]
        backtest (rollingEach [ 125; 250; 1000 ])
        models ([ StarTime.post; StarTime.simple ] |> List.map (solver chosenSolver >> cap 1.0))
        models [ Benchmark.har [ 1; 5; 20 ]; Benchmark.ar 1; Benchmark.randomWalk ]
        losses [ Loss.Squared; Loss.Qlike ]
        reference "post"
        // The published sets use the range statistic.
        mcs rangeStatistic
    }

[ volatility 20 [ 5; 4 ]; volatility 40 [ 5; 4; 2 ] ] |> Script.main
