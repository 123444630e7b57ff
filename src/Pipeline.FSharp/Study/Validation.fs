/// What a study must hold to across its tables. Each table checks its own keys, and the data are checked once read.
module internal StarTime.Validation

/// As-of dates take the place of horizons, so the default horizon gives way to them.
let withAsOf (rules: Rules) (study: Study) : Study =
    if study.Backtest |> Option.forall _.AsOf.IsEmpty then
        study
    else
        let isDefault = study.Horizons = [ 1 ] && not (study.WrittenAt.Lines.ContainsKey "horizon")
        rules.Require(isDefault || study.Horizons = [ 0 ], "horizon", "give either horizon or as_of, not both")
        { study with Horizons = [ 0 ] }

let private checkData (rules: Rules) (study: Study) : unit =
    rules.Require(not study.Sources.IsEmpty, "source", "a study needs a [[source]], or else a [simulation]")
    rules.Require(study.Target.IsSome, "target", "a study needs a [target] with the series to forecast")

    let isStar (variable: Variable) = variable.Selection.IsAllOthers
    let isClear = not (Option.exists isStar study.Target && List.exists isStar study.Predictors)
    rules.Require(isClear, "predictor", "\"*\" cannot stand for both the targets and the predictors")

    for backtest in Option.toList study.Backtest do
        let window, horizon = List.min backtest.Windows, List.max study.Horizons

        if window <= horizon then
            rules.Refuse("backtest.window", $"a window of {window} is too short to train for a horizon of {horizon}")

    let columns (variable: Variable) =
        match variable.Selection with
        | Selection.Series names -> int64 names.Length * int64 (defaultArg variable.Lags 1)
        | _ -> int64 (defaultArg variable.Lags 1)

    let total = List.sumBy columns study.Predictors

    if total > int64 Limits.columns then
        rules.Refuse("predictor", $"the predictors have {total} lags, which is past the limit of {Limits.columns}")

    let isAhead = not (study.MeanOverHorizon && List.contains 0 study.Horizons)
    rules.Require(isAhead, "target.mean_over_horizon", "mean_over_horizon needs horizons of 1 or more")

let acrossTables (rules: Rules) (study: Study) : unit =
    if study.Simulation.IsNone then
        checkData rules study
    else
        let isAlone = study.Sources.IsEmpty && study.Target.IsNone && study.Predictors.IsEmpty && study.Backtest.IsNone
        rules.Require(isAlone, "simulation", "a simulation has no source, target, predictor or backtest")

    let names = study.Listed |> List.map _.Name
    Check.some (Check.among "model" names) (rules.Under "evaluation") "reference" study.Evaluation.Reference
