namespace StarTime

/// The columns of a design that one model may use.
[<Sealed>]
type internal ModelColumns(allows: string -> bool, all: Block list) =
    let starts (blocks: Block list) =
        blocks |> List.scan (fun first block -> first + block.Tree.Lags) 0

    let total = List.last (starts all)

    let blocks =
        Seq.zip (starts all) all
        |> Seq.filter (fun (_, block) -> block.IsTarget || allows block.Name)
        |> Seq.toList

    let used =
        [| for first, block in blocks do
               yield! Array.init block.Tree.Lags ((+) first) |]

    let mixes = lazy (used |> Array.map (fun column -> Core.ColumnMix.Mean(column, 1)))
    let mutable last: (Core.Sample * Core.Sample) option = None

    /// Each with its first column in the design.
    member _.Blocks: (int * Block) list = blocks

    member _.Used: int[] = used

    member _.Names: string[] =
        [| for _, block in blocks do
               for lag in 0 .. block.Tree.Lags - 1 -> block.Name + "_lag" + string lag |]

    /// The blocks among the used columns alone. What is known ahead is free, and so are own lags unless they are all.
    member _.Polynomials: Core.LagBlock[] =
        let own = List.map snd blocks

        [| for first, block in Seq.zip (starts own) own ->
               Core.LagBlock(first, block.Tree.Lags, not block.IsKnownAhead && (not block.IsTarget || own.Length = 1)) |]

    /// The sample on the used columns. The same sample gives the same object, by which a solved grid is found again.
    member _.Narrow(sample: Core.Sample) : Core.Sample =
        match last with
        | _ when used.Length = total -> sample
        | Some(whole, narrow) when obj.ReferenceEquals(whole, sample) -> narrow
        | _ ->
            let narrow = sample.Combine mixes.Value
            last <- Some(sample, narrow)
            narrow

    /// A fit on the used columns, with zeros for the others.
    member _.Widen(fit: Core.TunedFit) : Core.TunedFit =
        if used.Length = total then fit else fit.Widened(used, total)
