namespace StarTime

open System

[<NoComparison; NoEquality>]
type internal Design =
    { Target: Regular
      Blocks: Block list
      Series: Regular list list
      Slots: int[]
      Rows: Core.LagDesign
      Complete: int[]
      Training: Core.LagDesign
      Notes: string list }

module internal Alignment =
    /// Where one series stands in each target slot: the slot of lag 0, or -1 if the series does not reach.
    [<NoComparison; NoEquality>]
    type private Placement = { Of: Regular; Anchors: int[]; Lags: int }

    let private lagged
        (study: Study)
        (target: Regular)
        (slots: int)
        (series: Regular)
        (offset: Offset)
        (lags: int)
        : Placement =
        let number = Periods.ended study.WeekEnds series.Frequency
        let ends = series.Ends
        let anchors = Array.create slots -1
        let mutable known = 0

        for slot in 0 .. (if ends.Length = 0 then -1 else slots - 1) do
            let cutoff = Edge.cutoff study target slot series offset

            while known < ends.Length && ends[known] <= cutoff do
                known <- known + 1

            if known - lags >= series.First && (known < ends.Length || number ends[known - 1] >= number cutoff) then
                anchors[slot] <- known - 1

        { Of = series; Anchors = anchors; Lags = lags }

    let private ready (study: Study) (target: Regular) (slots: int) (series: Regular) : Placement =
        let anchor (slot: int) =
            let last = Regular.endOf study target slot
            let isAbreast = slot < series.Ends.Length && series.Ends[slot] = last
            let found = if isAbreast then slot else Periods.countThrough series.Ends last - 1

            if found < series.First || last > Array.last series.Ends then
                -1
            elif series.Ends[found] = last || (series.Gaps = Gaps.Fill) then
                found
            elif series.Gaps = Gaps.Drop || slot >= target.Days.Length || Double.IsNaN target.Levels[slot] then
                -1
            else
                SeriesGaps.refuse series (Regular.dayOf target slot)

        { Of = series; Anchors = Array.init slots anchor; Lags = 1 }

    let isExcluded (study: Study) (frequency: Frequency) (first: Day) (last: Day) : bool =
        study.Exclude
        |> List.exists (fun range ->
            let ending =
                if frequency = Frequency.Weekly then
                    last
                else
                    Periods.lastDay study.WeekEnds frequency last

            first <= Day.ofDate range.Last && ending >= Day.ofDate range.First)

    let design
        (panel: Panel)
        (information: Information)
        (edge: Edge)
        (index: int)
        (ownLags: int)
        (ahead: int)
        : Design =
        let study = panel.Study
        let target = information.Targets[index].Value
        let blocks = Blocks.ofTarget panel panel.Targets[index] ownLags
        let slots = if target.Days.Length = 0 then 0 else target.Days.Length + ahead
        let span = if study.MeanOverHorizon then edge.Own else 1

        let placements =
            [ for predictor, (series, offset), block in
                  List.zip3
                      panel.Predictors
                      (List.zip information.Predictors edge.Predictors)
                      (List.take panel.Predictors.Length blocks) do
                  if predictor.Feed.IsReady then
                      true, List.map (ready study target slots) series.Value
                  else
                      false, [ lagged study target slots series.Value.Head offset block.Tree.Lags ]
              if ownLags > 0 then
                  false, [ lagged study target slots target { Periods = edge.Own; Steps = 0 } ownLags ] ]

        let all = List.collect snd placements |> List.toArray

        let reached =
            [| for slot in target.First + span - 1 .. slots - 1 do
                   if all |> Array.forall (fun placement -> placement.Anchors[slot] >= 0) then
                       slot |]

        let outcomes =
            { Of = target
              Anchors = Array.init slots (fun slot -> min slot (target.Days.Length - 1))
              Lags = span }

        let review (placement: Placement) =
            match Array.tryHead reached, Array.tryLast reached with
            | Some first, Some last ->
                SeriesGaps.review placement.Of (placement.Anchors[first] - placement.Lags + 1) placement.Anchors[last]
            | _ -> []

        let notes = outcomes :: List.ofArray all |> List.collect review |> List.distinct

        let whole (placement: Placement) =
            let isWhole = SeriesGaps.isWhole placement.Of
            fun (slot: int) -> isWhole placement.Anchors[slot] placement.Lags

        let kept = all |> Array.fold (fun rows placement -> Array.filter (whole placement) rows) reached

        let rowsOf (placement: Placement) =
            Core.LagSeries(placement.Of.Values, placement.Anchors, placement.Lags).Select kept

        let columns (isReady: bool, parts: Placement list) =
            if isReady then
                let parts = List.toArray parts

                Core.LagSeries.OfColumns(
                    kept.Length,
                    parts.Length,
                    fun row lag -> parts[lag].Of.Values[parts[lag].Anchors[kept[row]]]
                )
            else
                rowsOf parts.Head

        let rows =
            Core.LagDesign(
                List.map columns placements |> List.toArray,
                rowsOf outcomes,
                Array.map (Regular.endOf study target) kept
            )

        let hasOutcome = whole outcomes

        let complete =
            Array.init kept.Length id
            |> Array.filter (fun row -> kept[row] < target.Days.Length && hasOutcome kept[row])

        let isTrainedOn (row: int) =
            not (isExcluded study target.Frequency target.Days[kept[row] - span + 1] target.Days[kept[row]])

        { Target = target
          Blocks = blocks
          Series = placements |> List.map (snd >> List.map _.Of)
          Slots = kept
          Rows = rows
          Complete = complete
          Training = rows.Select(Array.filter isTrainedOn complete)
          Notes = notes }

    let declared (panel: Panel) (information: Information) (target: int) (horizon: int) (ahead: int) : Design =
        design
            panel
            information
            (Edge.atHorizon panel target horizon)
            target
            (Blocks.ownLags panel.Targets[target])
            ahead

    let rowOf (design: Design) (slot: int) : int option =
        let row = Periods.countThrough design.Slots slot - 1
        if row >= 0 && design.Slots[row] = slot then Some row else None

    /// A lagged series has its block's name, and a ready column a longer one.
    let private isReady (block: Block) (series: Regular list) : bool =
        block.Frequency = Frequency.Undated
        && series.Length = block.Tree.Lags
        && series.Head.Name <> block.Name

    let columnNames (design: Design) : string[] =
        [| for block, series in List.zip design.Blocks design.Series do
               if isReady block series then
                   for column in series -> column.Name
               else
                   for lag in 0 .. block.Tree.Lags - 1 -> block.Name + "_lag" + string lag |]

    let rowDays (design: Design) (row: int) : (Frequency * Day)[] =
        [| for series, lags in Seq.zip design.Series design.Rows.Blocks do
               for lag in 0 .. lags.Lags - 1 do
                   if obj.ReferenceEquals(lags.Values, series.Head.Values) then
                       series.Head.Frequency, series.Head.Days[lags.Anchors[row] - lag]
                   else
                       design.Target.Frequency, Regular.dayOf design.Target design.Slots[row] |]
