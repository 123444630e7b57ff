// The paper's error bound at work: prediction and estimation error fall with n although the lags grow with it, and
// also when the errors are heavy-tailed and heteroskedastic.
//
//     startime run pipelines/paper/error-bound.fsx --out results/error-bound
#I "../../src/Cli.FSharp/bin/scripts"
#r "StarTime.Pipeline.dll"

open StarTime

// The bound is about the optimum, which the ADMM stops short of. `--set model.solver=admm` shows by how much.
let chosenSolver = Solver.Exact

// Each group of equal coefficients is a node of its tree, as the bound assumes, and their number stays fixed.
let autoregression name =
    ownDesign name (List.replicate 5 0.15 @ List.replicate 5 -0.08) [ 5; 4 ]

// Two of six covariates matter: one through its latest year and one through its latest quarter.
let mixed name =
    ownDesign name [ 0.3 ] [ 4 ]
    |> covariates ([ List.replicate 12 0.25; List.replicate 3 -0.5 ] @ List.replicate 4 [ 0.0 ]) [ 3; 4 ]

study "error-bound" {
    simulation (
        designs
            [ autoregression "ar-normal"
              autoregression "ar-garch-t" |> withNoise Noise.HeavyTailed
              mixed "mixed-normal"
              mixed "mixed-garch-t" |> withNoise Noise.HeavyTailed ]
        |> sampleSizes [ 100; 200; 400; 800; 1600 ]
        // Every variable has 16 lags at n = 100 and 84 at n = 1600.
        |> lagGrowth 0.6
        |> freshObservations 3
        |> replications 100
    )

    models (
        [ StarTime.simple |> criterion Criterion.Oracle |> named "simple-oracle"
          StarTime.simple
          StarTime.post
          Benchmark.ols ]
        |> List.map (solver chosenSolver)
    )
}
|> Script.main
