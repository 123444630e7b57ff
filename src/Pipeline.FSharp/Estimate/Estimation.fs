namespace StarTime

open System
open System.Collections.Generic
open System.Threading

[<NoComparison; NoEquality>]
type internal Training = { Windows: Core.StandardWindow[]; Sample: Core.Sample; Truth: float[] option }

[<NoComparison; NoEquality>]
type internal Estimate = { Fit: Core.TunedFit; Forecast: Core.StandardWindow -> float[] -> float }

[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Attempt<'Fitted> =
    | Fitted of 'Fitted
    | Skipped of reason: string
    | Failed of reason: string

module internal Estimation =
    type private Estimator = CancellationToken -> Training -> Attempt<Estimate>

    let ownLags (declared: int) (model: Model) : int =
        match model.Kind with
        | Kind.Ar order -> max declared order
        | Kind.Har periods -> max declared (List.max periods)
        | Kind.RandomWalk -> max declared 1
        | _ -> declared

    let selects (model: Model) : bool =
        model.Kind.IsStarTime || model.Kind.IsLasso || model.Kind.IsSgLasso

    let private linear (fit: Core.TunedFit) : Attempt<Estimate> =
        Attempt.Fitted
            { Fit = fit
              Forecast = fun window row -> window.Forecast(fit.Coefficients, row) }

    let private truthFor (tuning: Tuning) (columns: ModelColumns) (training: Training) : float[] =
        match tuning.Criterion, training.Truth with
        | Criterion.Oracle, Some truth -> Array.map (Array.get truth) columns.Used
        | _ -> null

    /// Fits unless the parameters, with any intercept, leave no row over.
    let private ifRoom
        (model: Model)
        (parameters: int)
        (training: Training)
        (fit: unit -> Core.TunedFit)
        : Attempt<Estimate> =
        let needed = parameters + (if model.Intercept then training.Windows.Length else 0)
        let rows = training.Sample.Loss.Rows

        if needed < rows then
            linear (fit ())
        else
            Attempt.Skipped $"least squares needs more rows than coefficients, but there are {rows} rows for {needed}"

    /// Least squares on the means of each variable's latest lags, as (lags skipped, lags averaged).
    let private onMeans (model: Model) (columns: ModelColumns) (means: Block -> (int * int) list) : Estimator =
        let spans =
            [| for first, block in columns.Blocks do
                   for skipped, lags in means block -> first + skipped, lags |]

        let even = spans |> Array.map (fun (first, lags) -> Core.ColumnMix.Mean(first, lags))

        fun _ training ->
            ifRoom model spans.Length training (fun () ->
                let mixes =
                    match training.Windows with
                    | [| window |] -> spans |> Array.map (fun (first, lags) -> window.RawMean(first, lags))
                    | _ -> even

                let loss = training.Sample.Loss
                let coefficients = Core.ColumnMix.Expand(mixes, loss.Combine(mixes).LeastSquares(), loss.Columns)
                Core.TunedFit.Untuned(coefficients, Core.FitStatus.Optimal))

    let private singleLags (count: int) : (int * int) list = List.init count (fun lag -> lag, 1)

    /// With an intercept it is the random walk with drift.
    let private randomWalk (model: Model) (columns: ModelColumns) : Estimator =
        let latest = columns.Blocks |> List.find (snd >> _.IsTarget) |> fst

        fun _ training ->
            let fit = Core.TunedFit.Untuned(training.Windows[0].Copying latest, Core.FitStatus.Optimal)

            let forecast (window: Core.StandardWindow) (row: float[]) =
                if model.Intercept then window.Forecast(window.Copying latest, row) else row[latest]

            Attempt.Fitted { Fit = fit; Forecast = forecast }

    let private midas (model: Model) (columns: ModelColumns) (weights: MidasWeights) (start: float list) : Estimator =
        let polynomial =
            if weights = MidasWeights.Beta then
                Core.LagPolynomial.Beta
            else
                Core.LagPolynomial.ExpAlmon

        let start = if start.IsEmpty then Core.LagPolynomials.UsualStart polynomial else List.toArray start
        let blocks = columns.Polynomials

        let parameters =
            blocks
            |> Array.sumBy (fun block -> if block.Restricted then min block.Lags start.Length else block.Lags)

        fun _ training ->
            ifRoom model parameters training (fun () ->
                let fit = Core.RestrictedMidas.Fit((columns.Narrow training.Sample).Loss, blocks, polynomial, start)
                let status = if fit.Converged then Core.FitStatus.Converged else Core.FitStatus.IterationLimit
                columns.Widen(Core.TunedFit.Untuned(fit.Coefficients, status)))

    let private onPath
        (columns: ModelColumns)
        (automaticCap: float)
        (tuning: Tuning)
        (search: Core.PathSearch)
        : Estimator =
        let options = Settings.tuning automaticCap tuning

        fun _ training ->
            search.Choose(columns.Narrow training.Sample, options, truthFor tuning columns training)
            |> columns.Widen
            |> linear

    /// The function sees one target's next row, so it is called once for each forecast.
    let private scripted (columns: ModelColumns) (apply: TrainingWindow -> OwnFit) : Estimator =
        fun _ training ->
            let used (window: Core.StandardWindow) (row: float[]) =
                Array.map (Array.get (window.Standardised row)) columns.Used

            let rows =
                [| for window in training.Windows do
                       for row in window.First .. window.First + window.Rows - 1 -> window, row |]

            let fit (window: Core.StandardWindow) (next: float[]) =
                apply
                    { Columns = columns.Names
                      X = rows |> Array.map (fun (window, row) -> used window (window.Design.Row row))
                      Y = rows |> Array.map (fun (window, row) -> window.StandardisedOutcome row)
                      Next = used window next }

            let window, last = Array.last rows

            let coefficients =
                match (fit window (window.Design.Row last)).Coefficients with
                | null
                | [||] -> Core.TunedFit.Untuned([||], Core.FitStatus.Converged)
                | given when given.Length = columns.Used.Length ->
                    columns.Widen(Core.TunedFit.Untuned(given, Core.FitStatus.Converged))
                | given -> invalidOp $"it returned {given.Length} coefficients for {columns.Used.Length} columns"

            Attempt.Fitted
                { Fit = coefficients
                  Forecast = fun window row -> window.Restored (fit window row).Forecast }

    let create
        (firstRows: int)
        (models: (Model * Block list) list)
        : (CancellationToken -> Training -> Attempt<Estimate>) list =
        let searches = Dictionary<_, ModelColumns * Core.PenaltySearch>(HashIdentity.Structural)

        let estimator (model: Model, blocks: Block list) : Estimator =
            let columns = ModelColumns(model, blocks)
            let automaticCap = Core.FitOptions.AutomaticCap(firstRows, columns.Used.Length)

            match model.Kind with
            | _ when columns.Used.Length = 0 -> fun _ _ -> Attempt.Skipped "it has no lags to fit"
            | Kind.StarTime settings
            | Kind.Lasso settings ->
                let options = Settings.penalised automaticCap settings

                let key =
                    model.Kind.IsLasso, Settings.gridOf settings, (model.Predictors, model.Intercept, model.Pooled)

                if not (searches.ContainsKey key) then
                    let forest = Core.Forest [| for _, block in columns.Blocks -> block.Tree |]
                    searches[key] <- columns, Core.PenaltySearch(forest, options, model.Kind.IsLasso)

                let shared, search = searches[key]

                fun cancellation training ->
                    search.Choose(
                        shared.Narrow training.Sample,
                        options,
                        cancellation,
                        truthFor settings.Tuning shared training
                    )
                    |> shared.Widen
                    |> linear
            // Ridge drops nothing, so a cap on its count of coefficients would admit all its fits or none.
            | Kind.Ridge tuning -> onPath columns infinity { tuning with Cap = None } (Core.PathSearch.OfRidge())
            | Kind.SgLasso(mix, degree, tuning) ->
                onPath columns automaticCap tuning (Core.PathSearch.OfMidasMl(columns.Polynomials, mix, degree))
            | Kind.Midas(weights, start) -> midas model columns weights start
            | Kind.Ols -> onMeans model columns (fun block -> singleLags block.Tree.Lags)
            | Kind.Ar order ->
                onMeans model columns (fun block -> singleLags (if block.IsTarget then order else block.Tree.Lags))
            | Kind.Har periods ->
                onMeans model columns (fun block ->
                    periods |> List.map (fun period -> 0, min period block.Tree.Lags) |> List.distinct)
            | Kind.RandomWalk -> randomWalk model columns
            | Kind.Own own -> scripted columns own.Apply
            | Kind.Combination _ -> invalidArg (nameof models) "A combination is made from forecasts, not fitted."

        let guarded (fit: Estimator) : Estimator =
            fun cancellation training ->
                try
                    fit cancellation training
                with failure when not (failure :? OperationCanceledException || failure :? OutOfMemoryException) ->
                    Attempt.Failed failure.Message

        List.map (estimator >> guarded) models
