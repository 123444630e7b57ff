namespace StarTime

/// How penalties are chosen.
[<RequireQualifiedAccess>]
type Criterion =
    | Bic
    | Aic
    | Ebic
    /// Time-series cross-validation.
    | Cv
    /// The least coefficient error, which only a simulation can know.
    | Oracle

/// The keys that say which penalties to try, and the rule that picks among them.
module internal Tuning =
    let criterion: Key<Criterion> =
        let criteria =
            [ "bic", Criterion.Bic
              "aic", Criterion.Aic
              "ebic", Criterion.Ebic
              "cv", Criterion.Cv
              "oracle", Criterion.Oracle ]

        Key.create "criterion" (Codec.choice criteria) Criterion.Bic "the rule that picks the penalties"

    let cap: Key<float option> =
        Key.auto "cap" Codec.number "the groups a row from which a fit is inadmissible"
        |> Key.checkedBy (Check.some (Check.number "above 0, or \"auto\"" (fun cap -> cap > 0.0)))

    /// A list of numbers that is empty for "auto".
    let numbers: Codec<float list> = Codec.autoAs [] (Codec.oneOrMore Codec.number)

    let lambda1: Key<float list> =
        Key.create "lambda1" numbers [] "the values of the fusion penalty"
        |> Key.checkedBy (Check.each Check.notNegative)

    let lambda2: Key<float list> =
        Key.create "lambda2" numbers [] "the values of the sparsity penalty"
        |> Key.checkedBy (Check.each Check.notNegative)

    /// The same key in a model that has one penalty.
    let lambda: Key<float list> = { lambda2 with Spellings = [ "lambda"; "lambda2" ] }

    let gridSize: Key<int option> =
        Key.auto "grid_size" Codec.whole "the number of values of each penalty"
        |> Key.checkedBy (Check.some (Check.within 2 Limits.gridCells))

    let gridDecades: Key<float option> =
        Key.optional "grid_decades" Codec.number "the powers of ten that the default grid spans"
        |> Key.checkedBy (
            Check.some (Check.number "above 0 and at most 16" (fun decades -> decades > 0.0 && decades <= 16.0))
        )

    let folds: Key<int> =
        Key.create "folds" Codec.whole 5 "the number of folds in cross-validation"
        |> Key.checkedBy (Check.within 2 1000)

    let oneStandardError: Key<bool> =
        Key.create "one_standard_error" Codec.flag false "whether the simplest fit near the best is taken"

    let refine: Key<bool> = Key.create "refine" Codec.flag false "whether a second, finer grid is chosen from"

    let skip: Key<bool> = Key.create "skip" Codec.flag true "whether cells far past the cap are left out"

    /// The keys of a tuned model whose sparsity penalty has this key.
    let keys (penalty: Key<float list>) : AnyKey list =
        [ Key.any criterion
          Key.any cap
          Key.any penalty
          Key.any gridSize
          Key.any gridDecades
          Key.any folds
          Key.any oneStandardError ]

    /// The cells of a grid over one penalty or both, at StarTime's default size where none is set.
    let gridCells (penalties: int) (model: Model) : int64 =
        let side (key: Key<float list>) =
            match Model.get key model with
            | [] -> int64 (defaultArg (Model.get gridSize model) 10)
            | values -> int64 values.Length

        side lambda2 * (if penalties = 2 then side lambda1 else 1L)

    let check (penalties: int) (rules: Rules) (study: Study) (model: Model) : unit =
        let cells = gridCells penalties model

        if cells > int64 Limits.gridCells then
            rules.Refuse("grid_size", $"the grid has {cells} cells, which is past the limit of {Limits.gridCells}")

        let isKnown = Model.get criterion model <> Criterion.Oracle || study.Simulation.IsSome
        rules.Require(isKnown, "criterion", "the oracle needs the true coefficients, which only a [simulation] has")

    let idleFolds (model: Model) : string list =
        [ if
              Model.get criterion model <> Criterion.Cv
              && (Model.get oneStandardError model || Model.get folds model <> folds.Default)
          then
              model.Name + ": folds and one_standard_error apply only with criterion = \"cv\"" ]

    let traits (model: Model) : Traits =
        { LagKeys.traits model with
            IsTuned = true
            IsOracle = Model.get criterion model = Criterion.Oracle
            IdleSettings = fun _ -> idleFolds model }

    /// The oracle has no setting in the core, which is handed the truth instead.
    let coreOptions (automaticCap: float) (model: Model) : Core.FitOptions =
        Core.FitOptions(
            Criterion =
                (match Model.get criterion model with
                 | Criterion.Bic
                 | Criterion.Oracle -> Core.Criterion.Bic
                 | Criterion.Aic -> Core.Criterion.Aic
                 | Criterion.Ebic -> Core.Criterion.Ebic
                 | Criterion.Cv -> Core.Criterion.Cv),
            Cap = defaultArg (Model.get cap model) automaticCap,
            Lambda1 = List.toArray (Model.get lambda1 model),
            Lambda2 = List.toArray (Model.get lambda2 model),
            GridSize = Option.toNullable (Model.get gridSize model),
            GridDecades = Option.toNullable (Model.get gridDecades model),
            Refine = Model.get refine model,
            Skip = Model.get skip model,
            Folds = Model.get folds model,
            OneStandardError = Model.get oneStandardError model
        )

    /// The true coefficients of the used columns for an oracle, and otherwise null.
    let truth (setup: LagSetup) (training: Training) : float[] =
        match training.Truth with
        | Some truth when setup.Context.Traits.IsOracle -> Array.map (Array.get truth) setup.Columns.Used
        | _ -> null

    /// For the kinds whose one penalty treats all variables alike.
    let idleWeights (model: Model) (study: Study) : string list =
        [ if
              Option.toList study.Target @ study.Predictors
              |> List.exists (fun variable -> variable.Weight <> 1.0)
          then
              model.Name + " penalises every variable alike; weight applies to startime and lasso only"
          yield! idleFolds model ]

    /// Chooses along the path of one penalty.
    let onPath (setup: LagSetup) (options: Core.FitOptions) (search: Core.PathSearch) : Estimator =
        fun _ training ->
            let fit =
                search.Choose(setup.Columns.Narrow training.Sample, options, truth setup training)
                |> setup.Columns.Widen

            Attempt.Fitted { Linear.estimate fit with Penalties = [ "lambda", fit.Lambda2 ] }
