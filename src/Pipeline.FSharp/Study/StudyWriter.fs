/// From a study to the tree of a study file, with every default filled in.
module internal StarTime.StudyWriter

open StarTime.Toml
open StarTime.Entry

let private source (source: Source) : Value =
    table
        [ match source.Location with
          | Location.Path path -> "path", Text path
          | Location.Url(address, hash) -> yield! [ "url", Text address; "sha256", Text hash ]
          | Location.Fred id -> "fred", Text id
          | Location.Frame own -> "path", Held("the script's own frame " + own.Label, source.Location)
          yield! given "vintage" Date source.Vintage
          if source.AllVintages then
              "all_vintages", Flag true
          yield! given "name" Text source.Name
          yield! given "sheet" Text source.Sheet
          yield! given "date_column" Text source.DateColumn
          yield! given "date_format" Text source.DateFormat
          yield! given "decimal" (string >> Text) source.Decimal
          yield! given "delimiter" (string >> Text) source.Delimiter
          yield! given "encoding" Text source.Encoding
          yield! given "frequency" (Frequency.name >> Text) source.Frequency ]

let private tree (shape: TreeShape) : Value =
    match shape with
    | TreeShape.Sizes sizes -> many whole sizes
    | TreeShape.Explicit levels -> many (many whole) levels

let private transform (transform: Transform) : Value =
    match transform with
    | Transform.Own own -> Held("the script's own transform " + own.Label, transform)
    | _ -> Text(Variable.transformName transform)

let private variable (variable: Variable) : (string * Value) list =
    [ match variable.Selection with
      | Selection.Series names -> "series", oneOrMany Text names
      | Selection.AllOthers -> "series", Text "*"
      | Selection.Columns patterns -> "columns", oneOrMany Text patterns
      | Selection.TargetMean name -> "target_mean", Text name
      "lags", orAuto whole variable.Lags
      "tree", orAuto tree variable.Tree
      "transform", orAuto transform variable.Transform
      "scale", Number variable.Scale
      "delay", orAuto whole variable.Delay
      "gaps", orAuto (word Keys.gaps) variable.Gaps
      "weight", Number variable.Weight
      "level_weights", many Number variable.LevelWeights ]

let private target (study: Study) (target: Variable) : Value =
    table
        [ yield! variable target
          "mean_over_horizon", Flag study.MeanOverHorizon
          yield! given "report_as" (word Keys.reportAs) study.ReportAs ]

let private range (range: DateRange) : Value = many Date [ range.First; range.Last ]

let private backtest (backtest: Backtest) : Value =
    table
        [ "window", oneOrMany whole backtest.Windows
          "expanding", Flag backtest.Expanding
          yield! given "from" Date backtest.From
          yield! given "to" Date backtest.To
          if not backtest.AsOf.IsEmpty then
              "as_of", many whole backtest.AsOf
          match backtest.Actual with
          | Actual.Latest -> "actual", Text "latest"
          | Actual.Release number -> "actual", whole number ]

let private design (dgp: Dgp) : Value =
    match dgp with
    | Dgp.Paper name -> Text name
    | Dgp.Own own ->
        table
            [ "name", Text own.Name
              "coefficients", many Number own.Coefficients
              "tree", orAuto tree own.Tree
              "covariates", many (many Number) own.Covariates
              "covariate_tree", orAuto tree own.CovariateTree
              "noise", orAuto (word Keys.noises) own.Noise ]

let private simulation (simulation: Simulation) : Value =
    table
        [ "design", many design simulation.Designs
          "n", many whole simulation.Sizes
          "replications", whole simulation.Replications
          "seed", whole simulation.Seed
          "burn_in", whole simulation.BurnIn
          "fresh_observations", whole simulation.FreshObservations
          "noise", word Keys.noises simulation.Noise
          "lag_growth", Number simulation.LagGrowth ]

let private loss (loss: Loss) : Value =
    match loss with
    | Loss.Own own -> Held("the script's own loss " + own.Label, loss)
    | _ -> word Keys.losses loss

let mcs (mcs: Mcs) : Value =
    table
        [ "statistic", word Keys.mcsStatistics mcs.Statistic
          "resamples", whole mcs.Resamples
          "level", Number mcs.Level
          "block_length", orAuto whole mcs.BlockLength ]

let private evaluation (evaluation: Evaluation) : Value =
    table
        [ "losses", many loss evaluation.Losses
          "reference", orAuto Text evaluation.Reference
          "dm_variance", word Keys.dmVariances evaluation.DmVariance
          "mcs", evaluation.Mcs |> Option.map mcs |> Option.defaultValue (Flag false)
          "periods", table [ for name, days in evaluation.Periods -> name, range days ]
          yield! given "interval" Number evaluation.Interval
          "grouping", (if evaluation.Grouping.IsEmpty then auto else many whole evaluation.Grouping) ]

let write (study: Study) : (string * Node) list =
    [ "format", whole Keys.format
      "name", Text study.Name
      "horizon", oneOrMany whole study.Horizons
      "standardize", word Keys.standardize study.Standardize
      "week_ends", word Keys.weekdays study.WeekEnds
      "gaps", word Keys.gaps study.Gaps
      "exclude", many range study.Exclude
      "seed", whole study.Seed
      if not study.Sources.IsEmpty then
          "source", many source study.Sources
      yield! given "target" (target study) study.Target
      if not study.Predictors.IsEmpty then
          "predictor", many (variable >> table) study.Predictors
      yield! given "backtest" backtest study.Backtest
      yield! given "simulation" simulation study.Simulation
      "model", many ModelTable.write study.Models
      "evaluation", evaluation study.Evaluation ]
    |> List.map (fun (key, value) -> key, node value)
