/// The cells of a model's grid, as `fit` lists them.
module internal StarTime.GridCells

let status (value: Core.FitStatus) : string =
    match value with
    | Core.FitStatus.Optimal -> "optimal"
    | Core.FitStatus.Converged -> "converged"
    | Core.FitStatus.IterationLimit -> "iteration-limit"
    | _ -> "skipped"

/// One row for each cell of a model's grid. The coefficients are put off, as they may need a refit.
let all (model: Model) (fit: Core.TunedFit) : (int * Core.Cell * int * (unit -> float[] option)) list =
    match model.Kind with
    | Kind.StarTime settings
    | Kind.Lasso settings ->
        let candidates = Core.GridCandidates(fit.Grid, Settings.penalised 1.0 settings)

        [ for index, cell in Array.indexed fit.Grid.Cells ->
              index,
              cell,
              (if settings.Post then cell.PostGroups else cell.Groups),
              fun () ->
                  if candidates.Groups index < 0 then
                      None
                  else
                      Some(fit.InDesign(candidates.Coefficients index)) ]
    | _ -> []
