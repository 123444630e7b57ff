/// Draws samples of an experiment, and fits and scores every model on each.
module internal StarTime.Replication

open System
open System.Threading

/// The coefficients whose ties, and those whose zeros, are scored. Under the ADMM a Simple fit has neither exactly,
/// so the paper takes each from the iterate that does.
let private tiesAndZeros (model: Model) (fit: Core.TunedFit) : float[] * float[] =
    match model.Kind with
    | Kind.StarTime settings
    | Kind.Lasso settings when settings.Solver = Solver.Admm && not settings.Post ->
        let chosen (iterates: Core.Matrix) = fit.InDesign(iterates.Row(fit.Choice.Selected).ToArray())
        chosen fit.Grid.Admm.Fused, chosen fit.Grid.Admm.Sparse
    | _ -> fit.Coefficients, fit.Coefficients

let private score (truth: float[]) (model: Model) (window: Core.StandardWindow) (attempt: Attempt<Estimate>) : Tally =
    match attempt with
    | Attempt.Skipped reason
    | Attempt.Failed reason -> Tally.unfitted reason
    | Attempt.Fitted { Fit = fit } when fit.Coefficients.Length = 0 ->
        Tally.unfitted "it returns no coefficients to score"
    | Attempt.Fitted { Fit = fit } when not (Array.forall Double.IsFinite fit.Coefficients) ->
        Tally.unfitted "its coefficients are not finite"
    | Attempt.Fitted { Fit = fit } ->
        let estimate, (ties, zeros) = window.RawCoefficients fit.Coefficients, tiesAndZeros model fit

        Tally.ofFit
            [| Core.Recovery.MeanSquaredError(truth, estimate)
               Core.Recovery.Aggregation(truth, window.RawCoefficients ties)
               Core.Recovery.Selection(truth, zeros)
               Core.Recovery.PredictionError(window.Design, truth, estimate)
               Core.Recovery.EstimationError(truth, estimate) |]
            (fit.Status <> Core.FitStatus.IterationLimit)

let private training (study: Study) (truth: float[]) (design: Core.LagDesign) (intercept: bool) : Training =
    let window = Core.SlidingWindow(design, Windows.scaling study.Standardize).Cut(0, design.Rows, intercept)
    let scales = window.Scales

    { Windows = [| window |]
      Sample = Core.Pooling.Join([| window |], 0, false)
      Truth = Some(truth |> Array.mapi (fun column value -> value * scales[column] / Array.last scales)) }

/// One tally for each of the experiment's models. A replication's sample depends only on the seed, the sample size and
/// its own number, so designs share their random numbers and no result depends on what else the study holds.
let run
    (study: Study)
    (simulation: Simulation)
    (experiment: Experiment)
    (cancellation: CancellationToken)
    (numbers: int seq)
    : Tally list =
    let truth, ownLags = experiment.Process.Coefficients(), experiment.Process.Own.Length
    let hasItsLags (model: Model) = Estimation.ownLags ownLags model = ownLags
    let fitted = List.filter hasItsLags experiment.Models

    let estimators =
        Estimation.create (Experiment.rows experiment) [ for model in fitted -> model, experiment.Blocks ]

    let byName = List.zip (fitted |> List.map _.Name) estimators |> Map

    let replicate (number: int) =
        cancellation.ThrowIfCancellationRequested()
        let random = Core.SeededRandom(int64 simulation.Seed, int64 experiment.Size, int64 number)
        let design = experiment.Process.Draw(random, experiment.Size, simulation.BurnIn)
        let plain, centred = lazy (training study truth design false), lazy (training study truth design true)

        [ for model in experiment.Models do
              match byName.TryFind model.Name with
              | None ->
                  Tally.unfitted
                      $"it needs {Estimation.ownLags ownLags model} of the target's own lags, but the design has {ownLags}"
              | Some estimator ->
                  let sample = if model.Intercept then centred.Value else plain.Value
                  estimator cancellation sample |> score truth model sample.Windows[0] ]

    numbers |> Seq.map replicate |> Seq.reduce (List.map2 Tally.merge)
