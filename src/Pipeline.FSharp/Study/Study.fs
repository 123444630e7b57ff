namespace StarTime

open System

/// How each training window is centred and scaled.
[<RequireQualifiedAccess>]
type Standardize =
    | Series
    | Columns
    | None

/// Days from one date to another, both included.
type internal DateRange = { First: DateOnly; Last: DateOnly }

/// Which published figure a forecast is scored against.
[<RequireQualifiedAccess>]
type Actual =
    | Latest
    /// 1 is the first release.
    | Release of int

/// The `[backtest]`.
type Backtest =
    internal
        {
            Windows: int list
            Expanding: bool
            From: DateOnly option
            To: DateOnly option
            /// Days from the target period's last day; when given, they replace the horizons.
            AsOf: int list
            Actual: Actual
        }

/// What a forecast error costs.
[<RequireQualifiedAccess>]
type Loss =
    | Squared
    | Absolute
    | Qlike
    /// A function of the actual value and then the forecast.
    | Own of Own<float -> float -> float>

/// The estimator of the long-run variance in a Diebold-Mariano test.
[<RequireQualifiedAccess>]
type DmVariance =
    | Acf
    | Bartlett

[<RequireQualifiedAccess>]
type McsStatistic =
    | Max
    | Range

/// The settings of a model confidence set.
type Mcs =
    internal
        {
            Statistic: McsStatistic
            Resamples: int
            Level: float
            /// None takes it from autoregressions of the loss differences.
            BlockLength: int option
        }

/// The `[evaluation]`.
type internal Evaluation =
    {
        Losses: Loss list
        /// The model that is tested against each other one. None is the first.
        Reference: string option
        DmVariance: DmVariance
        Mcs: Mcs option
        Periods: (string * DateRange) list
        /// The coverage of prediction intervals.
        Interval: float option
        /// The last lag of each group of the target's own lags that fitted groups are compared with, as in [1; 5; 20].
        /// Empty takes the periods of the study's first HAR model, if it has one.
        Grouping: int list
    }

/// A second scale on which forecasts are shown.
[<RequireQualifiedAccess>]
type ReportAs =
    | Level
    /// Growth at an annual rate, in percent.
    | Annualized

/// Where a study was written, so that a fault found later can name its line.
type internal Origin =
    {
        File: string option
        /// The folder that relative paths start from.
        Folder: string
        /// Lines by key, as in "horizon", "target.lags" and "predictor.2.series" (tables count from 1).
        Lines: Map<string, int>
    }

/// What to estimate, from what, and how to judge it. A study says what to do; running it happens elsewhere.
type Study =
    internal
        {
            Name: string
            Sources: Source list
            /// None only in a simulation.
            Target: Variable option
            Predictors: Variable list
            Horizons: int list
            /// Forecast the mean of the next h periods instead of the h-th.
            MeanOverHorizon: bool
            ReportAs: ReportAs option
            Standardize: Standardize
            /// A week belongs to the period that holds this weekday.
            WeekEnds: DayOfWeek
            /// For the variables that do not set their own.
            Gaps: Gaps
            /// Target periods that are never trained on.
            Exclude: DateRange list
            Models: Model list
            Backtest: Backtest option
            Simulation: Simulation option
            Evaluation: Evaluation
            /// Seeds every bootstrap.
            Seed: int
            Origin: Origin
        }

module internal Defaults =
    let backtest: Backtest =
        { Windows = []
          Expanding = false
          From = None
          To = None
          AsOf = []
          Actual = Actual.Latest }

    let mcs: Mcs =
        { Statistic = McsStatistic.Max
          Resamples = 5000
          Level = 0.05
          BlockLength = None }

    let evaluation: Evaluation =
        { Losses = [ Loss.Squared ]
          Reference = None
          DmVariance = DmVariance.Acf
          Mcs = None
          Periods = []
          Interval = None
          Grouping = [] }

    let study (name: string) : Study =
        { Name = name
          Sources = []
          Target = None
          Predictors = []
          Horizons = [ 1 ]
          MeanOverHorizon = false
          ReportAs = None
          Standardize = Standardize.Series
          WeekEnds = DayOfWeek.Saturday
          Gaps = Gaps.Error
          Exclude = []
          Models = Model.defaults
          Backtest = None
          Simulation = None
          Evaluation = evaluation
          Seed = 1
          Origin = { File = None; Folder = "."; Lines = Map.empty } }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Origin =
    /// The line of a key that came from `--set`.
    let commandLine: int = 0

    /// Refuses a study at the line of a key, or else of the table that would hold it.
    let refuse (origin: Origin) (key: string) (cause: string) : 'T =
        let rec line (path: string) =
            match origin.Lines.TryFind path, path.LastIndexOf '.' with
            | Some found, _ -> Some found
            | None, dot when dot > 0 -> line (path.Substring(0, dot))
            | None, _ -> None

        match line key with
        | Some found when found = commandLine ->
            Problem.raiseAt origin.File None (cause + " (given by --set or a flag)")
        | found -> Problem.raiseAt origin.File found cause
