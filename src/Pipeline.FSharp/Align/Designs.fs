namespace StarTime

open System.Collections.Concurrent

/// What tells one design of a target from another. `Weekdays` has a bit for each day that weekday dummies tell apart.
type internal DesignKey = { Edge: Edge; Columns: LagColumns; Weekdays: int }

/// The designs that one view of the data gives under one timing. Threads may share it. It keeps about `capacity` of
/// them, since neighbouring units share designs and memory must stay flat as targets grow.
[<Sealed>]
type internal Designs(known: Known, timing: Timing, capacity: int) =
    let panel, study = known.Panel, known.Panel.Study
    let built = ConcurrentDictionary<int * DesignKey * bool, Lazy<Design>>(HashIdentity.Structural)
    let predictors = List.toArray panel.Predictors
    let isPatchy = predictors |> Array.map (Panel.isPatchy panel)

    let hasWeekdays = predictors |> Array.exists (fun predictor -> predictor.Feed = Feed.Seasons Season.Weekday)

    // The targets of a pool share their coefficients, so a column must be the same day for all of them.
    let weekdaysOfAll = lazy (known.Targets |> Array.fold (fun days one -> days ||| one.Value.Calendar.TradingDays) 0)

    let isEmpty (series: Regular) : bool = series.First = series.Days.Length

    member _.Known: Known = known

    member _.Timing: Timing = timing

    /// Whether a predictor's missing values are estimated for a model, which can only be done origin by origin.
    member _.IsEstimated(predictor: int, completes: bool) : bool =
        isPatchy[predictor] || (completes && Panel.isIndicator panel predictors[predictor])

    member _.HasPatchy: bool = Array.contains true isPatchy

    /// The edge and columns that a target is forecast from. An error says which series has no value yet.
    member this.KeyOf(target: int, shape: LagShape) : Result<DesignKey, string> =
        let series, all = Known.target known target, known.Predictors target |> Array.map _.Value

        let offset (index: int) (own: Regular list) =
            let isPooled = shape.Pooled && panel.Targets |> Array.exists (fun other -> other.Series = own.Head.Name)

            if
                (shape.Completes && Panel.isIndicator panel predictors[index])
                || (timing.IsRagged && isEmpty own.Head)
            then
                Offset.Back 0
            else
                let block = Blocks.ofPredictor study series shape.Columns predictors[index] own
                Edge.offset series timing isPooled predictors[index] own.Head block.Tree.Lags

        let needed =
            series
            :: [ for index, own in Array.indexed all do
                     if not (this.IsEstimated(index, shape.Completes)) then
                         own.Head ]

        match List.tryFind isEmpty needed with
        | Some empty when timing.IsRagged -> Error(empty.Name + " has no value yet")
        | _ ->
            let lags = Blocks.own known target shape.Columns |> Option.fold (fun _ block -> block.Tree.Lags) 0

            Ok
                { Edge =
                    { Predictors = List.ofArray (Array.mapi offset all)
                      Own = Edge.ahead series timing }
                  Columns = { shape.Columns with LeastOwnLags = 0; OwnLags = Some lags }
                  Weekdays =
                    if not hasWeekdays then 0
                    elif shape.Pooled then weekdaysOfAll.Value
                    else series.Calendar.TradingDays }

    /// A design on the predictors that `seriesOf` gives series for, trained on the slots from `from` on.
    member _.Build
        (rules: Study, target: int, key: DesignKey, from: int, seriesOf: int -> Regular list option)
        : Design =
        let series = Known.target known target
        let span = if study.MeanOverHorizon then key.Edge.Own else 1

        let beyond =
            match timing with
            | Timing.AtHorizon(_, beyond) -> beyond
            | Timing.Ragged _ -> key.Edge.Own

        let regressor (predictor: Predictor) (offset: Offset) (given: Regular list) =
            let own =
                if Panel.isDummy predictor then
                    Dummies.create predictor series key.Weekdays span beyond
                elif
                    predictor.Variable.KnownAhead
                    && span > 1
                    && not (Frequency.isFaster given.Head.Frequency series.Frequency)
                then
                    List.map (Regular.onPeriodsOf series beyond >> Regular.averagedOver span) given
                else
                    given

            let block = Blocks.ofPredictor study series key.Columns predictor own

            { Block = block
              Series = own |> List.map (Regular.summedOver block.Span)
              Offset = offset
              IsReady = Panel.hasReadyColumns predictor }

        let regressors =
            [ for index, offset in List.indexed key.Edge.Predictors do
                  for own in Option.toList (seriesOf index) do
                      regressor predictors[index] offset own
              for block in Option.toList (Blocks.own known target key.Columns) do
                  { Block = block
                    Series = [ series ]
                    Offset = Offset.Back key.Edge.Own
                    IsReady = false } ]

        Alignment.design rules series regressors (span, from, beyond)

    /// The design on the predictors that are not estimated.
    member this.Of(target: int, key: DesignKey, completes: bool) : Design =
        if built.Count > capacity then
            built.Clear()

        let seriesOf (index: int) =
            if this.IsEstimated(index, completes) then
                None
            else
                Some (known.Predictors target).[index].Value

        built.GetOrAdd((target, key, completes), lazy (this.Build(study, target, key, 0, seriesOf))).Value

    member private this.Plain(target: int, completes: bool) : Result<Design, string> =
        this.KeyOf(target, { LagShape.declared with Completes = completes })
        |> Result.map (fun key -> this.Of(target, key, completes))

    /// The design with the columns that the study declares, less the predictors whose gaps are estimated.
    member this.Declared(target: int) : Result<Design, string> = this.Plain(target, false)

    /// The design that has a row wherever some model of the study may.
    member this.Widest(target: int) : Result<Design, string> = this.Plain(target, panel.IsCompleted)

    /// The first slot that is trained on when the periods up to a day are known.
    member this.Start(target: int, knownThrough: Day, completes: bool) : int =
        known.Predictors target
        |> Seq.indexed
        |> Seq.filter (fun (index, _) -> this.IsEstimated(index, completes))
        |> Seq.map (fun (_, series) -> series.Value.Head)
        |> Coverage.start (Known.target known target) knownThrough

    /// How many rows of the widest design can be trained on when the periods up to a day are known.
    member this.RowsKnown(target: int, widest: Design, knownThrough: Day) : int =
        let start =
            if this.HasPatchy || panel.IsCompleted then
                this.Start(target, knownThrough, panel.IsCompleted)
            else
                0

        Design.knownRows widest knownThrough
        - (if start = 0 then 0 else Design.knownRows widest (Regular.endOf widest.Target (start - 1)))

    /// The design whose rows stand for a target's sample: the declared one, unless that has lost half of them and
    /// some model does without.
    member this.Frame(target: int) : Result<Design, string> =
        match this.Declared target, this.Widest target with
        | Ok declared, Ok widest when 2 * declared.Training.Rows >= widest.Training.Rows -> Ok declared
        | _, widest -> widest

    /// The view without what the edge leaves out when a slot is forecast on a day.
    member _.KnownAt(target: int, slot: int, day: Day, knownThrough: Day) : Known =
        let series = Known.target known target

        // Until a later value comes, a gap cannot be told from the end of the series.
        let heard (own: Regular) =
            match System.Array.FindLastIndex(own.Levels, System.Predicate System.Double.IsFinite) with
            | last when last >= 0 && last < own.Ends.Length - 1 -> Regular.through own.Ends[last] own
            | _ -> own

        let cut (predictor: Predictor) (own: Regular) =
            if own.Days.Length = 0 then
                own
            else
                let offset = Edge.offset series timing false predictor own Limits.lags
                heard (Regular.through (Edge.cutoff series slot own offset) own)

        let cuts = ConcurrentDictionary<Lazy<Regular list>, Lazy<Regular list>>(HashIdentity.Reference)

        let cutOnce (predictor: Predictor) (own: Lazy<Regular list>) =
            cuts.GetOrAdd(own, lazy (List.map (cut predictor) own.Value))

        let published = lazy (known.Earlier day)

        { Panel = panel
          Targets = known.Targets |> Array.map (fun other -> lazy (Regular.through knownThrough other.Value))
          Predictors = fun other -> Array.map2 cutOnce predictors (known.Predictors other)
          Series = fun input -> published.Value.Series input
          Earlier = fun earlier -> known.Earlier(min earlier day)
          Vintage = fun earlier -> known.Vintage(min earlier day) }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Designs =
    let create (known: Known) (timing: Timing) : Designs =
        Designs(known, timing, 16 * (Panel.poolOf known.Panel 0).Length + 16)

    /// At a horizon, no series can be too short for there to be a design.
    let certain (design: Result<Design, string>) : Design = Result.defaultWith invalidOp design
