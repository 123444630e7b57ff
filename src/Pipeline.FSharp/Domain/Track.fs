namespace StarTime

/// One way of running a backtest. With an as-of offset the horizon is 0.
type internal Setting = { Window: int; Horizon: int; AsOf: int option }

/// How one window's fit ended.
type internal Outcome =
    | Fitted = 0uy
    /// There is a forecast, but the chosen fit stopped at its iteration limit.
    | Unconverged = 1uy
    /// The model does not apply to this window, as with least squares on more columns than rows.
    | Skipped = 2uy
    | Failed = 3uy

/// A variable's place in the design: its columns follow those of the variable before it.
type internal LagBlock = { Variable: string; Lags: int; IsTarget: bool }

/// One model's results. Every array has an entry for each date of the track, unless it says otherwise.
type internal ModelTrack =
    {
        Model: string
        /// NaN where the fit was skipped or failed.
        Forecasts: float[]
        /// Interval bounds: empty without an interval, NaN while too few errors are known.
        Lower: float[]
        Upper: float[]
        /// Mean squared training residual, for the variance correction of logs.
        Variances: float[]
        Outcomes: Outcome[]
        /// The position and reason of each skipped or failed fit.
        Reasons: (int * string)[]
        /// NaN where the model has no such penalty.
        Lambda1: float[]
        Lambda2: float[]
        /// Empty for a model that selects nothing. Otherwise, date by date, a label for each design column:
        /// 0 for a dropped lag, and within a variable 1, 2, … for its groups in order of their first lag.
        Groups: int[]
        /// The design columns' coefficients, on the data's scale, at the last date that has a fit. May be empty.
        LastCoefficients: float[]
    }

/// Every model's forecasts of one target under one setting, in order of date.
type internal Track =
    {
        Target: string
        Frequency: Frequency
        Setting: Setting
        Blocks: LagBlock list
        /// The first day of each target period.
        Dates: Day[]
        /// The information date of each forecast.
        Origins: Day[]
        Actuals: float[]
        /// The actual values as they first came out. Only these can shape a later interval or combination.
        Published: float[]
        /// For each date, how many of the track's earlier dates had their actual value known at its origin.
        KnownBefore: int[]
        Models: ModelTrack list
        /// The fits at the last date, for figures. May be empty.
        Findings: ModelFinding list
        /// With `report_as`, each date's way to that scale (`Mean` for forecasts, `Point` for the rest). Else empty.
        Conversions: StarTime.Core.Conversion[]
        /// What the user should know about the windows, each once.
        Warnings: string list
    }
