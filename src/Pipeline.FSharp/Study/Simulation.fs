namespace StarTime

/// The errors of a simulated regression.
[<RequireQualifiedAccess>]
type Noise =
    | Normal
    /// Student's t with GARCH(1, 1) variance, scaled to variance 1.
    | HeavyTailed

/// A process with the user's own coefficients, most recent lag first.
type OwnDesign =
    {
        Name: string
        /// On the target's own lags.
        Coefficients: float list
        Tree: TreeShape option
        /// One list for each AR(1) covariate.
        Covariates: float list list
        CovariateTree: TreeShape option
    }

/// A data-generating process.
[<RequireQualifiedAccess>]
type Dgp =
    /// "ar-1" to "ar-3" and "mixed-1" to "mixed-3".
    | Paper of string
    | Own of OwnDesign

/// The `[simulation]` of a Monte Carlo study.
type Simulation =
    {
        Designs: Dgp list
        Sizes: int list
        Replications: int
        Seed: int
        BurnIn: int
        /// New covariate observations in each period of the target: 12 gives the paper's numbers, 3 its text.
        FreshObservations: int
        Noise: Noise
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
          Noise = Noise.Normal }
