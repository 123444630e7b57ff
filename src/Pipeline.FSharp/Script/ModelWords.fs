namespace StarTime

/// The two StarTime estimators.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module StarTime =
    /// Least squares on the groups that the penalties chose, named "post".
    let post: Model = Model.create "post" (Kind.StarTime Model.penalised)

    /// The penalised estimate itself, named "simple".
    let simple: Model = Model.create "simple" (Kind.StarTime { Model.penalised with Post = false })

/// The rivals. Each is named after its kind unless it says otherwise.
[<RequireQualifiedAccess>]
module Benchmark =
    /// An autoregression, named "ar1", "ar2" and so on.
    let ar (order: int) : Model = Model.create ("ar" + string order) (Kind.Ar order)

    /// A regression on the target's means over these periods, as in [ 1; 5; 20 ].
    let har (periods: int list) : Model = Model.create "har" (Kind.Har periods)

    /// The last known value.
    let randomWalk: Model = Model.create "random-walk" Kind.RandomWalk

    /// Least squares on every lag, which is unrestricted MIDAS.
    let ols: Model = Model.create "ols" Kind.Ols

    /// The lasso on the lag columns.
    let lasso: Model = Model.create "lasso" (Kind.Lasso { Model.penalised with Post = false })

    /// Least squares on the lags that the lasso kept, named "post-lasso".
    let postLasso: Model = Model.create "post-lasso" (Kind.Lasso Model.penalised)

    /// Ridge regression on the lag columns.
    let ridge: Model = Model.create "ridge" (Kind.Ridge Model.tuning)

    /// Restricted MIDAS with this lag polynomial.
    let midas (weights: MidasWeights) : Model = Model.create "midas" (Kind.Midas(weights, []))

    /// MIDAS-ML: the sparse-group lasso on a Legendre dictionary.
    let sgLasso: Model =
        Model.create "sg-lasso" (Kind.SgLasso(Model.sparseGroupMix, Model.legendreDegree, Model.tuning))

    /// A weighted mean of the forecasts of the models with these names.
    let combination (weights: Combining) (members: string list) : Model =
        Model.create "combination" (Kind.Combination(members, weights))

/// Words that adjust a model, as in `StarTime.post |> cap 0.3 |> refine`.
/// A word leaves a model that has no such setting as it is, so it can be mapped over a list.
[<AutoOpen>]
module ModelWords =
    let private changeKind (change: Kind -> Kind) (model: Model) : Model = { model with Kind = change model.Kind }

    let private changePenalised (change: Penalised -> Penalised) : Model -> Model =
        changeKind (function
            | Kind.StarTime settings -> Kind.StarTime(change settings)
            | Kind.Lasso settings -> Kind.Lasso(change settings)
            | other -> other)

    let private changeTuning (change: Tuning -> Tuning) : Model -> Model =
        changePenalised (fun settings -> { settings with Tuning = change settings.Tuning })
        >> changeKind (function
            | Kind.Ridge tuning -> Kind.Ridge(change tuning)
            | Kind.SgLasso(mix, degree, tuning) -> Kind.SgLasso(mix, degree, change tuning)
            | other -> other)

    /// The script's own model. It is called from many threads, and must give the same fit for the same window.
    let ownModel (name: string) (fit: TrainingWindow -> OwnFit) : Model =
        Model.create name (Kind.Own { Label = name; Apply = fit })

    /// The model's name in the results.
    let named (name: string) (model: Model) : Model = { model with Name = name }

    /// Adds an unpenalised intercept.
    let intercept (model: Model) : Model = { model with Intercept = true }

    /// One coefficient vector for all targets.
    let pooled (model: Model) : Model = { model with Pooled = true }

    /// The predictors that the model may use.
    let withPredictors (names: string list) (model: Model) : Model = { model with Predictors = Some names }

    /// The exact solver or the paper's ADMM.
    let solver (solver: Solver) (model: Model) : Model =
        changePenalised (fun settings -> { settings with Solver = solver }) model

    /// Which of the ADMM's iterates a Simple fit reports.
    let admmEstimate (estimate: AdmmEstimate) (model: Model) : Model =
        changePenalised (fun settings -> { settings with AdmmEstimate = estimate }) model

    /// Averages over the grid's distinct Post structures instead of picking one.
    let average (model: Model) : Model =
        changePenalised (fun settings -> { settings with Average = true }) model

    /// The rule that picks the penalties.
    let criterion (rule: Criterion) (model: Model) : Model =
        changeTuning (fun tuning -> { tuning with Criterion = rule }) model

    /// A fit with this many groups a row, or more, is inadmissible.
    let cap (share: float) (model: Model) : Model =
        changeTuning (fun tuning -> { tuning with Cap = Some share }) model

    /// The values of the fusion penalty; one value fixes it.
    let lambda1 (values: float list) (model: Model) : Model =
        changeTuning (fun tuning -> { tuning with Lambda1 = values }) model

    /// The values of the sparsity penalty, or of a model's only penalty; one value fixes it.
    let lambda2 (values: float list) (model: Model) : Model =
        changeTuning (fun tuning -> { tuning with Lambda2 = values }) model

    /// How many values each penalty takes in the default grid.
    let gridSize (count: int) (model: Model) : Model =
        changeTuning (fun tuning -> { tuning with GridSize = Some count }) model

    /// Chooses from a second grid that ends at the weakest admissible cell.
    let refine (model: Model) : Model =
        changeTuning (fun tuning -> { tuning with Refine = true }) model

    /// Solves even the cells far past the cap.
    let noSkip (model: Model) : Model =
        changeTuning (fun tuning -> { tuning with Skip = false }) model

    /// The number of folds in cross-validation.
    let folds (count: int) (model: Model) : Model =
        changeTuning (fun tuning -> { tuning with Folds = count }) model

    /// In cross-validation, takes the simplest fit within one standard error of the best.
    let oneStandardError (model: Model) : Model =
        changeTuning (fun tuning -> { tuning with OneStandardError = true }) model

    /// The starting parameters of a MIDAS lag polynomial.
    let startAt (parameters: float list) (model: Model) : Model =
        model
        |> changeKind (function
            | Kind.Midas(weights, _) -> Kind.Midas(weights, parameters)
            | other -> other)

    /// The lasso's share of the sparse-group penalty.
    let mix (share: float) (model: Model) : Model =
        model
        |> changeKind (function
            | Kind.SgLasso(_, degree, tuning) -> Kind.SgLasso(share, degree, tuning)
            | other -> other)

    /// The degree of the Legendre dictionary.
    let degree (highest: int) (model: Model) : Model =
        model
        |> changeKind (function
            | Kind.SgLasso(mix, _, tuning) -> Kind.SgLasso(mix, highest, tuning)
            | other -> other)
