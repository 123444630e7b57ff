/// A regression on the means of each variable's latest lags.
module internal StarTime.HarKind

let periods: Key<int list> =
    Key.create "periods" (Codec.list Codec.whole) [ 1; 5; 20 ] "the lengths of the means"
    |> Key.checkedBy Check.rising

let private estimator (setup: LagSetup) : Estimator =
    LeastSquares.onMeans setup (fun block ->
        if block.IsKnownAhead then
            LeastSquares.singleLags block.Tree.Lags
        else
            Model.get periods setup.Model
            |> List.map (fun period -> 0, min period block.Tree.Lags)
            |> List.distinct)

let private traits (model: Model) : Traits =
    { LagKeys.traits model with
        IsBenchmark = true
        OwnLags = List.fold max 0 (Model.get periods model)
        Grouping = Model.get periods model }

let kind: ModelKind = { Linear.kind "har" [ Key.any periods ] estimator with Traits = traits }
