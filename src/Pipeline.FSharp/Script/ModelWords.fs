namespace StarTime

/// The StarTime estimators.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module StarTime =
    /// Least squares on the groups that the penalties chose, named "post".
    let post: Model = StarTimeKind.post

    /// The penalised estimate itself, named "simple".
    let simple: Model = StarTimeKind.simple

    /// The set-up that the benchmarks favour for the study's frequencies, named "auto".
    let auto: Model = ModelKind.model AutoKind.kind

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

    /// A dynamic factor model of the target and its indicators.
    let dfm: Model = ModelKind.model DfmKind.kind

    /// The mean of one bridge equation for each indicator.
    let bridge: Model = ModelKind.model BridgeKind.kind

    /// Someone else's forecasts, from this series. Each is out so many days after its period ends, or before if negative.
    let outside (series: string) (delay: int) : Model =
        ModelKind.model OutsideKind.kind
        |> Model.set OutsideKind.series series
        |> Model.set OutsideKind.delay delay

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

    /// Whether indicators that are not out yet are shifted, or forecast to the end of the period.
    let raggedEdge (edge: RaggedEdge) (model: Model) : Model = Model.set LagKeys.edge edge model

    /// Faster indicators enter as changes over the length of the target's period.
    let spanned (model: Model) : Model = Model.set LagKeys.span true model

    /// Each indicator's lags cover this many of the target's periods.
    let cover (periods: int) (model: Model) : Model = Model.set LagKeys.cover (Some periods) model

    /// The number of the target's lags in this model.
    let ownLags (count: int) (model: Model) : Model = Model.set LagKeys.ownLags (Some count) model

    /// Multiplies both penalties on the target's lags in this model.
    let ownWeight (factor: float) (model: Model) : Model = Model.set LagKeys.ownWeight (Some factor) model

    /// A row's weight halves every so many target periods.
    let halfLife (periods: float) (model: Model) : Model = Model.set LagKeys.halfLife (Some periods) model

    /// Outcomes further than this many interquartile ranges from their median are not trained on.
    let trimOutliers (ranges: float) (model: Model) : Model = Model.set LagKeys.trim (Some ranges) model

    /// The default grid spans this many powers of ten below the penalty that drops everything.
    let gridDecades (decades: float) (model: Model) : Model = Model.set Tuning.gridDecades (Some decades) model

    /// The number of factors in a factor model.
    let factors (count: int) (model: Model) : Model = Model.set DfmKind.factors count model

    /// The number of lags in the autoregression of the factors.
    let factorOrder (order: int) (model: Model) : Model = Model.set DfmKind.order order model

    /// With this many years of data, a factor model is estimated only every two years.
    let holdFrom (years: int) (model: Model) : Model = Model.set DfmKind.holdFrom (Some years) model

    /// A combination's intervals also learn from its errors in excluded periods.
    let excludedErrors (model: Model) : Model = Model.set CombinationKind.excludedErrors true model

    /// Multiplies outside forecasts, to put them on the target's scale.
    let outsideScale (factor: float) (model: Model) : Model = Model.set OutsideKind.scale factor model

    /// The model is fitted for the combinations that it is in, and has no rows of its own in the results.
    let unlisted (model: Model) : Model = { model with Listed = false }
