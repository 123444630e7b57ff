namespace StarTime

/// How a fit ended.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Attempt<'Fitted> =
    | Fitted of 'Fitted
    /// The model does not apply, as with least squares on more columns than rows.
    | Skipped of reason: string
    | Failed of reason: string

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Attempt =
    let bind (next: 'T -> Attempt<'U>) (attempt: Attempt<'T>) : Attempt<'U> =
        match attempt with
        | Attempt.Fitted fitted -> next fitted
        | Attempt.Skipped reason -> Attempt.Skipped reason
        | Attempt.Failed reason -> Attempt.Failed reason

    let toOption (attempt: Attempt<'T>) : 'T option =
        match attempt with
        | Attempt.Fitted fitted -> Some fitted
        | _ -> None

    /// A fault in a fit is a value, to be counted and reported once. Input that the user can mend is not.
    let guarded (fit: unit -> Attempt<'T>) : Attempt<'T> =
        try
            fit ()
        with failure when
            not (
                failure :? System.OperationCanceledException
                || failure :? System.OutOfMemoryException
                || failure :? InputException
            ) ->
            Attempt.Failed failure.Message

/// Why a forecast is what it is.
[<NoComparison; NoEquality>]
type internal Explanation =
    {
        /// By variable. The forecast less their sum is what the model expects of an ordinary period.
        Contributions: unit -> (string * float) list
        /// None if the later origin lacks the inputs.
        Update: Origin -> Update option
        /// The next value of each series that it forecasts, with what it expects and the weight that it will give.
        Due: unit -> NewsItem list
    }

/// One pair of penalties of a grid. The coefficients are put off, as they may need a refit.
[<NoComparison; NoEquality>]
type internal GridCell = { Cell: Core.Cell; Groups: int; Coefficients: unit -> float[] option }

/// Coefficients on standardised lags, and how they were chosen.
[<NoComparison; NoEquality>]
type internal LagEstimate =
    {
        /// Its coefficients and labels cover all the design's columns.
        Fit: Core.TunedFit
        /// From a target's window and a row on the data's scale to the forecast on that scale.
        Forecast: Core.StandardWindow -> float[] -> float
        /// The chosen penalties, under the names of their keys.
        Penalties: (string * float) list
        Grid: unit -> GridCell list
        /// The coefficients whose ties, and those whose zeros, a simulation scores.
        TiesAndZeros: unit -> float[] * float[]
    }

/// The fit of a model that has lag coefficients.
[<NoComparison; NoEquality>]
type internal LagFit =
    {
        Window: LagWindow
        Estimate: LagEstimate
        /// The variables that it may use.
        Usable: Block list
        /// Its labels are groups that it chose.
        Selects: bool
    }

/// What every model gives back at an origin.
[<NoComparison; NoEquality>]
type internal Fitted =
    {
        /// NaN if the model is fitted, but some lag of the period is missing.
        Mean: float
        /// Of its errors in training. It is put off, since few studies need it.
        Variance: Lazy<float>
        IsConverged: bool
        /// Values for the result columns that its kind declares.
        Columns: (string * float) list
        /// The words leave out the date, so that a run says each once.
        Warnings: string list
        Explanation: Explanation option
        Lags: LagFit option
        /// The series that the forecast is read from, if it is someone else's.
        Publisher: string option
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Fitted =
    /// A forecast with nothing more to say.
    let plain (mean: float) (variance: Lazy<float>) : Fitted =
        { Mean = mean
          Variance = variance
          IsConverged = true
          Columns = []
          Warnings = []
          Explanation = None
          Lags = None
          Publisher = None }

    /// The attempt as a forecast: a fit that has none is skipped.
    let forecast (attempt: Attempt<Fitted>) : Attempt<Fitted> =
        match attempt with
        | Attempt.Fitted fitted when System.Double.IsNaN fitted.Mean -> Attempt.Skipped "some of its lags are missing"
        | _ -> attempt
