namespace StarTime

open System

/// A model as fitted for one target.
[<NoComparison; NoEquality>]
type internal Trained = { Estimate: Estimate; Window: Core.StandardWindow; Design: Design }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Trained =
    /// A fit with its forecast for a slot of its target.
    let forecast (slot: int) (attempt: Attempt<Trained>) : Attempt<Trained * float> =
        match attempt with
        | Attempt.Skipped reason -> Attempt.Skipped reason
        | Attempt.Failed reason -> Attempt.Failed reason
        | Attempt.Fitted trained ->
            match Alignment.rowOf trained.Design slot with
            | None -> Attempt.Skipped "some of its lags are missing"
            | Some row ->
                try
                    let value = trained.Estimate.Forecast trained.Window (trained.Design.Rows.Row row)

                    if Double.IsFinite value then
                        Attempt.Fitted(trained, value)
                    else
                        Attempt.Failed "the forecast is not finite"
                with failure when not (failure :? OperationCanceledException) ->
                    Attempt.Failed failure.Message

    /// The mean squared training residual, on the data's scale. Zero for a model without coefficients.
    let variance (trained: Trained) : float =
        match trained.Estimate.Fit.Coefficients with
        | [||] -> 0.0
        | coefficients -> trained.Window.ResidualVariance coefficients

    /// What the user should know about a fit. The words leave out the date, so that a run says each once.
    let warnings (model: Model) (trained: Trained) : string list =
        let constant = trained.Window.Constant

        [ if Array.contains true constant then
              let mutable first = 0

              for block in trained.Design.Blocks do
                  if Array.IndexOf(constant, true, first, block.Tree.Lags) >= 0 then
                      block.Name + " is constant in a training window, where it can explain nothing"

                  first <- first + block.Tree.Lags

              if
                  Array.last constant
                  && not (List.exists (fun (block: Block) -> block.IsTarget) trained.Design.Blocks)
              then
                  trained.Design.Target.Name + " is constant in a training window, where it can explain nothing"
          if trained.Estimate.Fit.RefinedToNothing then
              model.Name
              + ": refinement left the ADMM only the empty model; the exact solver would keep the first grid"
          if not (isNull trained.Estimate.Fit.Grid) && trained.Estimate.Fit.Grid.IsOutOfScale then
              model.Name
              + ": the ADMM stops far from the optimum on data of this size; standardize them, or use the exact solver" ]
