/// Draws samples of an experiment, and fits and scores every model on each.
module internal StarTime.Replication

open System
open System.Threading

let private score (truth: float[]) (attempt: Attempt<Fitted>) : Tally =
    match attempt with
    | Attempt.Skipped reason
    | Attempt.Failed reason -> Tally.unfitted reason
    | Attempt.Fitted { Lags = None } -> Tally.unfitted "it returns no coefficients to score"
    | Attempt.Fitted { Lags = Some lags } when not (Array.forall Double.IsFinite lags.Estimate.Fit.Coefficients) ->
        Tally.unfitted "its coefficients are not finite"
    | Attempt.Fitted { Lags = Some lags; IsConverged = isConverged } ->
        let window, (ties, zeros) = lags.Window.Own, lags.Estimate.TiesAndZeros()
        let estimate = window.RawCoefficients lags.Estimate.Fit.Coefficients

        Tally.ofFit
            [| Core.Recovery.MeanSquaredError(truth, estimate)
               Core.Recovery.Aggregation(truth, window.RawCoefficients ties)
               Core.Recovery.Selection(truth, zeros)
               Core.Recovery.PredictionError(window.Design, truth, estimate)
               Core.Recovery.EstimationError(truth, estimate) |]
            isConverged

let private training (study: Study) (truth: float[]) (design: Core.LagDesign) (intercept: bool) : Training =
    let window = Core.SlidingWindow(design, Windows.scaling study.Standardize).Cut(0, design.Rows, intercept)
    let scales = window.Scales

    { Windows = [| window |]
      Sample = Core.Pooling.Join([| window |], 0, false)
      Truth = Some(truth |> Array.mapi (fun column value -> value * scales[column] / Array.last scales)) }

/// A drawn sample has lags, but no dates and nothing to forecast.
let private originOf
    (study: Study)
    (experiment: Experiment)
    (cancel: CancellationToken)
    (design: Core.LagDesign)
    : Origin =
    let truth, ownLags = experiment.Process.Coefficients(), experiment.Process.Own.Length
    let plain, centred = lazy (training study truth design false), lazy (training study truth design true)

    let lags (shape: LagShape) =
        if shape.Columns.LeastOwnLags > ownLags then
            Error $"it needs {shape.Columns.LeastOwnLags} of the target's own lags, but the design has {ownLags}"
        elif
            { shape with
                Intercept = false
                Pooled = false
                Allowed = None
                Columns.LeastOwnLags = 0 }
            <> LagShape.declared
        then
            Error "a simulation's designs fix its columns and rows, so it takes no key that changes them"
        else
            let sample = if shape.Intercept then centred.Value else plain.Value

            Ok
                { Target = "y"
                  Blocks = experiment.Blocks
                  Training = sample
                  Own = sample.Windows[0]
                  Next = None
                  Completed = None }

    { Target = 0
      Period = design.Rows + 1
      Day = design.Rows
      KnownThrough = design.Rows
      Rolling = None
      Known = lazy (invalidOp "a simulation has no dated series")
      Lags = lags
      Cancel = cancel }

/// One tally for each of the experiment's models. A replication's sample depends only on the seed, the sample size and
/// its own number, so designs share their random numbers and no result depends on what else the study holds.
let run
    (study: Study)
    (simulation: Simulation)
    (experiment: Experiment)
    (cancellation: CancellationToken)
    (numbers: int seq)
    : Tally list =
    let truth = experiment.Process.Coefficients()
    let models = ModelSet(study, experiment.Models, (fun _ _ -> Experiment.automaticCap experiment), false)

    let draw (number: int) =
        let random = Core.SeededRandom(int64 simulation.Seed, int64 experiment.Size, int64 number)
        originOf study experiment cancellation (experiment.Process.Draw(random, experiment.Size, simulation.BurnIn)), ()

    models.Over(Seq.map draw numbers)
    |> Seq.map (fun (_, _, attempts) -> [ for attempt in attempts -> score truth attempt ])
    |> Seq.reduce (List.map2 Tally.merge)
