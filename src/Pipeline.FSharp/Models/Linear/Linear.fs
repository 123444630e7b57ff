namespace StarTime

open System
open System.Threading

/// From a training window to coefficients.
type internal Estimator = CancellationToken -> Training -> Attempt<LagEstimate>

/// What an estimator is set up with, once for each layout of columns.
[<NoComparison; NoEquality>]
type internal LagSetup =
    {
        Context: ModelContext
        Columns: ModelColumns
        /// Equal for models that are handed the same windows and use the same columns of them.
        Sample: obj
    }

    member this.Model: Model = this.Context.Model

    member this.AutomaticCap: float = this.Context.AutomaticCap this.Columns.Used.Length

/// The kinds that are coefficients on lags. They share sliding windows, and a pool is fitted once for all its targets.
module internal Linear =
    let shapeOf (context: ModelContext) : LagShape = LagKeys.shapeOf context.Traits context.Model

    /// An estimate that was not chosen from a grid.
    let estimate (fit: Core.TunedFit) : LagEstimate =
        { Fit = fit
          Forecast = fun window row -> window.Forecast(fit.Coefficients, row)
          Penalties = []
          Grid = fun () -> []
          TiesAndZeros = fun () -> fit.Coefficients, fit.Coefficients }

    let constants (window: LagWindow) : string list =
        let constant = window.Own.Constant

        [ if Array.contains true constant then
              let mutable first = 0

              for block in window.Blocks do
                  // The dummies of a pool include the days on which only other markets trade.
                  if
                      Array.IndexOf(constant, true, first, block.Tree.Lags) >= 0
                      && not (block.IsKnownAhead && Array.IndexOf(constant, false, first, block.Tree.Lags) >= 0)
                  then
                      block.Name + " is constant in a training window, where it can explain nothing"

                  first <- first + block.Tree.Lags

              if Array.last constant && not (window.Blocks |> List.exists _.IsTarget) then
                  window.Target + " is constant in a training window, where it can explain nothing" ]

    let private warnings (model: Model) (window: LagWindow) (fit: Core.TunedFit) : string list =
        [ yield! constants window
          if fit.RefinedToNothing then
              model.Name
              + ": refinement left the ADMM only the empty model; the exact solver would keep the first grid"
          if not (isNull fit.Grid) && fit.Grid.IsOutOfScale then
              model.Name
              + ": the ADMM stops far from the optimum on data of this size; standardize them, or use the exact solver" ]

    /// The forecast from the window's next row, which is NaN if there is none, with the rest of what a fit says.
    let forecasting (window: LagWindow) (forecast: float[] -> float) (describe: float -> Fitted) : Attempt<Fitted> =
        match window.Next |> Option.map (_.Values >> forecast) with
        | Some mean when not (Double.IsFinite mean) -> Attempt.Failed "the forecast is not finite"
        | mean -> Attempt.Fitted(describe (defaultArg mean nan))

    let private explain (origin: Origin) (shape: LagShape) (window: LagWindow) (estimate: LagEstimate) : Explanation =
        let plain = LagExplanation.ofCoefficients shape window estimate

        match window.Completed with
        | Some groups -> CompletedNews.explain origin.Known.Value.Panel origin.Target window estimate groups plain
        | None -> plain

    let fitted
        (context: ModelContext)
        (origin: Origin)
        (shape: LagShape)
        (window: LagWindow)
        (usable: Block list)
        (estimate: LagEstimate)
        : Attempt<Fitted> =
        let fit = estimate.Fit

        forecasting window (estimate.Forecast window.Own) (fun mean ->
            { Mean = mean
              Variance = lazy (window.Own.ResidualVariance fit.Coefficients)
              IsConverged = fit.Status <> Core.FitStatus.IterationLimit
              Columns = [ "lambda1", fit.Lambda1; "lambda2", fit.Lambda2 ]
              Warnings = warnings context.Model window fit
              Explanation = Some(explain origin shape window estimate)
              Lags =
                Some
                    { Window = window
                      Estimate = estimate
                      Usable = usable
                      Selects = context.Traits.Selects }
              Publisher = None })

    /// Hands each origin's window to a function, which is made anew when the columns change.
    let onWindows
        (context: ModelContext)
        (shape: LagShape)
        (create: LagSetup -> Origin -> LagWindow -> Attempt<Fitted>)
        : Origin -> Attempt<Fitted> =
        let model = context.Model
        let current: (Block list * (Origin -> LagWindow -> Attempt<Fitted>)) option ref = ref None

        let setUp (blocks: Block list) =
            let columns = ModelColumns(Traits.allows context.Traits model, blocks)

            let layout =
                [ for block in blocks ->
                      (if block.IsTarget then "" else block.Name),
                      block.Tree.Lags,
                      [ for level in block.Tree.Levels -> level.Count ] ]

            if columns.Used.Length = 0 then
                fun _ _ -> Attempt.Skipped "it has no lags to fit"
            else
                create
                    { Context = context
                      Columns = columns
                      Sample = (shape, model.Predictors, layout) }

        fun origin ->
            match origin.Lags shape with
            | Error reason -> Attempt.Skipped reason
            | Ok window ->
                if not (current.Value |> Option.exists (fun (blocks, _) -> Blocks.areAlike blocks window.Blocks)) then
                    current.Value <- Some(window.Blocks, setUp window.Blocks)

                snd current.Value.Value origin window

    let prepare (shape: LagShape) (create: LagSetup -> Estimator) (context: ModelContext) : Origin -> Attempt<Fitted> =
        onWindows context shape (fun setup ->
            let estimator, usable = create setup, List.map snd setup.Columns.Blocks
            let last: (Training * Attempt<LagEstimate>) option ref = ref None

            fun origin window ->
                if
                    not (
                        last.Value
                        |> Option.exists (fun (training, _) -> obj.ReferenceEquals(training, window.Training))
                    )
                then
                    last.Value <-
                        Some(window.Training, Attempt.guarded (fun () -> estimator origin.Cancel window.Training))

                snd last.Value.Value |> Attempt.bind (fitted context origin shape window usable))

    /// A kind with these keys of its own, which estimates its coefficients in this way.
    let kind (name: string) (own: AnyKey list) (create: LagSetup -> Estimator) : ModelKind =
        { ModelKind.create
              name
              (own @ LagKeys.all)
              (Method.Fits(fun context -> prepare (shapeOf context) create context)) with
            Traits = LagKeys.traits }
