/// StarTime fuses and drops lags along their trees.
module internal StarTime.StarTimeKind

let kind: ModelKind =
    { Linear.kind "startime" (Penalised.keys true Tuning.lambda1 Tuning.lambda2) (Penalised.estimator true) with
        Check = Penalised.check 2
        Traits =
            fun model ->
                { Tuning.traits model with
                    Selects = true
                    GridCells = Tuning.gridCells 2 model } }

let post: Model = { ModelKind.model kind with Name = "post" }

let simple: Model = { Model.set Penalised.post false post with Name = "simple" }
