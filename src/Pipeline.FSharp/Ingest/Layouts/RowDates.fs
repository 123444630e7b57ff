/// The date of each row of a table, and its days of validity.
module internal StarTime.Ingest.RowDates

open System
open StarTime
open StarTime.Ingest.Dates
open StarTime.Ingest.Layout
open StarTime.Ingest.Stamps

let lineOf (layout: Layout) (index: int) : int = layout.Table.Line layout.Rows[index]

/// Rows count from 1. A column such as t = 1, 2, 4 shows where rows are missing.
let private positions (layout: Layout) : int[] =
    let inOrder = Array.init layout.Rows.Length ((+) 1)

    if layout.DateAxis.IsNone && (layout.Names[0] = "t" || Headings.isPeriod layout.Names[0]) then
        let times = layout.Rows |> Array.map (fun row -> Numbers.read '.' (layout.Table.Cell(row, 0)))
        let steps = Array.init (times.Length - 1) (fun index -> times[index + 1] - times[index])

        if
            Array.contains 1.0 steps
            && steps |> Array.forall (fun step -> Double.IsInteger step && step >= 1.0)
            && Array.sum steps < 1e9
        then
            times |> Array.map (fun time -> int (time - times[0]) + 1)
        else
            inOrder
    else
        inOrder

/// A year that is written once is carried down only if the dates below it all run one way.
let private requireOneWay (layout: Layout) (year: int) (stamps: Stamp[]) : unit =
    let direction (index: int) = compare stamps[index].Day stamps[index - 1].Day

    let carried =
        [| 1 .. stamps.Length - 1 |]
        |> Array.filter (fun index ->
            layout.Table.Cell(layout.Rows[index], year).IsEmpty
            && stamps[index].Period = stamps[index - 1].Period
            && direction index <> 0)

    match carried |> Array.tryFind (fun index -> direction index <> direction carried[0]) with
    | Some index ->
        "this row has no year, and its order says that it is not the year above; write the calendar year on every row"
        |> Problem.atLine layout.Table.File (lineOf layout index)
    | None -> ()

/// A placeholder such as 9999-12-31 would stretch every calendar that is built on the series.
let private requireNear (layout: Layout) (axis: DateAxis.DateAxis) (stamps: Stamp[]) : unit =
    let farAmong (indices: int[]) =
        indices
        |> Array.map (fun index -> stamps[index].Day)
        |> Spacing.distinct
        |> Spacing.farOff
        |> Option.map (fun day -> indices |> Array.find (fun index -> stamps[index].Day = day))

    let all = Array.init stamps.Length id

    let hasValue (index: int) =
        DateAxis.holdsNumber layout.Table axis.Columns layout.Rows[index]

    match farAmong all |> Option.bind (fun _ -> farAmong (Array.filter hasValue all)) with
    | Some index ->
        ($"the date {Wording.quote (axis.Text layout.Rows[index])} is so far from the others that it must be "
         + "a placeholder or a slip; mend it, or leave its row out with "
         + $"missing = [{Wording.quote (axis.Text layout.Rows[index])}]")
        |> Problem.atLine layout.Table.File (lineOf layout index)
    | None -> ()

/// The year beside a month or a quarter is fiscal if they run on past December under it. So it is if its heading
/// says so and the months are named.
let private inCalendarYears (reading: Reading) (layout: Layout) (axis: DateAxis.DateAxis) (stamps: Stamp[]) : Stamp[] =
    let given = defaultArg reading.Source.YearEnds 12
    let isCalendar = Dates.fits [ YearFirst ] (axis.Text layout.Rows[0])

    // Quarters have been read as fiscal ones, which they are not if they run over.
    let asWritten (stamp: Stamp) =
        if stamp.Period.IsQuarterly then
            { stamp with Day = Day.firstOfMonth (Day.month stamp.Day + 12 - given) }
        else
            stamp

    let moved (yearEnds: int) =
        stamps
        |> Array.map (fun stamp ->
            if stamp.Period.IsAnnual || stamp.Period.IsSemiannual then
                stamp
            else
                Fiscal.inYearEnding yearEnds (asWritten stamp))

    let heading = Headings.key layout.Names[axis.Columns.Head]

    let isHeadedFiscal =
        (heading = "fy" || heading.StartsWith("fiscal", StringComparison.Ordinal))
        && DateTokens.split (axis.Text layout.Rows[0]) |> List.exists _.IsMonthName

    match Fiscal.overrun (Array.map asWritten stamps) with
    | Some overrun when isCalendar ->
        moved (Fiscal.settle reading layout.Table.File (lineOf layout overrun.Position) overrun)
    | None when isCalendar && isHeadedFiscal ->
        if reading.Source.YearEnds.IsNone then
            reading.Warn
                $"{layout.Table.File}: took {describe layout axis.Columns.Head} for calendar years; set year_ends to the month in which the year ends"

        moved given
    | _ -> stamps

/// A bare count of days in a workbook of the 1904 system is four years short.
let private readDates
    (reading: Reading)
    (table: Table)
    (conventions: Convention list)
    (count: int)
    (text: int -> string)
    (line: int -> int)
    : Stamp[] =
    let shifted (index: int) (stamp: Stamp) =
        if
            stamp.Period.IsDaily
            && Dates.read Serial 0 (text index) = ValueSome stamp
            && Numbers.read '.' ((text index).AsSpan()) < 1e5
        then
            { stamp with Day = stamp.Day + 1462 }
        else
            stamp

    let stamps = DateColumn.read reading conventions table.File count text line

    (if table.CountsFrom1904 then Array.mapi shifted stamps else stamps)
    |> Instants.inTimeZone reading table.File text

/// Without dates, nothing shows whether an empty line is a missing value, or whether a column of years was data.
let private remarkOnUndated (reading: Reading) (layout: Layout) : unit =
    let table = layout.Table

    let empty =
        layout.Rows[1..]
        |> Array.filter (fun row -> table.Line row > table.Line(row - 1) + 1)
        |> Array.map (fun row -> string (table.Line row - 1))

    if empty.Length > 0 && 2 * empty.Length < layout.Rows.Length then
        reading.Warn(
            $"{table.File}: passed over the empty line {Wording.some empty}, so the rows around it count as neighbours; "
            + "if a value is missing there, write NA"
        )

    for axis in Option.toList layout.DateAxis |> List.filter (fun _ -> reading.Source.DateColumn.IsNone) do
        reading.Note
            $"{table.File}: left out {Wording.some (List.map (describe layout) axis.Columns)}: it looks like dates"

let stampsOf (reading: Reading) (layout: Layout) : Stamp[] =
    let count = layout.Rows.Length

    match layout.DateAxis with
    | Some axis when reading.Source.Frequency <> Some Frequency.Undated ->
        let text (index: int) = axis.Text layout.Rows[index]
        let notes = ResizeArray<string>()

        let written =
            readDates { reading with Note = notes.Add } layout.Table axis.Conventions count text (lineOf layout)

        Instants.warnOfOtherDays reading layout.Table.File text written

        let stamps = if axis.Columns.Length > 1 then inCalendarYears reading layout axis written else written

        // What was said of the labels does not hold once they are moved.
        if stamps[0] = written[0] then
            Seq.iter reading.Note notes
        else
            reading.Note
                $"{layout.Table.File}: took the years for fiscal, so {Wording.quote (text 0)} starts on {Day.iso stamps[0].Day}"

        if axis.Columns.Length > 1 then
            requireOneWay layout axis.Columns.Head stamps

        requireNear layout axis stamps
        stamps
    | _ ->
        remarkOnUndated reading layout
        positions layout |> Array.map (fun position -> { Day = position; Period = Frequency.Undated })

/// A vintage that is only a month or a quarter may have come out on any of its days, so it counts from the last.
let private validityDay (isEnd: bool) (stamp: Stamp) : Day =
    let lastDay (later: int) =
        let calendar = { Calendar.plain stamp.Period with WeekEnds = DayOfWeek.Sunday }
        calendar.LastDay(calendar.Shift(later, stamp.Day))

    if stamp.Period.IsDaily then stamp.Day
    elif isEnd then lastDay 1 - 1
    else lastDay 0

/// A column of vintage dates. An empty cell, or the year 9999 for an end, gives `stillValid`.
let validity (reading: Reading) (layout: Layout) (isEnd: bool) (column: int) : Day[] =
    let table = layout.Table

    let isOpen (row: int) =
        Numbers.isMissing (table.Cell(row, column)) || isEnd && table.Text(row, column).Contains "9999"

    let closed = Array.init layout.Rows.Length id |> Array.filter (fun index -> not (isOpen layout.Rows[index]))
    let text (position: int) = table.Text(layout.Rows[closed[position]], column)
    let days = Array.create layout.Rows.Length Vintages.stillValid
    let source = { reading.Source with Frequency = None; YearEnds = None }

    if closed.Length > 0 then
        let line (position: int) = lineOf layout closed[position]

        let stamps =
            readDates { reading with Source = source } table (allowed source @ [ Serial ]) closed.Length text line

        stamps |> Array.iteri (fun position stamp -> days[closed[position]] <- validityDay isEnd stamp)

        for period in stamps |> Seq.map _.Period |> Seq.filter (_.IsDaily >> not) |> Seq.distinct do
            reading.Note $"{table.File}: a vintage that names a {Periods.noun period} counts from its last day"

    days
