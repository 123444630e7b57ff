/// The models of a study that names none.
module internal StarTime.UsualModels

/// The estimators that the paper compares, each in the designs that it was compared in.
let paper (solver: Solver) : Model list =
    let named (name: string) (designs: ForDesigns) (model: Model) = { model with Name = name; Designs = designs }
    let solved = Model.set Penalised.solver solver
    let oracle = solved >> Model.set Tuning.criterion Criterion.Oracle

    let lasso (size: int) =
        ModelKind.model LassoKind.kind |> Model.set Tuning.gridSize (Some size)

    [ oracle StarTimeKind.simple |> named "simple-oracle" ForDesigns.All
      solved StarTimeKind.simple
      oracle StarTimeKind.post |> named "post-oracle" ForDesigns.All
      solved StarTimeKind.post
      solved (lasso 10) |> named "lasso" ForDesigns.Autoregressions
      solved (lasso 10) |> Model.set Penalised.post true |> named "post-lasso" ForDesigns.Autoregressions
      ModelKind.model OlsKind.kind
      ModelKind.model RidgeKind.kind |> named "ridge" ForDesigns.Autoregressions
      lasso 100 |> named "lasso-path" ForDesigns.WithCovariates
      ModelKind.model MidasKind.kind |> named "midas" ForDesigns.WithCovariates ]

let ofStudy (isSimulation: bool) : Model list =
    if isSimulation then
        paper Solver.Admm
    else
        [ StarTimeKind.post; StarTimeKind.simple; ArKind.ofOrder 1 ]

/// Upgrades a simulation that was written before the key `designs`, when the paper's ten names stood for it.
let upgraded (study: Study) : Model list =
    let isUndivided =
        study.Simulation.IsSome && study.Models |> List.forall (fun model -> model.Designs = ForDesigns.All)

    let divided =
        if isUndivided then
            Map [ for model in paper Solver.Admm -> model.Name, model.Designs ]
        else
            Map.empty

    if
        divided.Keys
        |> Seq.forall (fun name -> study.Models |> List.exists (fun model -> model.Name = name))
    then
        [ for model in study.Models -> { model with Designs = defaultArg (divided.TryFind model.Name) model.Designs } ]
    else
        study.Models
