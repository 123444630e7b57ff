/// Least squares on every lag, which is unrestricted MIDAS.
module internal StarTime.OlsKind

let kind: ModelKind =
    Linear.kind "ols" [] (fun setup ->
        LeastSquares.onMeans setup (fun block -> LeastSquares.singleLags block.Tree.Lags))
