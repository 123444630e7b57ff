/// A model's settings as the core takes them.
module internal StarTime.Settings

/// The oracle has no setting of its own: the core is handed the truth instead.
let tuning (automaticCap: float) (tuning: Tuning) : Core.FitOptions =
    Core.FitOptions(
        Criterion =
            (match tuning.Criterion with
             | Criterion.Bic
             | Criterion.Oracle -> Core.Criterion.Bic
             | Criterion.Aic -> Core.Criterion.Aic
             | Criterion.Ebic -> Core.Criterion.Ebic
             | Criterion.Cv -> Core.Criterion.Cv),
        Cap = defaultArg tuning.Cap automaticCap,
        Lambda1 = List.toArray tuning.Lambda1,
        Lambda2 = List.toArray tuning.Lambda2,
        GridSize = Option.toNullable tuning.GridSize,
        Refine = tuning.Refine,
        Skip = tuning.Skip,
        Folds = tuning.Folds,
        OneStandardError = tuning.OneStandardError
    )

let penalised (automaticCap: float) (settings: Penalised) : Core.FitOptions =
    (tuning automaticCap settings.Tuning)
        .Solved(
            (if settings.Solver = Solver.Admm then Core.Solver.Admm else Core.Solver.Exact),
            (if settings.AdmmEstimate = AdmmEstimate.Sparse then
                 Core.AdmmEstimate.Sparse
             else
                 Core.AdmmEstimate.Consensus),
            settings.Post,
            settings.Average
        )

/// What decides a model's solved grid. Models that agree on it choose from one grid.
let gridOf (settings: Penalised) : Solver * Tuning =
    settings.Solver,
    { settings.Tuning with
        Criterion = Criterion.Bic
        Folds = 0
        OneStandardError = false }
