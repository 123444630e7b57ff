/// The news of a regression on indicators that were forecast to the end of the period.
module internal StarTime.CompletedNews

/// The weight that the forecast puts on each filled value of a group: by series, the positions that have one.
let private weightsOn (window: LagWindow) (raw: float[]) (names: string[]) (group: CompletedGroup) : (int * float)[][] =
    let starts = window.Blocks |> List.scan (fun first block -> first + block.Tree.Lags) 0

    let rows =
        Seq.zip3 window.Blocks starts (window.Next.Value.Series())
        |> Seq.filter (fun (block, _, _) -> not block.IsTarget)

    let byName = dict [ for block, first, series in rows -> block.Name, (block, first, series) ]

    [| for name in names ->
           let block, first, series = byName[name]

           Core.Reshaping.ThroughSums(System.ReadOnlySpan(raw, first, block.Tree.Lags), block.Span)
           |> Array.mapi (fun lag weight -> Axis.place group.Axis series.Ends[series.Ends.Length - 1 - lag], weight) |]

let private hold (panel: Panel) (target: int) (window: LagWindow) (raw: float[]) (group: CompletedGroup) : HeldPanel =
    let names = group.Members |> Array.map (fun (index, _) -> panel.Predictors[index].Name)
    let weights = weightsOn window raw names group

    let part (filled: float[][]) =
        Array.map2
            (fun (values: float[]) own -> own |> Array.sumBy (fun (at, weight) -> weight * values[at]))
            filled
            weights
        |> Array.sum

    // With every release at its expected value nothing moves, so the effect of one more is its weight.
    let news (values: float[][]) (cells: (int * int)[]) =
        let filled, expected = group.Model.Complete values, Array.map Array.copy values

        for series, at in cells do
            expected.[series].[at] <- filled.[series].[at]

        [| for series, at in cells ->
               let usual = filled.[series].[at]
               let step = max 1.0 (abs usual)
               let surprised = Array.updateAt series (Array.updateAt at (usual + step) expected[series]) expected
               usual, (part (group.Model.Complete surprised) - part filled) / step |]

    { Names = names
      Values = group.Observed
      Read =
        fun later ->
            group.Members
            |> Array.map (fun (index, _) -> Axis.values group.Axis (later.Predictors target).[index].Value.Head)
      Forming = fun _ _ -> None
      DayOf =
        fun series at ->
            let own = snd group.Members[series]

            if own.Frequency = Frequency.Weekly then
                Regular.dayOf own (Regular.slotHolding own (Axis.dayOf group.Axis at))
            else
                Axis.dayOf group.Axis at
      Next = fun _ last -> Some(last + 1) |> Option.filter (fun at -> at < group.Axis.Length)
      Estimate = group.Model.Complete >> part
      News = news }

/// The variables that are not completed keep their dates, so only revisions reach them.
let private revisedOthers
    (window: LagWindow)
    (estimate: LagEstimate)
    (target: int)
    (completed: Set<string>)
    (later: Known)
    : (string * float) list =
    let byName =
        Seq.zip later.Panel.Predictors (later.Predictors target)
        |> Seq.map (fun (predictor, series) -> predictor.Name, series)
        |> dict

    let sourceOf (block: Block) =
        if block.IsTarget then Some(Known.target later target)
        elif completed.Contains block.Name || block.Frequency = Frequency.Undated then None
        else Some byName[block.Name].Value.Head

    let row = window.Next.Value.Values

    LagExplanation.named
        window
        (window.Own.Effects(estimate.Fit.Coefficients, row, LagExplanation.revised window sourceOf))
    |> List.filter (fun (_, effect) -> effect <> 0.0)

let explain
    (panel: Panel)
    (target: int)
    (window: LagWindow)
    (estimate: LagEstimate)
    (groups: CompletedGroup list)
    (plain: Explanation)
    : Explanation =
    let held =
        lazy (groups |> List.map (hold panel target window (window.Own.RawCoefficients estimate.Fit.Coefficients)))

    let update (later: Origin) =
        let known = later.Known.Value
        let updates = [ for one in held.Value -> News.update one known, one.Estimate one.Values ]
        let others = revisedOthers window estimate target (Set(Seq.collect _.Names held.Value)) known

        Some
            { Revisions = List.collect (fst >> _.Revisions) updates @ others
              Releases = List.collect (fst >> _.Releases) updates
              Updated =
                estimate.Forecast window.Own window.Next.Value.Values
                + List.sumBy snd others
                + List.sumBy (fun (after: Update, before: float) -> after.Updated - before) updates }

    { plain with Update = update; Due = fun () -> List.collect News.due held.Value }
