namespace StarTime

open System

/// How each training window is centred and scaled.
[<RequireQualifiedAccess>]
type Standardize =
    | Series
    | Columns
    | None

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
            /// Rows that have an excluded period among their lags are left out too.
            ExcludeLags: bool
            Models: Model list
            Backtest: Backtest option
            Simulation: Simulation option
            Evaluation: Evaluation
            /// Seeds every bootstrap.
            Seed: int
            WrittenAt: StudyLocation
        }

    /// The models that have rows of their own in the results.
    member internal this.Listed: Model list = this.Models |> List.filter _.Listed

/// The top level of a study file.
module internal StudyTable =
    /// The version of the study format that this release writes.
    let format: int = 1

    let standardizations: Codec<Standardize> =
        Codec.choice [ "series", Standardize.Series; "columns", Standardize.Columns; "none", Standardize.None ]

    let private weekdays: Codec<DayOfWeek> =
        Codec.choice [ for day in Enum.GetValues<DayOfWeek>() -> (string day).ToLowerInvariant(), day ]

    let private tables (name: string) (table: KeyTable<'T>) (help: string) : Key<'T list> =
        Key.create name (Codec.list table.Codec) [] help |> Key.checkedBy table.EachChecked |> Key.whenSet

    let private optionalTable (name: string) (table: KeyTable<'T>) (help: string) : Key<'T option> =
        Key.optional name table.Codec help |> Key.checkedBy (Check.some table.Checked)

    let private targetOf (study: Study) : TargetSpec option =
        study.Target
        |> Option.map (fun series ->
            { Series = series
              IsMeanOverHorizon = study.MeanOverHorizon
              Reported = study.ReportAs })

    let private declare (models: ModelVocabulary) (name: string) (keys: Keys<Study>) : Study =
        let isSimulation = keys.Has "simulation"
        let scaling = if isSimulation then Standardize.None else Standardize.Series

        keys.Take(Key.create "format" Codec.whole format "the version of this format", fun _ -> format)
        |> ignore

        let name = keys.Take(Key.create "name" Codec.text name "the study's name" |> Key.checkedBy Check.named, _.Name)

        let horizons =
            keys.Take(
                Key.create "horizon" (Codec.oneOrMore Codec.whole) [ 1 ] "how many periods ahead to forecast"
                |> Key.checkedBy (Check.counts 0 Limits.horizon),
                _.Horizons
            )

        let standardize =
            keys.Take(Key.create "standardize" standardizations scaling "how windows are scaled", _.Standardize)

        let weekEnds =
            keys.Take(
                Key.create "week_ends" weekdays DayOfWeek.Saturday "the day that decides a week's period",
                _.WeekEnds
            )

        let gaps = keys.Take(Key.create "gaps" Variable.gaps Gaps.Error "what is done about missing periods", _.Gaps)

        let exclude =
            keys.Take(
                Key.create "exclude" Codec.ranges [] "spans that are never trained on"
                |> Key.checkedBy (Check.each Check.ordered),
                _.Exclude
            )

        let excludeLags =
            keys.Take(
                Key.create "exclude_lags" Codec.flag false "whether rows with excluded lags go too" |> Key.whenSet,
                _.ExcludeLags
            )

        let seed = keys.Take(Key.create "seed" Codec.whole 1 "the seed of every bootstrap", _.Seed)
        let sources = keys.Take(tables "source" Source.table "where series come from", _.Sources)
        let target = keys.Take(optionalTable "target" TargetTable.table "what to forecast", targetOf)
        let predictors = keys.Take(tables "predictor" Variable.predictorTable "what to forecast it from", _.Predictors)
        let backtest = keys.Take(optionalTable "backtest" Backtest.table "forecasts out of sample", _.Backtest)

        let simulation =
            keys.Take(optionalTable "simulation" (Simulation.table seed) "a Monte Carlo study", _.Simulation)

        let models = keys.Take(ModelTables.key models isSimulation, _.Models)

        { Name = name
          Sources = sources
          Target = target |> Option.map _.Series
          Predictors = predictors
          Horizons = horizons
          MeanOverHorizon = target |> Option.exists _.IsMeanOverHorizon
          ReportAs = target |> Option.bind _.Reported
          Standardize = standardize
          WeekEnds = weekEnds
          Gaps = gaps
          Exclude = exclude
          ExcludeLags = excludeLags
          Models = models
          Backtest = backtest
          Simulation = simulation
          Evaluation =
            keys.Take(
                Key.create "evaluation" Evaluation.table.Codec Evaluation.table.Default "how forecasts are judged"
                |> Key.checkedBy Evaluation.table.Checked,
                _.Evaluation
            )
          Seed = seed
          WrittenAt = StudyLocation.unwritten }

    /// The table of a study that has this name unless it gives itself another.
    let table (models: ModelVocabulary) (name: string) : KeyTable<Study> = KeyTable(declare models name)

    /// The keys of every table, under its dotted name.
    let keys (models: ModelVocabulary) : (string * AnyKey list) list =
        [ "", (table models "").Keys
          "source", Source.table.Keys
          "target", TargetTable.table.Keys
          "predictor", Variable.predictorTable.Keys
          "backtest", Backtest.table.Keys
          "model", ModelTables.keys models
          "simulation", (Simulation.table 1).Keys
          "simulation.design", Simulation.designTable.Keys
          "evaluation", Evaluation.table.Keys
          "evaluation.mcs", Mcs.table.Keys ]
