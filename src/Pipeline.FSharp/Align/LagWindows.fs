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
    }

/// The windows of every shape that models ask for, from one set of designs. It serves one thread.
[<Sealed>]
type internal LagWindows(designs: Designs, pool: int[], rule: WindowRule) =
    let byDesign = Dictionary<int * DesignKey, Windows>(HashIdentity.Structural)
    let byShape = Dictionary<struct (int * LagShape), Result<Windows, string>>()

    let windowsOf (target: int) (shape: LagShape) : Result<Windows, string> =
        designs.KeyOf(target, shape)
        |> Result.map (fun key ->
            let owner, members = if shape.Pooled then -1, pool else target, [| target |]

            if not (byDesign.ContainsKey((owner, key))) then
                let all = members |> Array.map (fun one -> designs.Of(one, key))
                byDesign[(owner, key)] <- Windows(designs.Known.Panel.Study.Standardize, all, rule, key.Edge.Own)

            byDesign[(owner, key)])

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

    /// The window from which a target's slot is forecast when the periods up to a day are known, or why there is none.
    member _.At(target: int, slot: int, knownThrough: Day, shape: LagShape) : Result<LagWindow, string> =
        if not (byShape.ContainsKey(struct (target, shape))) then
            byShape[struct (target, shape)] <- windowsOf target shape

        byShape[struct (target, shape)]
        |> Result.bind (fun windows ->
            let place = if shape.Pooled then target - pool[0] else 0
            let design = windows.Designs[place]

            if Design.knownRows design knownThrough < rule.Needed then
                Error "it has more lags than the target, and too few rows yet to fill the window"
            else
                let members, training = windows.At(knownThrough, shape.Intercept)

                match members[place] with
                | Some own ->
                    Ok
                        { Target = design.Target.Name
                          Blocks = design.Blocks
                          Training = training.Value
                          Own = own
                          Next = Design.rowOf design slot |> Option.map (rowOf design) }
                | None when Array.exists Option.isSome members -> Error "it has too few rows in the pooled window"
                | None -> Error "too few rows are known to train on")
