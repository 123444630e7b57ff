/// The vocabulary of study files: the keys of each table and the words that they take.
module internal StarTime.Keys

open System

/// The version of the study format that this release writes.
let format: int = 1

let private words (text: string) : string list = List.ofArray (text.Split ' ')

let top: string list =
    words "format name horizon standardize week_ends gaps exclude seed"
    @ words "source target predictor backtest model simulation evaluation"

let source: string list =
    words "path url sha256 fred vintage all_vintages name sheet"
    @ words "date_column date_format decimal delimiter encoding frequency"

let private variable: string list = words "series lags tree transform scale delay gaps weight level_weights"
let target: string list = variable @ words "mean_over_horizon report_as"
let predictor: string list = variable @ words "columns target_mean"
let backtest: string list = words "window expanding from to as_of actual"
let simulation: string list = words "design n replications seed burn_in fresh_observations noise lag_growth"
let design: string list = words "name coefficients tree covariates covariate_tree noise"
let evaluation: string list = words "losses reference dm_variance mcs periods interval grouping"
let mcs: string list = words "statistic resamples level block_length"

let private anyModel: string list = words "name kind intercept pooled predictors"
let private tuning: string list = words "criterion cap lambda2 grid_size folds one_standard_error"
let private penalised: string list = words "post solver admm_estimate average refine skip lambda1" @ tuning

/// Each kind of model, with all its keys.
let kinds: (string * string list) list =
    [ "startime", anyModel @ penalised
      "lasso", anyModel @ "lambda" :: penalised
      "ridge", anyModel @ "lambda" :: tuning
      "ols", anyModel
      "ar", anyModel @ [ "order" ]
      "har", anyModel @ [ "periods" ]
      "random-walk", anyModel
      "midas", anyModel @ words "weights start"
      "sg-lasso", anyModel @ words "mix degree lambda" @ tuning
      "combination", anyModel @ words "members weights" ]

/// The keys of a kind of model. A script's own model has only those that all kinds share.
let ofKind (kind: string) : string list =
    kinds
    |> List.tryFind (fun (name, _) -> name = kind)
    |> Option.map snd
    |> Option.defaultValue anyModel

let tables: (string * string list) list =
    [ "", top
      "source", source
      "target", target
      "predictor", predictor
      "backtest", backtest
      "model", List.collect snd kinds
      "simulation", simulation
      "simulation.design", design
      "evaluation", evaluation
      "evaluation.mcs", mcs ]

let standardize: (string * Standardize) list =
    [ "series", Standardize.Series; "columns", Standardize.Columns; "none", Standardize.None ]

let weekdays: (string * DayOfWeek) list =
    words "sunday monday tuesday wednesday thursday friday saturday"
    |> List.mapi (fun day name -> name, enum<DayOfWeek> day)

let gaps: (string * Gaps) list = [ "error", Gaps.Error; "fill", Gaps.Fill; "drop", Gaps.Drop ]
let reportAs: (string * ReportAs) list = [ "level", ReportAs.Level; "annualized", ReportAs.Annualized ]

let criteria: (string * Criterion) list =
    [ "bic", Criterion.Bic
      "aic", Criterion.Aic
      "ebic", Criterion.Ebic
      "cv", Criterion.Cv
      "oracle", Criterion.Oracle ]

let solvers: (string * Solver) list = [ "exact", Solver.Exact; "admm", Solver.Admm ]

let admmEstimates: (string * AdmmEstimate) list =
    [ "consensus", AdmmEstimate.Consensus; "sparse", AdmmEstimate.Sparse ]

let midasWeights: (string * MidasWeights) list = [ "exp-almon", MidasWeights.ExpAlmon; "beta", MidasWeights.Beta ]
let combining: (string * Combining) list = [ "equal", Combining.Equal; "past-errors", Combining.PastErrors ]
let noises: (string * Noise) list = [ "normal", Noise.Normal; "heavy-tailed", Noise.HeavyTailed ]
let losses: (string * Loss) list = [ "squared", Loss.Squared; "absolute", Loss.Absolute; "qlike", Loss.Qlike ]
let dmVariances: (string * DmVariance) list = [ "acf", DmVariance.Acf; "bartlett", DmVariance.Bartlett ]
let mcsStatistics: (string * McsStatistic) list = [ "max", McsStatistic.Max; "range", McsStatistic.Range ]

/// The word for a value.
let spell (choices: (string * 'T) list) (value: 'T) : string = choices |> List.find (snd >> (=) value) |> fst

/// A word as it is compared: letter case, full-width letters, stray spaces and the kind of dash do not matter.
let plain (word: string) : string =
    word.Trim()
    |> String.map (function
        | '_'
        | ' '
        | '\u2010'
        | '\u2013' -> '-'
        | letter when '\uFF01' <= letter && letter <= '\uFF5E' -> Char.ToLowerInvariant(char (int letter - 0xFEE0))
        | letter -> Char.ToLowerInvariant letter)
