/// Reads a table as series: one in each column, or several stacked, with or without vintages.
module internal StarTime.Ingest.Shapes

open System
open System.Collections.Generic
open StarTime
open StarTime.Ingest.Dates
open StarTime.Ingest.Layout
open StarTime.Ingest.Observations

let private lineOf (layout: Layout) (index: int) : int = layout.Table.Line layout.Rows[index]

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
         + "a placeholder or a slip; mend it, or delete the row")
        |> Problem.atLine layout.Table.File (lineOf layout index)
    | None -> ()

let private stampsOf (reading: Reading) (layout: Layout) : Stamp[] =
    let count = layout.Rows.Length

    match layout.DateAxis with
    | Some axis when reading.Source.Frequency <> Some Frequency.Undated ->
        let text (index: int) = axis.Text layout.Rows[index]
        let stamps = DateColumn.read reading axis.Conventions layout.Table.File count text (lineOf layout)

        if axis.Columns.Length > 1 then
            requireOneWay layout axis.Columns.Head stamps

        requireNear layout axis stamps
        stamps
    | _ -> positions layout |> Array.map (fun position -> { Day = position; Period = Frequency.Undated })

/// A vintage that is only a month or a quarter may have come out on any of its days, so it counts from the last.
let private validityDay (isEnd: bool) (stamp: Stamp) : Day =
    let lastDay (later: int) =
        let calendar = { Calendar.plain stamp.Period with WeekEnds = DayOfWeek.Sunday }
        calendar.LastDay(calendar.Shift(later, stamp.Day))

    if stamp.Period.IsDaily then stamp.Day
    elif isEnd then lastDay 1 - 1
    else lastDay 0

/// A column of vintage dates. An empty cell, or the year 9999 for an end, gives `stillValid`.
let private validity (reading: Reading) (layout: Layout) (isEnd: bool) (column: int) : Day[] =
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
            DateColumn.read
                { reading with Source = source }
                (allowed source @ [ Serial ])
                table.File
                closed.Length
                text
                line

        stamps |> Array.iteri (fun position stamp -> days[closed[position]] <- validityDay isEnd stamp)

        for period in stamps |> Seq.map _.Period |> Seq.filter (_.IsDaily >> not) |> Seq.distinct do
            reading.Note $"{table.File}: a vintage that names a {Periods.noun period} counts from its last day"

    days

/// A column that is named for dates but was not read as dates must not leave the table silently undated.
let private refuseUnreadDates (reading: Reading) (layout: Layout) : unit =
    let table = layout.Table

    for column in 0 .. table.Width - 1 do
        let name = layout.Names[column]
        let cell = table.Text(layout.Rows[0], column)
        let looksDated = not (Numbers.isNumber (cell.AsSpan())) && (String.filter Char.IsAsciiDigit cell).Length >= 4

        if
            (Headings.isDate name && not (DateAxis.isCounter table column)
             || (column = 0 || Headings.isTemporal name) && looksDated)
            && reading.Source.Frequency <> Some Frequency.Undated
        then
            ($"column {column + 1}: {Wording.quote cell} is not a date in any known form; "
             + "set date_format, or frequency = \"undated\" to read the rows in order")
            |> Problem.atLine table.File (lineOf layout 0)

    if reading.Source.Frequency |> Option.exists ((<>) Frequency.Undated) then
        Problem.inFile table.File "frequency is set, but no column holds dates; set date_column or date_format"

/// The columns that may hold values or keys: not dates, and not row numbers.
let private otherColumns (reading: Reading) (layout: Layout) : int list =
    let dates = layout.DateAxis |> Option.fold (fun _ axis -> axis.Columns) []
    let hasHeader = layout.Names |> Array.exists ((<>) "")

    // Row labels are numbers or all different. Words that recur under no heading are the outer index of pandas.
    let namesSeries (column: int) =
        not (dates.IsEmpty || Numbers.isNumber (layout.Table.Cell(layout.Rows[0], column)))
        && 2 * HashSet(layout.Rows |> Seq.map (fun row -> layout.Table.Text(row, column))).Count
           <= layout.Rows.Length

    let isBookkeeping (column: int) =
        let name = layout.Names[column]

        if Headings.isTemporal name && Headings.key name <> "data" then
            let isWhole (row: int) =
                Double.IsInteger(Numbers.read '.' (layout.Table.Cell(row, column)))

            if dates.IsEmpty then
                layout.Table.Width > 1 && DateAxis.isCounter layout.Table column
            else
                name.Length > 2 && layout.Table.Width > dates.Length + 1 && Array.forall isWhole layout.Rows
        else
            column <= 1
            && hasHeader
            && column < layout.Table.Width - 1
            && List.forall (fun date -> date > column) dates
            && (column = 0 || name.StartsWith "Unnamed")
            && Headings.isRowLabel name
            && (if name = "" then not (namesSeries column) else DateAxis.isCounter layout.Table column)

    let left, kept = [ 0 .. layout.Table.Width - 1 ] |> List.except dates |> List.partition isBookkeeping

    match
        left
        |> List.map (fun column -> layout.Names[column])
        |> List.filter (fun name -> Headings.isTemporal name || name = "X" || name = "t")
    with
    | [] -> ()
    | names -> reading.Note $"{layout.Table.File}: left out {Wording.some names}: counts of rows or parts of the date"

    kept

/// The rows of each series. Years, quarters and months stacked in one column are series of their own.
let private members (grouping: SeriesKeys.Grouping) (stamps: Stamp[]) : (string * string * int[]) list =
    let rows = grouping.Names |> Array.map (fun _ -> ResizeArray<int>())
    grouping.Groups |> Array.iteri (fun index group -> rows[group].Add index)

    [ for name, found in Array.zip grouping.Names rows do
          let all = found.ToArray()
          let period (index: int) = stamps[index].Period

          if
              all |> Array.forall (fun index -> obj.ReferenceEquals(period index, period all[0]))
              || all |> Array.exists (fun index -> (period index).IsDaily)
          then
              name, "", all
          else
              let parts = all |> Array.groupBy period |> Array.sortBy (fun (period, _) -> -Frequency.perYear period)

              for position, (period, part) in Array.indexed parts do
                  name, (if position = 0 then "" else "_" + Frequency.name period), part ]

/// Columns that are vintages of one series become that series.
let private joinVintages (reading: Reading) (series: TimeSeries list) : TimeSeries list =
    if
        series
        |> List.forall (fun one ->
            one.Releases.Length = 0 && not one.Frequency.IsUndated && (Vintages.ofHeading one.Name).IsSome)
    then
        series
        |> List.map (fun one ->
            let name, day = (Vintages.ofHeading one.Name).Value
            day, { one with Name = (if name = "" then reading.Stem else name) })
        |> List.groupBy (fun (_, one) -> one.Name)
        |> List.map (snd >> Vintages.ofSnapshots)
    else
        series

let private requireDistinct (layout: Layout) (columns: (int * float[]) list) : unit =
    let seen = Dictionary<string, int * float[]>()

    for column, values in columns do
        let name = layout.Names[column]

        if
            name <> ""
            && not (seen.TryAdd(name, (column, values)))
            && not (MemoryExtensions.SequenceEqual(ReadOnlySpan values, ReadOnlySpan(snd seen[name])))
        then
            Problem.inFile
                layout.Table.File
                $"columns {fst seen[name] + 1} and {column + 1} are both named {name} but differ; rename one"

let read (reading: Reading) (layout: Layout) : TimeSeries list =
    if layout.DateAxis.IsNone then
        refuseUnreadDates reading layout

    let stamps = stampsOf reading layout
    let isDated = not stamps[0].Period.IsUndated
    let others = otherColumns reading layout

    let named (test: string -> bool) =
        others |> List.tryFind (fun column -> isDated && test layout.Names[column])

    let fromColumn, untilColumn = named Headings.isValidFrom, named Headings.isValidUntil
    let from = fromColumn |> Option.map (validity reading layout false)
    let until = untilColumn |> Option.map (validity reading layout true)
    let free = others |> List.filter (fun column -> Some column <> fromColumn && Some column <> untilColumn)

    let moment (index: int) =
        (int64 stamps[index].Day * 512L + int64 (Frequency.perYear stamps[index].Period)) * 4_000_000L
        + (match from with
           | Some days -> int64 days[index]
           | None -> 0L)

    let grouping = SeriesKeys.find reading layout free moment
    let isSdmx = (named Headings.isSdmxValue).IsSome

    let columns =
        match free |> List.filter (fun column -> Headings.isValue layout.Names[column]) with
        | [ value ] when isSdmx -> [ value ]
        | _ -> free |> List.filter (fun column -> not (List.contains column grouping.Columns))
        |> ValueColumns.read reading layout

    requireDistinct layout columns
    let isOnly = columns.Length = 1

    let nameOf (key: string) (column: int) =
        match key, layout.Names[column] with
        | "", "" -> if isOnly then reading.Stem else $"{reading.Stem}_{column + 1}"
        | "", heading -> if isSdmx then reading.Stem else heading
        | _, heading when isOnly || Headings.isValue heading -> key
        | _, heading -> key + "_" + heading

    let seriesOf (key: string, suffix: string, rows: int[]) =
        let pick (all: 'T[]) =
            if rows.Length = all.Length then all else rows |> Array.map (fun index -> all[index])

        let period = stamps[rows[0]].Period

        let days =
            if period.IsDaily then
                rows |> Array.map (fun index -> stamps[index].Day) |> Fiscal.toMonthEnds reading layout.Table.File
            elif isDated || rows.Length = stamps.Length then
                rows |> Array.map (fun index -> stamps[index].Day)
            else
                Array.init rows.Length ((+) 1)

        let fallback = if period.IsDaily then Spacing.infer (Spacing.distinct days) else Some period

        [ for column, values in columns do
              let given =
                  { Name = nameOf key column + suffix
                    File = layout.Table.File
                    Days = days
                    Values = pick values
                    Line = fun position -> lineOf layout rows[position]
                    Label = period
                    Fallback = fallback
                    Code = layout.Codes[column] }

              let found =
                  match Option.map pick from with
                  | Some starts when Array.exists ((<>) Vintages.stillValid) starts ->
                      Vintages.ofSpans reading given starts (Option.map pick until)
                  | _ -> toSeries reading given

              match found with
              | Some series -> series
              | None -> reading.Note $"{given.File}: left out {given.Name}: no values" ]

    members grouping stamps |> List.collect seriesOf |> joinVintages reading
