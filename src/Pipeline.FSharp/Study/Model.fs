namespace StarTime

/// How penalties are chosen.
[<RequireQualifiedAccess>]
type Criterion =
    | Bic
    | Aic
    | Ebic
    /// Time-series cross-validation.
    | Cv
    /// The least coefficient error, which only a simulation can know.
    | Oracle

/// The penalties to try and the rule that picks among them.
type internal Tuning =
    {
        Criterion: Criterion
        /// A fit with this many groups a row, or more, is inadmissible. None is "auto".
        Cap: float option
        /// Values of the fusion penalty: none for the default grid, one to fix it.
        Lambda1: float list
        /// Values of the sparsity penalty, which is also the one penalty of the lasso, ridge and sparse-group lasso.
        Lambda2: float list
        /// Values of each penalty in the default grid. None is 10 for StarTime and the ADMM, and 100 for other paths.
        GridSize: int option
        Refine: bool
        /// Leave out cells far past the cap.
        Skip: bool
        Folds: int
        /// In cross-validation, take the simplest fit within one standard error of the best.
        OneStandardError: bool
    }

[<RequireQualifiedAccess>]
type Solver =
    | Exact
    | Admm

/// Which of the ADMM's iterates a Simple fit reports.
[<RequireQualifiedAccess>]
type AdmmEstimate =
    | Consensus
    | Sparse

/// The settings of StarTime and of the lasso.
type internal Penalised =
    {
        Post: bool
        Solver: Solver
        AdmmEstimate: AdmmEstimate
        /// Average over the grid's distinct Post structures instead of picking one.
        Average: bool
        Tuning: Tuning
    }

/// The lag polynomial of a restricted MIDAS regression.
[<RequireQualifiedAccess>]
type MidasWeights =
    | ExpAlmon
    | Beta

/// How a combination weighs its members.
[<RequireQualifiedAccess>]
type Combining =
    | Equal
    /// Inversely to the squared errors known at the origin.
    | PastErrors

/// A standardised training window, as a script's own model sees it.
type TrainingWindow =
    {
        Columns: string[]
        /// One array a row, oldest first.
        X: float[][]
        Y: float[]
        /// The row to forecast from.
        Next: float[]
    }

/// What a script's own model returns, on the standardised scale. Coefficients may be empty.
type OwnFit = { Forecast: float; Coefficients: float[] }

/// A model's `kind`, with the settings that belong to it.
[<RequireQualifiedAccess>]
type internal Kind =
    | StarTime of Penalised
    | Lasso of Penalised
    | Ridge of Tuning
    /// Least squares on every lag, which is unrestricted MIDAS.
    | Ols
    | Ar of order: int
    | Har of periods: int list
    | RandomWalk
    /// An empty start takes the polynomial's usual one.
    | Midas of weights: MidasWeights * start: float list
    /// `mix` is the lasso's share of the penalty; `degree` is that of the Legendre dictionary.
    | SgLasso of mix: float * degree: int * tuning: Tuning
    | Combination of members: string list * weights: Combining
    | Own of Own<TrainingWindow -> OwnFit>

/// One `[[model]]`.
type Model =
    internal
        {
            Name: string
            Kind: Kind
            Intercept: bool
            /// One coefficient vector for all targets.
            Pooled: bool
            /// The predictors it may use. None is all of them, but none for AR, HAR and the random walk.
            Predictors: string list option
        }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Model =
    let tuning: Tuning =
        { Criterion = Criterion.Bic
          Cap = None
          Lambda1 = []
          Lambda2 = []
          GridSize = None
          Refine = false
          Skip = true
          Folds = 5
          OneStandardError = false }

    /// The cells of a grid over one penalty or both, at StarTime's default size where none is set.
    let gridCells (penalties: int) (tuning: Tuning) : int64 =
        let side (values: float list) =
            int64 (if values.IsEmpty then defaultArg tuning.GridSize 10 else values.Length)

        side tuning.Lambda2 * (if penalties = 2 then side tuning.Lambda1 else 1L)

    let penalised: Penalised =
        { Post = true
          Solver = Solver.Exact
          AdmmEstimate = AdmmEstimate.Consensus
          Average = false
          Tuning = tuning }

    let harPeriods: int list = [ 1; 5; 20 ]
    let sparseGroupMix: float = 0.5
    let legendreDegree: int = 3

    let create (name: string) (kind: Kind) : Model =
        { Name = name
          Kind = kind
          Intercept = false
          Pooled = false
          Predictors = None }

    /// The models of a study that names none.
    let defaults: Model list =
        [ create "post" (Kind.StarTime penalised)
          create "simple" (Kind.StarTime { penalised with Post = false })
          create "ar1" (Kind.Ar 1) ]
