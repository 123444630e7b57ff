namespace StarTime

/// One way of running a backtest. With an as-of offset the horizon is 0.
type internal BacktestCase = { Window: int; Horizon: int; AsOf: int option }

/// How one window's fit ended.
type internal FitStatus =
    | Fitted = 0uy
    /// There is a forecast, but the chosen fit stopped at its iteration limit.
    | Unconverged = 1uy
    /// The model does not apply to this window, as with least squares on more columns than rows.
    | Skipped = 2uy
    | Failed = 3uy

/// One model's results. Every array has an entry for each date of the track, unless it says otherwise.
type internal ModelTrack =
    {
        Model: string
        /// NaN where the fit was skipped or failed.
        Forecasts: float[]
        /// Interval bounds: empty without an interval, NaN while too few errors are known.
        Lower: float[]
        Upper: float[]
        Statuses: FitStatus[]
        /// The position and reason of each skipped or failed fit.
        Reasons: (int * string)[]
        /// Further numbers, by name: those that its kind declares, and `variance` where a level needs it.
        Columns: Map<string, float[]>
        /// None for a model that selects nothing.
        Groups: LagLabels option
    }

    /// NaN where the model has no such number.
    member this.Column(name: string) : float[] =
        this.Columns.TryFind name |> Option.defaultWith (fun () -> Array.create this.Forecasts.Length nan)

/// A period's outcome, beside a forecast of it.
[<Struct>]
type internal Outcome =
    {
        /// What the forecast is scored against.
        Actual: float
        /// The value that first came out. Only this can shape a later interval or combination.
        Published: float
        /// The day on which it did.
        PublishedOn: Day
        /// With `report_as`, the way to that scale (`Mean` for forecasts, `Point` for the rest).
        Conversion: Core.Conversion option
        /// Further numbers about the period, by name.
        Further: (string * float) list
    }

/// Every model's forecasts of one target in one case, in order of date.
type internal Track =
    {
        Target: string
        Frequency: Frequency
        /// The target's transform, which a loss may need. None where it is the study's to say.
        Transform: Transform option
        Setting: BacktestCase
        /// The first day of each target period.
        Dates: Day[]
        /// The information date of each forecast.
        Origins: Day[]
        /// At each origin, the last day of the latest period whose outcome was known.
        KnownThrough: Day[]
        Actuals: float[]
        Published: float[]
        PublishedOn: Day[]
        /// Empty without `report_as`.
        Conversions: Core.Conversion[]
        /// Further numbers about each period, by name.
        Further: Map<string, float[]>
        Models: ModelTrack list
        /// The fits at the last date, for figures. May be empty.
        Findings: ModelFinding list
        /// What the user should know about the windows, each once.
        Warnings: string list
    }

/// The stretch of a track that one unit of a run computes.
type internal ForecastChunk = Track

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Outcome =
    /// An outcome that is known as soon as its period is, and never revised.
    let final (value: float) : Outcome =
        { Actual = value
          Published = value
          PublishedOn = System.Int32.MinValue
          Conversion = None
          Further = [] }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Track =
    let variance: string = "variance"

    /// Where a level is a geometric mean: the plain mean, and the ratio of the two in the periods known at the origin.
    let meanLevel: string = "mean_level"

    let meanExcess: string = "mean_excess"

    /// A track with no dates.
    let empty (target: string) (frequency: Frequency) : Track =
        { Target = target
          Frequency = frequency
          Transform = None
          Setting = { Window = 0; Horizon = 0; AsOf = None }
          Dates = [||]
          Origins = [||]
          KnownThrough = [||]
          Actuals = [||]
          Published = [||]
          PublishedOn = [||]
          Conversions = [||]
          Further = Map.empty
          Models = []
          Findings = []
          Warnings = [] }

    let private joinModel (starts: int[]) (parts: ModelTrack[]) : ModelTrack =
        let names = parts |> Seq.collect _.Columns.Keys |> Seq.distinct

        { parts[0] with
            Forecasts = parts |> Array.collect _.Forecasts
            Statuses = parts |> Array.collect _.Statuses
            Reasons =
                [| for start, part in Seq.zip starts parts do
                       for position, reason in part.Reasons -> start + position, reason |]
            Columns = Map [ for name in names -> name, parts |> Array.collect _.Column(name) ]
            Groups =
                parts[0].Groups |> Option.map (fun _ -> LagLabels.concat [ for part in parts -> part.Groups.Value ]) }

    /// The track made of consecutive chunks. None if they hold no date.
    let join (all: ForecastChunk list) : Track option =
        let chunks = all |> List.filter (fun chunk -> chunk.Dates.Length > 0) |> List.toArray
        let starts = chunks |> Array.scan (fun start chunk -> start + chunk.Dates.Length) 0

        Array.tryLast chunks
        |> Option.map (fun last ->
            { last with
                Dates = chunks |> Array.collect _.Dates
                Origins = chunks |> Array.collect _.Origins
                KnownThrough = chunks |> Array.collect _.KnownThrough
                Actuals = chunks |> Array.collect _.Actuals
                Published = chunks |> Array.collect _.Published
                PublishedOn = chunks |> Array.collect _.PublishedOn
                Conversions = chunks |> Array.collect _.Conversions
                Further =
                    last.Further |> Map.map (fun name _ -> chunks |> Array.collect (fun chunk -> chunk.Further[name]))
                Models =
                    last.Models
                    |> List.mapi (fun index _ -> joinModel starts [| for chunk in chunks -> chunk.Models[index] |])
                Warnings = chunks |> Seq.collect _.Warnings |> Seq.distinct |> Seq.toList })
