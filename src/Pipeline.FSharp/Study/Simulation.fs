namespace StarTime

/// The errors of a simulated regression.
[<RequireQualifiedAccess>]
type Noise =
    | Normal
    /// Student's t with GARCH(1, 1) variance, scaled to variance 1.
    | HeavyTailed

/// A process with the user's own coefficients, most recent lag first.
type OwnDesign =
    internal
        {
            Name: string
            /// On the target's own lags.
            Coefficients: float list
            Tree: TreeShape option
            /// One list for each AR(1) covariate.
            Covariates: float list list
            CovariateTree: TreeShape option
            /// None takes the simulation's.
            Noise: Noise option
        }

/// A data-generating process.
[<RequireQualifiedAccess>]
type Dgp =
    /// "ar-1" to "ar-3" and "mixed-1" to "mixed-3".
    | Paper of string
    | Own of OwnDesign

/// The `[simulation]` of a Monte Carlo study.
type Simulation =
    internal
        {
            Designs: Dgp list
            Sizes: int list
            Replications: int
            Seed: int
            BurnIn: int
            /// New covariate observations in each period of the target: 12 gives the paper's numbers, 3 its text.
            FreshObservations: int
            Noise: Noise
            /// Each variable is fitted with at least n to this power lags; the added ones have no effect on the target.
            LagGrowth: float
        }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Simulation =
    let paperDesigns: string list = [ "ar-1"; "ar-2"; "ar-3"; "mixed-1"; "mixed-2"; "mixed-3" ]

    let defaults: Simulation =
        { Designs = []
          Sizes = [ 100; 200 ]
          Replications = 500
          Seed = 1
          BurnIn = 200
          FreshObservations = 12
          Noise = Noise.Normal
          LagGrowth = 0.0 }

    /// The estimators that the paper compares, which are also those of a simulation that names none.
    let paperModels (solver: Solver) : Model list =
        let fit post tuning =
            { Model.penalised with Post = post; Solver = solver; Tuning = tuning }

        let oracle = { Model.tuning with Criterion = Criterion.Oracle }
        let path count = { Model.tuning with GridSize = Some count }

        [ Model.create "simple-oracle" (Kind.StarTime(fit false oracle))
          Model.create "simple" (Kind.StarTime(fit false Model.tuning))
          Model.create "post-oracle" (Kind.StarTime(fit true oracle))
          Model.create "post" (Kind.StarTime(fit true Model.tuning))
          Model.create "lasso" (Kind.Lasso(fit false (path 10)))
          Model.create "post-lasso" (Kind.Lasso(fit true (path 10)))
          Model.create "ols" Kind.Ols
          Model.create "ridge" (Kind.Ridge Model.tuning)
          Model.create "lasso-path" (Kind.Lasso { fit false (path 100) with Solver = Solver.Exact })
          Model.create "midas" (Kind.Midas(MidasWeights.ExpAlmon, [])) ]

    /// The models of a study that names none, with a simulation or without.
    let usualModels (isSimulation: bool) : Model list =
        if isSimulation then paperModels Solver.Admm else Model.defaults
