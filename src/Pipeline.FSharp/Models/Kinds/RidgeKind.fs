/// Ridge regression on the lag columns.
module internal StarTime.RidgeKind

/// Ridge drops nothing, so a cap on its count of coefficients would admit all its fits or none.
let private estimator (setup: LagSetup) : Estimator =
    Tuning.onPath
        setup
        (Tuning.coreOptions infinity (Model.set Tuning.cap None setup.Model))
        (Core.PathSearch.OfRidge())

let private idle (model: Model) (study: Study) : string list =
    [ yield! Tuning.idleWeights model study
      if (Model.get Tuning.cap model).IsSome then
          model.Name + " drops no lag, so cap does not apply to it" ]

let kind: ModelKind =
    { Linear.kind "ridge" (Tuning.keys Tuning.lambda) estimator with
        Check = Tuning.check 1
        Traits = fun model -> { Tuning.traits model with IdleSettings = idle model } }
