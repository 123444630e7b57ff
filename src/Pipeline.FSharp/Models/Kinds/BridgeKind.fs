/// The mean of one bridge equation for each indicator: the target on that indicator's sum over the period, once it is
/// forecast to the period's end. Own lags and dummies are in every equation.
module internal StarTime.BridgeKind

let private estimator (setup: LagSetup) : Estimator =
    let blocks =
        setup.Columns.Polynomials
        |> Array.map2
            (fun (_, block: Block) (lags: Core.LagBlock) ->
                Core.LagBlock(lags.First, lags.Lags, lags.Restricted && not block.IsTarget))
            (List.toArray setup.Columns.Blocks)

    let parameters = 1 + (blocks |> Array.sumBy (fun block -> if block.Restricted then 0 else block.Lags))

    fun _ training ->
        LeastSquares.ifRoom setup.Model parameters training (fun () ->
            let coefficients = Core.Bridge.Coefficients((setup.Columns.Narrow training.Sample).Loss, blocks)
            setup.Columns.Widen(Core.TunedFit.Untuned(coefficients, Core.FitStatus.Optimal)))

let private keys: AnyKey list =
    [ Key.any (Key.create "edge" LagKeys.edges RaggedEdge.Complete LagKeys.edge.Help)
      Key.any (Key.create "span" Codec.flag true LagKeys.span.Help)
      Key.any (Key.defaulting (Some 1) LagKeys.cover)
      Key.any (Key.defaulting (Some 1) LagKeys.ownLags)
      Key.any LagKeys.trim
      Key.any LagKeys.halfLife ]

/// A bridge equation always has an intercept. That of a plain sum needs no span.
let private prepare (context: ModelContext) : Origin -> Attempt<Fitted> =
    let context = { context with Model = { context.Model with Intercept = true } }
    let shape = Linear.shapeOf context
    let asDeclared = Linear.prepare shape estimator context
    let flat = Linear.prepare { shape with LagShape.Columns.Span = false } estimator context

    fun origin ->
        if
            shape.Columns.Span
            && Aggregation.isPlainSum (LagShape.allows shape) origin.Known.Value origin.Target
        then
            flat origin
        else
            asDeclared origin

let kind: ModelKind =
    { ModelKind.create "bridge" keys (Method.Fits prepare) with
        Traits = LagKeys.traits }
