namespace StarTime

open System.Collections.Generic

/// The lags that a period is forecast from, on the data's scale.
[<NoComparison; NoEquality>]
type internal LagRow =
    {
        Values: float[]
        Days: unit -> (Frequency * Day)[]
        /// Each variable's series, up to its lag 0.
        Series: unit -> Regular list
    }

/// What a model of lags is handed at an origin.
[<NoComparison; NoEquality>]
type internal LagWindow =
    {
        Target: string
        Blocks: Block list
        /// The same object for every target of a pool.
        Training: Training
        /// The target's own part of that.
        Own: Core.StandardWindow
        /// None if some lag of the period is missing.
        Next: LagRow option
        /// The indicators that were forecast to the end of the period. None where the edge is shifted.
        Completed: CompletedGroup list option
    }

/// The windows of every shape that models ask for, from one set of designs. It serves one thread.
[<Sealed>]
type internal LagWindows(designs: Designs, pool: int[], rule: WindowRule) =
    let study = designs.Known.Panel.Study
    let byDesign = Dictionary<int * DesignKey * float option, Windows>(HashIdentity.Structural)

    // Each model asks with the same object at every origin.
    let byShape = Dictionary<LagShape, Result<DesignKey * Lazy<Windows>, string> option[]>(HashIdentity.Reference)

    // What was built for the latest origin alone.
    let mutable ofOrigin: (Day * Day * OriginDesigns) option = None

    let byOrigin =
        Dictionary<int * DesignKey * LagShape * int list * int, Windows * CompletedGroup list[]>(
            HashIdentity.Structural
        )

    let membersOf (target: int) (shape: LagShape) : int * int[] =
        if shape.Pooled then -1, pool else target, [| target |]

    let sliding (target: int) (shape: LagShape) (key: DesignKey) : Windows =
        let owner, members = membersOf target shape

        if not (byDesign.ContainsKey((owner, key, shape.HalfLife))) then
            let all = members |> Array.map (fun one -> designs.Of(one, key, false))

            byDesign[(owner, key, shape.HalfLife)] <-
                Windows(study.Standardize, all, rule, key.Edge.Own, shape.HalfLife)

        byDesign[(owner, key, shape.HalfLife)]

    let keyOf (target: int) (shape: LagShape) : Result<DesignKey * Lazy<Windows>, string> =
        if not (byShape.ContainsKey shape) then
            byShape[shape] <- Array.create pool.Length None

        let found, place = byShape[shape], target - pool[0]

        if found[place].IsNone then
            found[place] <-
                Some(designs.KeyOf(target, shape) |> Result.map (fun key -> key, lazy (sliding target shape key)))

        found[place].Value

    let anew
        (target: int)
        (periodEnd: Day)
        (knownThrough: Day)
        (known: Lazy<Known>)
        (shape: LagShape)
        (key: DesignKey)
        : Windows * CompletedGroup list[] =
        if not (ofOrigin |> Option.exists (fun (through, last, _) -> through = knownThrough && last = periodEnd)) then
            ofOrigin <-
                Some(
                    knownThrough,
                    periodEnd,
                    OriginDesigns(designs, known.Value, knownThrough, periodEnd, rule.Rolling)
                )

            byOrigin.Clear()

        let (_, _, origin), (owner, members) = ofOrigin.Value, membersOf target shape
        let kept, start = origin.Kept(target, shape), designs.Start(target, knownThrough, shape.Completes)
        let startDay = Regular.endOf (Known.target designs.Known target) start
        let which = owner, key, { shape with Intercept = false }, kept, (if start = 0 then 0 else startDay)

        if not (byOrigin.ContainsKey which) then
            let startOf (one: int) =
                let series = Known.target designs.Known one

                if start = 0 || series.Days.Length = 0 then
                    0
                else
                    max 0 (Regular.slotHolding series startDay)

            let all, groups =
                members |> Array.map (fun one -> origin.Of(one, key, shape, kept, startOf one)) |> Array.unzip

            byOrigin[which] <- Windows(study.Standardize, all, rule, key.Edge.Own, shape.HalfLife), groups

        byOrigin[which]

    let rowOf (design: Design) (row: int) : LagRow =
        { Values = design.Rows.Row row
          Days = fun () -> Design.rowDays design row
          Series =
            fun () ->
                [ for regressor, lags in Seq.zip design.Regressors design.Rows.Blocks do
                      let series = regressor.Series.Head
                      let last = if regressor.IsReady then design.Rows.Periods[row] else series.Ends[lags.Anchors[row]]
                      Regular.through last series ] }

    member _.Designs: Designs = designs

    member _.Rule: WindowRule = rule

    /// Whether a shape's window is that of whole series, although these were cut before `since`.
    member _.IsUncut(target: int, knownThrough: Day, since: Day, shape: LagShape) : bool =
        keyOf target shape |> Result.exists (fun (_, windows) -> windows.Value.IsUncut(knownThrough, since))

    member private _.Shaped
        (target: int, slot: int, knownThrough: Day, known: Lazy<Known>, shape: LagShape)
        : Result<LagWindow, string> =
        keyOf target shape
        |> Result.bind (fun (key, shared) ->
            let place = if shape.Pooled then target - pool[0] else 0

            let windows, groups =
                if shape.Completes || shape.Trim.IsSome || designs.HasPatchy then
                    anew target (Regular.endOf (Known.target designs.Known target) slot) knownThrough known shape key
                else
                    shared.Value, [||]

            let design = windows.Designs[place]

            // Rows that are set aside as outliers still count towards a full window.
            let rows =
                if shape.Trim.IsSome then
                    design.Complete
                    |> Array.sumBy (fun row -> if design.Rows.Periods[row] <= knownThrough then 1 else 0)
                else
                    Design.knownRows design knownThrough

            if rows >= rule.Needed then
                let members, training = windows.At(knownThrough, shape.Intercept)

                match members[place] with
                | Some own ->
                    Ok
                        { Target = design.Target.Name
                          Blocks = design.Blocks
                          Training = training.Value
                          Own = own
                          Next = Design.rowOf design slot |> Option.map (rowOf design)
                          Completed = if shape.Completes then Some groups[place] else None }
                | None when Array.exists Option.isSome members -> Error "it has too few rows in the pooled window"
                | None -> Error "too few rows are known to train on"
            elif shape.Columns.LeastOwnLags > Blocks.ownLags designs.Known target then
                Error "it has more lags than the target, and too few rows yet to fill the window"
            else
                Error "too few of its rows have every lag yet to fill the window")

    /// The window from which a target's slot is forecast when the periods up to a day are known, or why there is none.
    /// `known` is what that origin knows. Where other models do without uneven indicators, those cannot stop a model
    /// that uses none.
    member this.At
        (target: int, slot: int, knownThrough: Day, known: Lazy<Known>, shape: LagShape)
        : Result<LagWindow, string> =
        let window = this.Shaped(target, slot, knownThrough, known, shape)

        // Outside a backtest, a period that the lags do not reach is forecast from the ragged edge instead.
        let isStopped = window |> Result.forall (fun found -> found.Next.IsNone && rule.Needed > 0)

        if isStopped && designs.Known.Panel.IsCompleted && not shape.Completes && shape.Allowed = Some [] then
            this.Shaped(target, slot, knownThrough, known, { shape with Completes = true })
            |> Result.map (fun window -> { window with Completed = None })
        else
            window
