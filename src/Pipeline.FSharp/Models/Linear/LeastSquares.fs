/// Least squares on means of lags.
module internal StarTime.LeastSquares

/// Fits unless the parameters, with any intercept, leave no row over.
let ifRoom (model: Model) (parameters: int) (training: Training) (fit: unit -> Core.TunedFit) : Attempt<LagEstimate> =
    let needed = parameters + (if model.Intercept then training.Windows.Length else 0)
    let rows = training.Sample.Loss.Rows

    if needed < rows then
        Attempt.Fitted(Linear.estimate (fit ()))
    else
        Attempt.Skipped $"least squares needs more rows than coefficients, but there are {rows} rows for {needed}"

/// Least squares on the means of each variable's latest lags, as (lags skipped, lags averaged).
let onMeans (setup: LagSetup) (means: Block -> (int * int) list) : Estimator =
    let spans =
        [| for first, block in setup.Columns.Blocks do
               for skipped, lags in means block -> first + skipped, lags |]

    let even = spans |> Array.map (fun (first, lags) -> Core.ColumnMix.Mean(first, lags))

    fun _ training ->
        ifRoom setup.Model spans.Length training (fun () ->
            let mixes =
                match training.Windows with
                | [| window |] -> spans |> Array.map (fun (first, lags) -> window.RawMean(first, lags))
                | _ -> even

            let loss = training.Sample.Loss
            let coefficients = Core.ColumnMix.Expand(mixes, loss.Combine(mixes).LeastSquares(), loss.Columns)
            Core.TunedFit.Untuned(coefficients, Core.FitStatus.Optimal))

let singleLags (count: int) : (int * int) list = List.init count (fun lag -> lag, 1)
