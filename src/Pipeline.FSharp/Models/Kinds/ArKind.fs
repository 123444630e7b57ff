/// An autoregression.
module internal StarTime.ArKind

let order: Key<int> =
    Key.create "order" Codec.whole 1 "the number of own lags"
    |> Key.checkedBy (Check.within 1 Limits.lags)

let private estimator (setup: LagSetup) : Estimator =
    LeastSquares.onMeans setup (fun block ->
        LeastSquares.singleLags (if block.IsTarget then Model.get order setup.Model else block.Tree.Lags))

let kind: ModelKind =
    { Linear.kind "ar" [ Key.any order ] estimator with
        Traits =
            fun model ->
                { LagKeys.traits model with
                    IsBenchmark = true
                    OwnLags = Model.get order model } }

/// Named "ar1", "ar2" and so on.
let ofOrder (lags: int) : Model =
    { Model.set order lags (ModelKind.model kind) with Name = "ar" + string lags }
