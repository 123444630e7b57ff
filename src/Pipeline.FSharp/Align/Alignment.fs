/// From series and the edge of what is known to lag columns.
module internal StarTime.Alignment

open System

/// Where one series stands in each target slot: the slot of lag 0, or -1 if the series does not reach.
[<NoComparison; NoEquality>]
type private Placement = { Of: Regular; Anchors: int[]; Lags: int }

let private lagged (target: Regular) (slots: int) (series: Regular) (offset: Offset) (lags: int) : Placement =
    let calendar, ends = series.Calendar, series.Ends
    let anchors = Array.create slots -1
    let mutable known = 0

    for slot in 0 .. (if ends.Length = 0 then -1 else slots - 1) do
        let cutoff = Edge.cutoff target slot series offset

        while known < ends.Length && ends[known] <= cutoff do
            known <- known + 1

        if
            known - lags >= series.First
            && (known < ends.Length || calendar.Ended ends[known - 1] >= calendar.Ended cutoff)
        then
            anchors[slot] <- known - 1

    { Of = series; Anchors = anchors; Lags = lags }

let private ready (target: Regular) (slots: int) (series: Regular) : Placement =
    let anchor (slot: int) =
        let last = Regular.endOf target slot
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

let private place (target: Regular) (slots: int) (regressor: Regressor) : Placement[] =
    if regressor.IsReady then
        [| for column in regressor.Series -> ready target slots column |]
    else
        [| lagged target slots regressor.Series.Head regressor.Offset regressor.Block.Tree.Lags |]

/// The first and last slot of the target for which a variable has its lags, gaps aside. None if there is none.
let reach (target: Regular) (regressor: Regressor) : (int * int) option =
    let parts = place target target.Days.Length regressor

    let slots =
        Array.init target.Days.Length id
        |> Array.filter (fun slot -> parts |> Array.forall (fun part -> part.Anchors[slot] >= 0))

    Option.map2 (fun first last -> first, last) (Array.tryHead slots) (Array.tryLast slots)

let private rowsOf (kept: int[]) (placement: Placement) : Core.LagSeries =
    Core.LagSeries(placement.Of.Values, placement.Anchors, placement.Lags).Select kept

let private columnsOf (kept: int[]) (regressor: Regressor) (parts: Placement[]) : Core.LagSeries =
    if regressor.IsReady then
        Core.LagSeries.OfColumns(
            kept.Length,
            parts.Length,
            fun row lag -> parts[lag].Of.Values[parts[lag].Anchors[kept[row]]]
        )
    else
        rowsOf kept parts[0]

let private whole (placement: Placement) : int -> bool =
    let isWhole = SeriesGaps.isWhole placement.Of
    fun slot -> isWhole placement.Anchors[slot] placement.Lags

/// Rows from the slot `from` up to `beyond` periods past the target's end, each with the mean of `span` periods as its outcome.
/// A gap is refused here, unless the study says what to do.
let design (study: Study) (target: Regular) (regressors: Regressor list) (span: int, from: int, beyond: int) : Design =
    let slots = if target.Days.Length = 0 then 0 else target.Days.Length + beyond
    let placements = List.map (place target slots) regressors
    let all = Array.concat placements

    let reached =
        [| for slot in max from (target.First + span - 1) .. slots - 1 do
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
    let kept = all |> Array.fold (fun rows placement -> Array.filter (whole placement) rows) reached
    let columns = List.map2 (columnsOf kept) regressors placements |> List.toArray
    let rows = Core.LagDesign(columns, rowsOf kept outcomes, Array.map (Regular.endOf target) kept)
    let hasOutcome = whole outcomes

    let complete =
        Array.init kept.Length id
        |> Array.filter (fun row -> kept[row] < target.Days.Length && hasOutcome kept[row])

    let guarded = if study.ExcludeLags then Array.append [| outcomes |] all else [| outcomes |]

    let isExcluded (row: int) =
        guarded
        |> Array.exists (fun part -> Exclusion.touchesLags study part.Of part.Anchors[kept[row]] part.Lags)

    let training = if study.Exclude.IsEmpty then complete else Array.filter (isExcluded >> not) complete

    { Target = target
      Regressors = regressors
      Blocks = regressors |> List.map _.Block
      Slots = kept
      Rows = rows
      Complete = complete
      Training = rows.Select training
      TrainingRows = training
      Notes = notes }
