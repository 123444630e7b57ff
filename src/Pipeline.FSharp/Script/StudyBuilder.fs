namespace StarTime

open System
open System.IO
open System.Runtime.CompilerServices

/// The keywords of `study "name" { … }`. Each notes its line, so that a fault found later can name it.
[<Sealed>]
type StudyBuilder internal (name: string) =
    static let noted (key: string) (line: int option) (study: Study) : Study =
        { study with
            Study.WrittenAt.Lines = Map.change key (fun _ -> line) study.WrittenAt.Lines }

    static let next (table: string) (count: int) : string = table + "." + string (count + 1)

    /// A study with every default.
    member _.Yield(_: unit, [<CallerFilePath>] ?script: string) : Study =
        let file = script |> Option.filter File.Exists |> Option.map Path.GetFullPath
        let folder = file |> Option.map Path.GetDirectoryName |> Option.defaultValue Environment.CurrentDirectory

        { StudyFile.blank name with
            Models = []
            WrittenAt = { File = file; Folder = folder; Lines = Map.empty } }

    /// The finished study. It is validated when it is run, after any `--set`.
    member _.Run(study: Study) : Study =
        let isSimulation, isGiven = study.Simulation.IsSome, study.WrittenAt.Lines.ContainsKey

        let seeded (simulation: Simulation) =
            if isGiven "seed" then { simulation with Seed = study.Seed } else simulation

        { study with
            Models = if study.Models.IsEmpty then UsualModels.ofStudy isSimulation else study.Models
            Standardize =
                if isSimulation && not (isGiven "standardize") then
                    Standardize.None
                else
                    study.Standardize
            Simulation = Option.map seeded study.Simulation }

    /// Adds a source: `file`, `url`, `fred` or `ownFrame`.
    [<CustomOperation "source">]
    member _.Source(study: Study, source: Source, [<CallerLineNumber>] ?line: int) : Study =
        noted (next "source" study.Sources.Length) line { study with Sources = study.Sources @ [ source ] }

    /// Adds a file. A relative path starts from the script's folder.
    [<CustomOperation "source">]
    member this.Source(study: Study, path: string, [<CallerLineNumber>] ?line: int) : Study =
        this.Source(study, file path, ?line = line)

    /// What to forecast. Each of several series is its own regression.
    [<CustomOperation "target">]
    member _.Target(study: Study, variable: Variable, [<CallerLineNumber>] ?line: int) : Study =
        noted "target" line { study with Target = Some variable }

    /// Adds a predictor. Design columns follow the order of declaration.
    [<CustomOperation "predictor">]
    member _.Predictor(study: Study, variable: Variable, [<CallerLineNumber>] ?line: int) : Study =
        noted
            (next "predictor" study.Predictors.Length)
            line
            { study with Predictors = study.Predictors @ [ variable ] }

    /// Adds several predictors.
    [<CustomOperation "predictors">]
    member this.Predictors(study: Study, variables: Variable list, [<CallerLineNumber>] ?line: int) : Study =
        variables |> List.fold (fun sofar variable -> this.Predictor(sofar, variable, ?line = line)) study

    /// How many periods ahead to forecast; 0 is a nowcast. The default is 1.
    [<CustomOperation "horizon">]
    member _.Horizon(study: Study, periods: int, [<CallerLineNumber>] ?line: int) : Study =
        noted "horizon" line { study with Horizons = [ periods ] }

    /// Several horizons, each forecast directly.
    [<CustomOperation "horizons">]
    member _.Horizons(study: Study, periods: int list, [<CallerLineNumber>] ?line: int) : Study =
        noted "horizon" line { study with Horizons = periods }

    /// Forecasts the mean of the next h periods instead of the h-th.
    [<CustomOperation "meanOverHorizon">]
    member _.MeanOverHorizon(study: Study, [<CallerLineNumber>] ?line: int) : Study =
        noted "target.mean_over_horizon" line { study with MeanOverHorizon = true }

    /// Also shows forecasts as levels or annualised rates.
    [<CustomOperation "reportAs">]
    member _.ReportAs(study: Study, scale: ReportAs, [<CallerLineNumber>] ?line: int) : Study =
        noted "target.report_as" line { study with ReportAs = Some scale }

    /// How each training window is centred and scaled. The default is by series.
    [<CustomOperation "standardize">]
    member _.Standardize(study: Study, method: Standardize, [<CallerLineNumber>] ?line: int) : Study =
        noted "standardize" line { study with Standardize = method }

    /// A week belongs to the period that holds this weekday. The default is Saturday.
    [<CustomOperation "weekEnds">]
    member _.WeekEnds(study: Study, day: DayOfWeek, [<CallerLineNumber>] ?line: int) : Study =
        noted "week_ends" line { study with WeekEnds = day }

    /// What to do about periods missing inside a series. The default is to stop.
    [<CustomOperation "gaps">]
    member _.Gaps(study: Study, gaps: Gaps, [<CallerLineNumber>] ?line: int) : Study =
        noted "gaps" line { study with Gaps = gaps }

    /// Never trains on the target periods from one day to another.
    [<CustomOperation "exclude">]
    member _.Exclude(study: Study, first: string, last: string, [<CallerLineNumber>] ?line: int) : Study =
        noted "exclude" line { study with Exclude = study.Exclude @ [ ScriptDate.range first last ] }

    /// Also leaves out the rows that have an excluded period among their lags.
    [<CustomOperation "excludeLags">]
    member _.ExcludeLags(study: Study, [<CallerLineNumber>] ?line: int) : Study =
        noted "exclude_lags" line { study with ExcludeLags = true }

    /// Adds a model. With none, a backtest has Post and Simple StarTime and AR(1), and a simulation the paper's.
    [<CustomOperation "model">]
    member _.Model(study: Study, model: Model, [<CallerLineNumber>] ?line: int) : Study =
        noted (next "model" study.Models.Length) line { study with Models = study.Models @ [ model ] }

    /// Adds several models.
    [<CustomOperation "models">]
    member this.Models(study: Study, models: Model list, [<CallerLineNumber>] ?line: int) : Study =
        models |> List.fold (fun sofar model -> this.Model(sofar, model, ?line = line)) study

    /// Forecasts out of sample, in `rolling` or `expanding` windows.
    [<CustomOperation "backtest">]
    member _.Backtest(study: Study, backtest: Backtest, [<CallerLineNumber>] ?line: int) : Study =
        noted "backtest" line { study with Backtest = Some backtest }

    /// Makes this a Monte Carlo study, of `paperDesigns` or `designs`.
    [<CustomOperation "simulation">]
    member _.Simulation(study: Study, simulation: Simulation, [<CallerLineNumber>] ?line: int) : Study =
        noted "simulation" line { study with Simulation = Some simulation }

    /// What errors cost. The default is the squared error.
    [<CustomOperation "losses">]
    member _.Losses(study: Study, losses: Loss list, [<CallerLineNumber>] ?line: int) : Study =
        noted "evaluation.losses" line { study with Study.Evaluation.Losses = losses }

    /// The model that is tested against each other one. The default is the first.
    [<CustomOperation "reference">]
    member _.Reference(study: Study, model: string, [<CallerLineNumber>] ?line: int) : Study =
        noted "evaluation.reference" line { study with Study.Evaluation.Reference = Some model }

    /// The estimator of the long-run variance in Diebold-Mariano tests.
    [<CustomOperation "dmVariance">]
    member _.DmVariance(study: Study, estimator: DmVariance, [<CallerLineNumber>] ?line: int) : Study =
        noted "evaluation.dm_variance" line { study with Study.Evaluation.DmVariance = estimator }

    /// Adds a model confidence set: `maxStatistic` or `rangeStatistic`.
    [<CustomOperation "mcs">]
    member _.Mcs(study: Study, settings: Mcs, [<CallerLineNumber>] ?line: int) : Study =
        noted "evaluation.mcs" line { study with Study.Evaluation.Mcs = Some settings }

    /// Also evaluates the dates from one day to another, and all the others, under this name.
    [<CustomOperation "period">]
    member _.Period(study: Study, label: string, first: string, last: string, [<CallerLineNumber>] ?line: int) : Study =
        noted
            ("evaluation.periods." + label)
            line
            { study with
                Study.Evaluation.Periods = study.Evaluation.Periods @ [ label, ScriptDate.range first last ] }

    /// Adds prediction intervals with this coverage, such as 0.9.
    [<CustomOperation "interval">]
    member _.Interval(study: Study, coverage: float, [<CallerLineNumber>] ?line: int) : Study =
        noted "evaluation.interval" line { study with Study.Evaluation.Interval = Some coverage }

    /// Also forecasts these quantiles, as in [ 0.05; 0.5; 0.95 ].
    [<CustomOperation "quantiles">]
    member _.Quantiles(study: Study, levels: float list, [<CallerLineNumber>] ?line: int) : Study =
        noted "evaluation.quantiles" line { study with Study.Evaluation.Quantiles = levels }

    /// Also gives the probability of an outcome below each of these thresholds.
    [<CustomOperation "below">]
    member _.Below(study: Study, thresholds: float list, [<CallerLineNumber>] ?line: int) : Study =
        noted "evaluation.below" line { study with Study.Evaluation.Below = thresholds }

    /// The grouping that fitted groups are compared with, by each group's last lag, as in [ 1; 5; 20 ].
    [<CustomOperation "grouping">]
    member _.Grouping(study: Study, lastLags: int list, [<CallerLineNumber>] ?line: int) : Study =
        noted "evaluation.grouping" line { study with Study.Evaluation.Grouping = lastLags }

    /// Seeds every bootstrap and the simulation. The default is 1.
    [<CustomOperation "seed">]
    member _.Seed(study: Study, seed: int, [<CallerLineNumber>] ?line: int) : Study =
        noted "seed" line { study with Seed = seed }

/// The start of every study in a script.
[<AutoOpen>]
module StudyWords =
    /// Declares a study. With several studies in a run, the name is that of its folder.
    let study (name: string) : StudyBuilder = StudyBuilder name
