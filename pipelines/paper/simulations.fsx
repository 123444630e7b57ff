// The paper's Monte Carlo study: three autoregressions and three mixed-frequency regressions.
//
//     startime run pipelines/paper/simulations.fsx --out results/simulations
#I "../../src/Cli.FSharp/bin/scripts"
#r "StarTime.Pipeline.dll"

open StarTime

// The paper's numbers come from the ADMM. Solver.Exact, or `--set model.solver=exact`, solves to the optimum.
let chosenSolver = Solver.Admm

study "simulations" {
    simulation (
        paperDesigns [ "ar-1"; "ar-2"; "ar-3"; "mixed-1"; "mixed-2"; "mixed-3" ]
        |> sampleSizes [ 100; 200 ]
        |> replications 500
        |> burnIn 200
        // The published numbers have 12 new covariate observations a period; the paper's text describes 3.
        |> freshObservations 12
    )

    // Simple and Post StarTime, each tuned by BIC and by the oracle, and least squares. The autoregressions add
    // the lasso, the post-lasso and ridge; the mixed designs add the lasso on a longer path and restricted MIDAS.
    models (paperModels chosenSolver)
}
|> Script.main
