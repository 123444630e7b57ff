/// The last known value. With an intercept it is the random walk with drift.
module internal StarTime.RandomWalkKind

let private estimator (setup: LagSetup) : Estimator =
    let latest = setup.Columns.Blocks |> List.find (snd >> _.IsTarget) |> fst

    let forecast (window: Core.StandardWindow) (row: float[]) =
        if setup.Model.Intercept then window.Forecast(window.Copying latest, row) else row[latest]

    fun _ training ->
        let fit = Core.TunedFit.Untuned(training.Windows[0].Copying latest, Core.FitStatus.Optimal)
        Attempt.Fitted { Linear.estimate fit with Forecast = forecast }

/// It estimates nothing that targets could share.
let private prepare (context: ModelContext) : Origin -> Attempt<Fitted> =
    Linear.prepare { Linear.shapeOf context with Pooled = false } estimator context

let kind: ModelKind =
    { ModelKind.create "random-walk" [ Key.any LagKeys.halfLife ] (Method.Fits prepare) with
        Traits = fun model -> { LagKeys.traits model with IsBenchmark = true; OwnLags = 1 } }
