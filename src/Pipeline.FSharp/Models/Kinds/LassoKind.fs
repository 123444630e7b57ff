/// The lasso on the lag columns.
module internal StarTime.LassoKind

let private noFusion: Key<float list> =
    Tuning.lambda1
    |> Key.checkedBy (Check.each (Check.number "0 for a lasso, whose penalty is lambda" ((=) 0.0)))
    |> Key.whenSet

let kind: ModelKind =
    { Linear.kind "lasso" (Penalised.keys false noFusion Tuning.lambda) (Penalised.estimator false) with
        Check = Penalised.check 1
        Traits = fun model -> { Tuning.traits model with Selects = true } }
