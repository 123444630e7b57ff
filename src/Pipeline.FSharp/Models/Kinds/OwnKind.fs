namespace StarTime

/// A standardised training window, as a script's own model sees it.
type TrainingWindow =
    {
        Columns: string[]
        /// One array a row, oldest first.
        X: float[][]
        Y: float[]
        /// The row to forecast from.
        Next: float[]
    }

/// What a script's own model returns, on the standardised scale. Coefficients may be empty.
type OwnFit = { Forecast: float; Coefficients: float[] }

/// A script's own model. Its function sees one target's next row, so it is called once for each forecast.
module internal OwnKind =
    let private fitTo (setup: LagSetup) (training: Training) : Core.StandardWindow -> float[] -> OwnFit =
        let own: Own<TrainingWindow -> OwnFit> =
            unbox (snd (unbox<string * obj> setup.Model.Settings[Model.ownFunction]))

        let used (window: Core.StandardWindow) (row: float[]) =
            Array.map (Array.get (window.Standardised row)) setup.Columns.Used

        let rows =
            [| for window in training.Windows do
                   for row in window.First .. window.First + window.Rows - 1 -> window, row |]

        fun window next ->
            own.Apply
                { Columns = setup.Columns.Names
                  X = rows |> Array.map (fun (window, row) -> used window (window.Design.Row row))
                  Y = rows |> Array.map (fun (window, row) -> window.StandardisedOutcome row)
                  Next = used window next }

    /// Without coefficients, its residuals and the parts of a change are found by forecasting from other rows.
    let private withoutCoefficients
        (shape: LagShape)
        (window: LagWindow)
        (forecast: float[] -> float)
        (mean: float)
        : Fitted =
        let own = window.Own

        let squaredResidual (row: int) =
            Core.Losses.Squared(own.Design.Outcome(own.First + row), forecast (own.Design.Row(own.First + row)))

        { Fitted.plain mean (lazy (Core.Losses.Mean(System.ReadOnlySpan(Array.init own.Rows squaredResidual)))) with
            Warnings = Linear.constants window
            Explanation =
                Some
                    { Contributions = fun () -> []
                      Due = fun () -> []
                      Update = LagExplanation.update shape window forecast (LagExplanation.stepwise window forecast) } }

    let private prepare (context: ModelContext) : Origin -> Attempt<Fitted> =
        let shape = Linear.shapeOf context

        Linear.onWindows context shape (fun setup origin window ->
            let fit, columns = fitTo setup window.Training, setup.Columns
            let forecast (own: Core.StandardWindow) (row: float[]) = own.Restored (fit own row).Forecast
            let last = Array.last window.Training.Windows

            match (fit last (last.Design.Row(last.First + last.Rows - 1))).Coefficients with
            | null
            | [||] ->
                Linear.forecasting
                    window
                    (forecast window.Own)
                    (withoutCoefficients shape window (forecast window.Own))
            | given when given.Length = columns.Used.Length ->
                { Linear.estimate (columns.Widen(Core.TunedFit.Untuned(given, Core.FitStatus.Converged))) with
                    Forecast = forecast }
                |> Linear.fitted context origin shape window (List.map snd columns.Blocks)
            | given -> Attempt.Failed $"it returned {given.Length} coefficients for {columns.Used.Length} columns")

    let kind: ModelKind =
        { ModelKind.create "own" LagKeys.unweighted (Method.Fits prepare) with
            Traits = LagKeys.traits }

    let create (name: string) (fit: TrainingWindow -> OwnFit) : Model =
        let usual = ModelKind.model kind

        { usual with
            Name = name
            Settings = usual.Settings.Add(Model.ownFunction, (name, box { Label = name; Apply = fit })) }
