/// From the tree of a study file to the study. Ranges and cross-references are left to the validator.
module internal StarTime.StudyReader

open System.Collections.Generic
open StarTime.Toml
open StarTime.Field

/// A relative path typed on Windows must work elsewhere too.
let private readPath (field: Field) : Location =
    let path = text field
    Location.Path(if path.StartsWith '/' then path else path.Replace('\\', '/'))

let private readSource (table: Field) : Source =
    let section = section Keys.source table

    let location =
        match oneOf table section [ "path"; "url"; "fred" ], optional section "sha256" id with
        | ("url", url), Some hash -> Location.Url(text url, (text hash).ToLowerInvariant())
        | ("url", url), None -> refuse url "a url needs its sha256, so that the study always reads the same data"
        | _, Some hash -> refuse hash "sha256 goes with url"
        | ("fred", id), None -> Location.Fred(text id)
        | (_, path), None -> heldOr readPath path

    { Location = location
      Vintage = optional section "vintage" date
      AllVintages = value section "all_vintages" flag false
      Name = optional section "name" text
      Sheet = optional section "sheet" text
      DateColumn = optional section "date_column" text
      DateFormat = optional section "date_format" text
      Decimal = optional section "decimal" letter
      Delimiter = optional section "delimiter" letter
      Encoding = optional section "encoding" text
      Frequency = automatic section "frequency" (choice Frequency.names) }

let private readTree (field: Field) : TreeShape =
    match field.Node.Value with
    | Items({ Value = Items _ } :: _) -> TreeShape.Explicit(list (list whole) field)
    | _ -> TreeShape.Sizes(list whole field)

let private readTransform (field: Field) : Transform =
    let codes = Variable.transforms |> List.mapi (fun index (_, transform) -> string (index + 1), transform)
    heldOr (choice (Variable.transforms @ codes)) field

let private readVariable (table: Field) (section: Section) (selectors: string list) : Variable =
    let selection =
        match oneOf table section selectors with
        | "columns", field -> Selection.Columns(list text field)
        | "target_mean", field -> Selection.TargetMean(text field)
        | _, field when list text field = [ "*" ] -> Selection.AllOthers
        | _, field -> Selection.Series(list text field)

    { Selection = selection
      Lags = automatic section "lags" whole
      Tree = automatic section "tree" readTree
      Transform = automatic section "transform" readTransform
      Scale = value section "scale" number 1.0
      Delay = automatic section "delay" whole
      Gaps = automatic section "gaps" (choice Keys.gaps)
      Weight = value section "weight" number 1.0
      LevelWeights = value section "level_weights" (list number) [] }

let private readPredictor (table: Field) : Variable =
    readVariable table (section Keys.predictor table) [ "series"; "columns"; "target_mean" ]

let private readRange (field: Field) : DateRange =
    match list date field with
    | [ first; last ] -> { First = first; Last = last }
    | _ -> wanted "a first and a last day, as in [2020-01-01, 2021-12-31]" field

/// A list of ranges, or a single one.
let private readRanges (field: Field) : DateRange list =
    match field.Node.Value with
    | Items []
    | Items({ Value = Items _ } :: _) -> list readRange field
    | _ -> [ readRange field ]

let private readActual (field: Field) : Actual =
    match field with
    | _ when is "latest" field -> Actual.Latest
    | _ when is "first" field -> Actual.Release 1
    | Written word when word <> "" && String.forall System.Char.IsDigit word -> Actual.Release(whole field)
    | _ -> wanted "\"latest\", \"first\" or the number of a release" field

let private readBacktest (table: Field) : Backtest =
    let section = section Keys.backtest table

    { Windows = value section "window" (list whole) []
      Expanding = value section "expanding" flag false
      From = optional section "from" date
      To = optional section "to" date
      AsOf = value section "as_of" (list whole) []
      Actual = value section "actual" readActual Actual.Latest }

let private readDesign (field: Field) : Dgp =
    match field.Node.Value with
    | Table _ ->
        let section = section Keys.design field

        Dgp.Own
            { Name = value section "name" text "own"
              Coefficients = value section "coefficients" (list number) []
              Tree = automatic section "tree" readTree
              Covariates = value section "covariates" (list (list number)) []
              CovariateTree = automatic section "covariate_tree" readTree
              Noise = automatic section "noise" (choice Keys.noises) }
    | _ -> Dgp.Paper(choice (List.zip Simulation.paperDesigns Simulation.paperDesigns) field)

let private readSimulation (seed: int) (table: Field) : Simulation =
    let section, usual = section Keys.simulation table, Simulation.defaults

    { Designs = value section "design" (list readDesign) []
      Sizes = value section "n" (list whole) usual.Sizes
      Replications = value section "replications" whole usual.Replications
      Seed = value section "seed" whole seed
      BurnIn = value section "burn_in" whole usual.BurnIn
      FreshObservations = value section "fresh_observations" whole usual.FreshObservations
      Noise = value section "noise" (choice Keys.noises) usual.Noise
      LagGrowth = value section "lag_growth" number usual.LagGrowth }

let private readMcs (field: Field) : Mcs option =
    match field.Node.Value with
    | Table _ ->
        let section, usual = section Keys.mcs field, Defaults.mcs

        Some
            { Statistic = value section "statistic" (choice Keys.mcsStatistics) usual.Statistic
              Resamples = value section "resamples" whole usual.Resamples
              Level = value section "level" number usual.Level
              BlockLength = automatic section "block_length" whole }
    | _ -> if flag field then Some Defaults.mcs else None

let private readEvaluation (table: Field) : Evaluation =
    let section, usual = section Keys.evaluation table, Defaults.evaluation

    let periods field =
        [ for name, range in entries field -> name, readRange range ]

    { Losses = value section "losses" (list (heldOr (choice Keys.losses))) usual.Losses
      Reference = automatic section "reference" text
      DmVariance = value section "dm_variance" (choice Keys.dmVariances) usual.DmVariance
      Mcs = value section "mcs" readMcs None
      Periods = value section "periods" periods []
      Interval = optional section "interval" number
      Grouping = defaultArg (automatic section "grouping" (list whole)) [] }

/// Comes before all else, since a later format may have keys that this one does not know.
let private requireFormat (root: Field) : unit =
    for key, field in entries root do
        if Keys.plain key = "format" && whole field > Keys.format then
            refuse field $"format {whole field} needs a newer StarTime; this one reads format {Keys.format}"
        elif Keys.plain key = "format" && whole field < 1 then
            wanted (string Keys.format) field

let read (name: string) (origin: Origin) (document: Node) : Study =
    let root = { Key = ""; Node = document; File = origin.File; Lines = Dictionary() }
    requireFormat root
    let top, usual = section Keys.top root, Defaults.study name
    let target = value top "target" (section Keys.target) []
    let seed = value top "seed" whole usual.Seed
    let isSimulation = (optional top "simulation" id).IsSome
    let scaling = if isSimulation then Standardize.None else usual.Standardize

    let study =
        { Name = value top "name" text name
          Sources = value top "source" (list readSource) []
          Target = optional top "target" (fun table -> readVariable table target [ "series" ])
          Predictors = value top "predictor" (list readPredictor) []
          Horizons = value top "horizon" (list whole) usual.Horizons
          MeanOverHorizon = value target "mean_over_horizon" flag false
          ReportAs = optional target "report_as" (choice Keys.reportAs)
          Standardize = value top "standardize" (choice Keys.standardize) scaling
          WeekEnds = value top "week_ends" (choice Keys.weekdays) usual.WeekEnds
          Gaps = value top "gaps" (choice Keys.gaps) usual.Gaps
          Exclude = value top "exclude" readRanges []
          Models = value top "model" (list ModelTable.read) (Simulation.usualModels isSimulation)
          Backtest = optional top "backtest" readBacktest
          Simulation = optional top "simulation" (readSimulation seed)
          Evaluation = value top "evaluation" readEvaluation usual.Evaluation
          Seed = seed
          Origin = origin }

    let lines = root.Lines |> Seq.fold (fun known found -> Map.add found.Key found.Value known) origin.Lines
    { study with Origin = { origin with Lines = lines } }
