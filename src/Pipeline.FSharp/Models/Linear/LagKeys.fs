namespace StarTime

/// What is done about indicators that are not out yet for the whole of the period being forecast.
[<RequireQualifiedAccess>]
type RaggedEdge =
    /// Each one's lags count back from its latest value.
    | Shift
    /// Each is forecast to the end of the period.
    | Complete

/// The keys by which a kind on lags says which columns and rows it wants.
module internal LagKeys =
    let edges: Codec<RaggedEdge> = Codec.choice [ "shift", RaggedEdge.Shift; "complete", RaggedEdge.Complete ]

    let edge: Key<RaggedEdge> =
        Key.create "edge" edges RaggedEdge.Shift "what is done about indicators that are not out yet"
        |> Key.whenSet

    let span: Key<bool> =
        Key.create "span" Codec.flag false "whether indicators are summed over a period" |> Key.whenSet

    let cover: Key<int option> =
        Key.optional "cover" Codec.whole "how many of the target's periods each indicator's lags cover"
        |> Key.checkedBy (Check.some (Check.within 1 1000))

    let ownLags: Key<int option> =
        Key.optional "own_lags" Codec.whole "the number of the target's lags in this model"
        |> Key.checkedBy (Check.some (Check.within 0 Limits.lags))

    let ownWeight: Key<float option> =
        Key.optional "own_weight" Codec.number "the target's weight in this model"
        |> Key.checkedBy (Check.some Check.notNegative)

    let halfLife: Key<float option> =
        Key.optional "half_life" Codec.number "the periods in which a row's weight halves"
        |> Key.checkedBy (Check.some (Check.number "above 0" (fun periods -> periods > 0.0)))

    let trim: Key<float option> =
        Key.optional "trim" Codec.number "the interquartile ranges beyond which an outcome is not trained on"
        |> Key.checkedBy (Check.some (Check.number "1 or more" (fun ranges -> ranges >= 1.0)))

    /// Those that choose columns and rows, without weighing them.
    let unweighted: AnyKey list = [ Key.any edge; Key.any span; Key.any cover; Key.any ownLags; Key.any trim ]

    let all: AnyKey list = unweighted @ [ Key.any halfLife ]

    let shapeOf (traits: Traits) (model: Model) : LagShape =
        { Columns =
            { LeastOwnLags = traits.OwnLags
              OwnLags = Model.get ownLags model
              OwnWeight = Model.get ownWeight model
              Cover = Model.get cover model
              Span = Model.get span model }
          Completes = Model.get edge model = RaggedEdge.Complete
          Trim = Model.get trim model
          HalfLife = Model.get halfLife model
          Intercept = model.Intercept
          Pooled = model.Pooled
          Allowed = if traits.IsBenchmark then Some(defaultArg model.Predictors []) else model.Predictors }

    let traits (model: Model) : Traits =
        { Traits.none with
            HasCoefficients = true
            Completes = Model.get edge model = RaggedEdge.Complete
            Trim = Model.get trim model }
