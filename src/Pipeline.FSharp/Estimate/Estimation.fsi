namespace StarTime

open System.Threading

/// What a model learns from: one target's window, or the windows of a pool.
[<NoComparison; NoEquality>]
type internal Training =
    {
        Windows: Core.StandardWindow[]
        /// `Core.Pooling.Join` of the windows. Models that are given the same sample share their solved grid.
        Sample: Core.Sample
        /// The true coefficients, which only a simulation knows.
        Truth: float[] option
    }

/// What every model gives back.
[<NoComparison; NoEquality>]
type internal Estimate =
    {
        /// Its coefficients and labels cover all the design's columns. A script's own model may leave them empty.
        Fit: Core.TunedFit
        /// From a target's window and a row on the data's scale to the forecast on that scale.
        Forecast: Core.StandardWindow -> float[] -> float
    }

/// How a fit ended.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Attempt<'Fitted> =
    | Fitted of 'Fitted
    /// The model does not apply, as with least squares on more columns than rows.
    | Skipped of reason: string
    | Failed of reason: string

/// The Estimate stage: every model has one shape, a training window in and a forecast with lag coefficients out.
module internal Estimation =
    /// How many of the target's own lags a model needs.
    val ownLags: declared: int -> Model -> int

    /// Whether a model keeps some lags and drops others.
    val selects: Model -> bool

    /// The estimator of each model, which must not be a combination, on its design's blocks. Together they serve one
    /// thread. `firstRows`, the length of the run's first window, settles `cap = "auto"`.
    val create:
        firstRows: int -> models: (Model * Block list) list -> (CancellationToken -> Training -> Attempt<Estimate>) list
