namespace StarTime

/// The two StarTime estimators.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module StarTime =
    /// Least squares on the groups that the penalties chose, named "post".
    let post: Model = StarTimeKind.post

    /// The penalised estimate itself, named "simple".
    let simple: Model = StarTimeKind.simple

/// The rivals. Each is named after its kind unless it says otherwise.
[<RequireQualifiedAccess>]
module Benchmark =
    /// An autoregression, named "ar1", "ar2" and so on.
    let ar (order: int) : Model = ArKind.ofOrder order

    /// A regression on the target's means over these periods, as in [ 1; 5; 20 ].
    let har (periods: int list) : Model =
        ModelKind.model HarKind.kind |> Model.set HarKind.periods periods

    /// The last known value.
    let randomWalk: Model = ModelKind.model RandomWalkKind.kind

    /// Least squares on every lag, which is unrestricted MIDAS.
    let ols: Model = ModelKind.model OlsKind.kind

    /// The lasso on the lag columns.
    let lasso: Model = ModelKind.model LassoKind.kind

    /// Least squares on the lags that the lasso kept, named "post-lasso".
    let postLasso: Model = { Model.set Penalised.post true lasso with Name = "post-lasso" }

    /// Ridge regression on the lag columns.
    let ridge: Model = ModelKind.model RidgeKind.kind

    /// Restricted MIDAS with this lag polynomial.
    let midas (weights: MidasWeights) : Model =
        ModelKind.model MidasKind.kind |> Model.set MidasKind.weights weights

    /// MIDAS-ML: the sparse-group lasso on a Legendre dictionary.
    let sgLasso: Model = ModelKind.model SgLassoKind.kind

    /// A weighted mean of the forecasts of the models with these names.
    let combination (weights: Combining) (members: string list) : Model = CombinationKind.create weights members

/// Words that adjust a model, as in `StarTime.post |> cap 0.3 |> refine`.
/// A word leaves a model that has no such setting as it is, so it can be mapped over a list.
[<AutoOpen>]
module ModelWords =
    /// The script's own model. It is called from many threads, and must give the same fit for the same window.
    let ownModel (name: string) (fit: TrainingWindow -> OwnFit) : Model = OwnKind.create name fit

    /// The model's name in the results.
    let named (name: string) (model: Model) : Model = { model with Name = name }

    /// Adds an unpenalised intercept.
    let intercept (model: Model) : Model = { model with Intercept = true }

    /// One coefficient vector for all targets.
    let pooled (model: Model) : Model = { model with Pooled = true }

    /// The predictors that the model may use.
    let withPredictors (names: string list) (model: Model) : Model = { model with Predictors = Some names }

    /// In a simulation, the designs that the model is fitted to.
    let forDesigns (designs: ForDesigns) (model: Model) : Model = { model with Designs = designs }

    /// The exact solver or the paper's ADMM.
    let solver (solver: Solver) (model: Model) : Model = Model.set Penalised.solver solver model

    /// Which of the ADMM's iterates a Simple fit reports.
    let admmEstimate (estimate: AdmmEstimate) (model: Model) : Model = Model.set Penalised.admmEstimate estimate model

    /// Averages over the grid's distinct Post structures instead of picking one.
    let average (model: Model) : Model = Model.set Penalised.average true model

    /// The rule that picks the penalties.
    let criterion (rule: Criterion) (model: Model) : Model = Model.set Tuning.criterion rule model

    /// A fit with this many groups a row, or more, is inadmissible.
    let cap (share: float) (model: Model) : Model = Model.set Tuning.cap (Some share) model

    /// The values of the fusion penalty; one value fixes it.
    let lambda1 (values: float list) (model: Model) : Model = Model.set Tuning.lambda1 values model

    /// The values of the sparsity penalty, or of a model's only penalty; one value fixes it.
    let lambda2 (values: float list) (model: Model) : Model = Model.set Tuning.lambda2 values model

    /// How many values each penalty takes in the default grid.
    let gridSize (count: int) (model: Model) : Model = Model.set Tuning.gridSize (Some count) model

    /// Chooses from a second grid that ends at the weakest admissible cell.
    let refine (model: Model) : Model = Model.set Tuning.refine true model

    /// Solves even the cells far past the cap.
    let noSkip (model: Model) : Model = Model.set Tuning.skip false model

    /// The number of folds in cross-validation.
    let folds (count: int) (model: Model) : Model = Model.set Tuning.folds count model

    /// In cross-validation, takes the simplest fit within one standard error of the best.
    let oneStandardError (model: Model) : Model = Model.set Tuning.oneStandardError true model

    /// The starting parameters of a MIDAS lag polynomial.
    let startAt (parameters: float list) (model: Model) : Model = Model.set MidasKind.start parameters model

    /// The lasso's share of the sparse-group penalty.
    let mix (share: float) (model: Model) : Model = Model.set SgLassoKind.mix share model

    /// The degree of the Legendre dictionary.
    let degree (highest: int) (model: Model) : Model = Model.set SgLassoKind.degree highest model
