/// The one validator, for studies from files, scripts and flags. What depends on the data is checked when it is read.
module internal StarTime.Validation

open System

let private longest: int = 100_000_000
let private days: int = 36_525

let private checkSource (rules: Rules) (source: Source) : unit =
    match source.Location with
    | Location.Path path ->
        rules.Require(path.Trim() <> "", "path", "path is empty")
        let advice = "path holds a control character; write paths with / or between single quotes"
        rules.Require(not (String.exists Char.IsControl path), "path", advice)
    | Location.Url(address, hash) ->
        let isWeb (scheme: string) =
            address.StartsWith(scheme, StringComparison.OrdinalIgnoreCase)

        rules.Require(isWeb "https://" || isWeb "http://", "url", "url must start with https:// or http://")
        let isHash = hash.Length = 64 && String.forall Char.IsAsciiHexDigit hash
        rules.Require(isHash, "sha256", "sha256 must be 64 hexadecimal digits")
    | Location.Fred id -> rules.Require(id.Trim() <> "", "fred", "fred needs a series id, such as GDPC1")
    | Location.Frame _ -> ()

    rules.Require(source.Location.IsFred || not source.AllVintages, "all_vintages", "all_vintages goes with fred")
    let isMark mark = mark = '.' || mark = ','
    rules.Require(Option.forall isMark source.Decimal, "decimal", "decimal must be \".\" or \",\"")

let private checkTree (rules: Rules) (key: string) (lags: int option) (tree: TreeShape option) : unit =
    match tree with
    | None -> ()
    | Some(TreeShape.Sizes sizes) ->
        rules.Within(key, 1, Limits.lags, sizes)
        rules.Require(sizes.Length <= Limits.nesting, key, "the tree has more levels than the limit of 64")
    | Some(TreeShape.Explicit levels) ->
        rules.Within(key, 1, Limits.lags, List.concat levels)
        rules.Require(levels.Length <= Limits.nesting, key, "the tree has more levels than the limit of 64")
        rules.Require(not (levels.IsEmpty || List.exists List.isEmpty levels), key, "the tree has an empty level")
        let covered = List.map (List.sumBy int64) levels
        let leaves = lags |> Option.map int64 |> Option.defaultValue covered.Head

        if leaves > int64 Limits.lags then
            rules.Refuse(key, $"the tree has {leaves} lags, which is past the limit of {Limits.lags}")

        for level, below in List.indexed (leaves :: List.map (List.length >> int64) levels) do
            if level < levels.Length && covered[level] <> below then
                let what = if level = 0 then "lags" else "groups below it"

                rules.Refuse(
                    key,
                    $"level {level + 1} of the tree adds up to {covered[level]}, but there are {below} {what}"
                )

let private checkVariable (rules: Rules) (isTarget: bool) (variable: Variable) : unit =
    match variable.Selection with
    | Selection.Series names -> rules.Listed("series", names)
    | Selection.AllOthers -> rules.Require(isTarget, "series", "\"*\" stands for targets only; list the predictors")
    | Selection.Columns _
    | Selection.TargetMean _ when isTarget -> rules.Refuse("series", "a target is named by series")
    | Selection.Columns patterns -> rules.Listed("columns", patterns)
    | Selection.TargetMean name ->
        rules.Listed("target_mean", [ name ])
        rules.Require(variable.Delay.IsNone, "delay", "a mean is known when its targets are; set delay on the target")

    rules.Within("lags", (if isTarget then 0 else 1), Limits.lags, Option.toList variable.Lags)
    checkTree rules "tree" variable.Lags variable.Tree
    rules.Numbers("scale", "a number other than 0", (fun scale -> scale <> 0.0), [ variable.Scale ])
    rules.Within("delay", -days, days, Option.toList variable.Delay)
    rules.NotNegative("weight", [ variable.Weight ])
    rules.NotNegative("level_weights", variable.LevelWeights)

let private checkTuning (rules: Rules) (study: Study) (penalties: int) (tuning: Tuning) : unit =
    rules.Numbers("cap", "above 0, or \"auto\"", (fun cap -> cap > 0.0), Option.toList tuning.Cap)
    rules.NotNegative("lambda1", tuning.Lambda1)
    rules.NotNegative("lambda2", tuning.Lambda2)
    rules.Within("grid_size", 2, Limits.gridCells, Option.toList tuning.GridSize)
    rules.Within("folds", 2, 1000, [ tuning.Folds ])

    let cells = Model.gridCells penalties tuning

    if cells > int64 Limits.gridCells then
        rules.Refuse("grid_size", $"the grid has {cells} cells, which is past the limit of {Limits.gridCells}")

    let isKnown = tuning.Criterion <> Criterion.Oracle || study.Simulation.IsSome
    rules.Require(isKnown, "criterion", "the oracle needs the true coefficients, which only a [simulation] has")

let private checkModel (rules: Rules) (study: Study) (model: Model) : unit =
    rules.Distinct("predictors", defaultArg model.Predictors [])

    match model.Kind with
    | Kind.StarTime settings
    | Kind.Lasso settings when settings.Average && not settings.Post ->
        rules.Refuse("average", "average weighs the Post fits, so it needs post = true")
    | Kind.StarTime settings -> checkTuning rules study 2 settings.Tuning
    | Kind.Lasso settings ->
        checkTuning rules study 1 settings.Tuning
        rules.Numbers("lambda1", "0 for a lasso, whose penalty is lambda", (=) 0.0, settings.Tuning.Lambda1)
    | Kind.Ridge tuning -> checkTuning rules study 1 tuning
    | Kind.Ar order -> rules.Within("order", 1, Limits.lags, [ order ])
    | Kind.Har periods -> rules.Rising("periods", periods)
    | Kind.Midas(weights, start) ->
        rules.Numbers("start", "finite", Double.IsFinite, start)
        let isWhole = weights <> MidasWeights.Beta || start.IsEmpty || start.Length = 3
        rules.Require(isWhole, "start", "beta weights start from a sum and two shapes, as in [1, 1, 5]")
    | Kind.SgLasso(mix, degree, tuning) ->
        rules.Numbers("mix", "from 0 to 1", (fun share -> share >= 0.0 && share <= 1.0), [ mix ])
        rules.Within("degree", 0, 100, [ degree ])
        checkTuning rules study 1 tuning
    | Kind.Combination(members, _) ->
        rules.Listed("members", members)

        for name in members do
            rules.Known("members", "model", study.Models |> List.map _.Name, name)
            let isSingle = study.Models |> List.forall (fun other -> other.Name <> name || not other.Kind.IsCombination)
            rules.Require(isSingle, "members", name + " is a combination, and so cannot be a member of one")
    | Kind.Ols
    | Kind.RandomWalk
    | Kind.Own _ -> ()

let private checkModels (rules: Rules) (study: Study) : unit =
    rules.Require(not study.Models.IsEmpty, "model", "a study needs at least one model")
    let seen = Collections.Generic.HashSet<string>()

    for index, model in List.indexed study.Models do
        let own = rules.Item("model", index)
        own.Listed("name", [ model.Name ])
        own.Require(seen.Add model.Name, "name", "two models have the name \"" + model.Name + "\"")
        checkModel own study model

let private checkBacktest (rules: Rules) (horizons: int list) (backtest: Backtest) : unit =
    rules.Require(not backtest.Windows.IsEmpty, "window", "a backtest needs a window, such as window = 100")
    rules.Counts("window", 2, longest, backtest.Windows)
    rules.Within("as_of", -days, days, backtest.AsOf)
    rules.Distinct("as_of", List.map string backtest.AsOf)

    Option.map2 (fun first last -> rules.Ordered("from", first, last)) backtest.From backtest.To
    |> ignore

    let window, horizon = List.min backtest.Windows, List.max horizons

    if window <= horizon then
        rules.Refuse("window", $"a window of {window} is too short to train for a horizon of {horizon}")

    match backtest.Actual with
    | Actual.Release number -> rules.Within("actual", 1, longest, [ number ])
    | Actual.Latest -> ()

let private checkSimulation (rules: Rules) (simulation: Simulation) : unit =
    let nameOf index dgp =
        match dgp with
        | Dgp.Paper name ->
            rules.Known("design", "design", Simulation.paperDesigns, name)
            name
        | Dgp.Own own ->
            let design = rules.Item("design", index)
            let all = List.concat (own.Coefficients :: own.Covariates)
            design.Require(not all.IsEmpty, "coefficients", "a design needs coefficients or covariates")
            design.Numbers("coefficients", "finite", Double.IsFinite, all)
            checkTree design "tree" (Some own.Coefficients.Length) own.Tree

            for covariate in own.Covariates do
                design.Require(not covariate.IsEmpty, "covariates", "a covariate needs at least one coefficient")
                checkTree design "covariate_tree" (Some covariate.Length) own.CovariateTree

            own.Name

    rules.Listed("design", List.mapi nameOf simulation.Designs)
    rules.Counts("n", 3, Limits.columns, simulation.Sizes)
    rules.Within("replications", 1, Limits.replications, [ simulation.Replications ])
    rules.Within("burn_in", 0, Limits.columns, [ simulation.BurnIn ])
    rules.Within("fresh_observations", 1, 1000, [ simulation.FreshObservations ])
    let isGrowth power = power >= 0.0 && power < 1.0
    rules.Numbers("lag_growth", "at least 0 and below 1", isGrowth, [ simulation.LagGrowth ])

let checkMcs (rules: Rules) (mcs: Mcs) : unit =
    rules.Within("resamples", 1, Limits.resamples, [ mcs.Resamples ])
    rules.Share("level", [ mcs.Level ])
    rules.Within("block_length", 1, longest, Option.toList mcs.BlockLength)

let private checkEvaluation (rules: Rules) (study: Study) : unit =
    let evaluation = study.Evaluation

    let lossName loss =
        match loss with
        | Loss.Own own -> own.Label
        | _ -> Keys.spell Keys.losses loss

    rules.Listed("losses", List.map lossName evaluation.Losses)

    evaluation.Reference
    |> Option.iter (fun name -> rules.Known("reference", "model", study.Models |> List.map _.Name, name))

    evaluation.Mcs |> Option.iter (checkMcs (rules.Under "mcs"))
    rules.Share("interval", Option.toList evaluation.Interval)
    rules.Distinct("periods", List.map fst evaluation.Periods)

    if not evaluation.Grouping.IsEmpty then
        rules.Rising("grouping", evaluation.Grouping)

    for name, range in evaluation.Periods do
        let isTaken = name = "all" || evaluation.Periods |> List.exists (fun (other, _) -> name = "not-" + other)
        rules.Require(not isTaken, "periods." + name, "the results already have a period \"" + name + "\"")
        rules.Ordered("periods." + name, range.First, range.Last)

let private checkData (rules: Rules) (study: Study) : unit =
    rules.Require(not study.Sources.IsEmpty, "source", "a study needs a [[source]], or else a [simulation]")
    rules.Require(study.Target.IsSome, "target", "a study needs a [target] with the series to forecast")
    study.Sources |> List.iteri (fun index -> checkSource (rules.Item("source", index)))
    study.Target |> Option.iter (checkVariable (rules.Under "target") true)
    study.Predictors |> List.iteri (fun index -> checkVariable (rules.Item("predictor", index)) false)
    study.Backtest |> Option.iter (checkBacktest (rules.Under "backtest") study.Horizons)

    let columns (variable: Variable) =
        match variable.Selection with
        | Selection.Series names -> int64 names.Length * int64 (defaultArg variable.Lags 1)
        | _ -> int64 (defaultArg variable.Lags 1)

    let total = List.sumBy columns study.Predictors

    if total > int64 Limits.columns then
        rules.Refuse("predictor", $"the predictors have {total} lags, which is past the limit of {Limits.columns}")

    let isAhead = not (study.MeanOverHorizon && List.contains 0 study.Horizons)
    rules.Require(isAhead, "target.mean_over_horizon", "mean_over_horizon needs horizons of 1 or more")

/// As-of dates take the place of horizons, so the default horizon gives way to them.
let private withAsOf (rules: Rules) (study: Study) : Study =
    if study.Backtest |> Option.forall _.AsOf.IsEmpty then
        study
    else
        let isDefault = study.Horizons = [ 1 ] && not (study.Origin.Lines.ContainsKey "horizon")
        rules.Require(isDefault || study.Horizons = [ 0 ], "horizon", "give either horizon or as_of, not both")
        { study with Horizons = [ 0 ] }

/// Returns the study, ready to run, or refuses it at the line of its first fault.
let check (written: Study) : Study =
    let rules = Rules(written.Origin, "")
    let study = withAsOf rules written
    rules.Listed("name", [ study.Name ])
    rules.Counts("horizon", 0, Limits.horizon, study.Horizons)

    for range in study.Exclude do
        rules.Ordered("exclude", range.First, range.Last)

    match study.Simulation with
    | None -> checkData rules study
    | Some simulation ->
        let isAlone = study.Sources.IsEmpty && study.Target.IsNone && study.Predictors.IsEmpty && study.Backtest.IsNone
        rules.Require(isAlone, "simulation", "a simulation has no source, target, predictor or backtest")
        checkSimulation (rules.Under "simulation") simulation

    checkModels rules study
    checkEvaluation (rules.Under "evaluation") study
    study
