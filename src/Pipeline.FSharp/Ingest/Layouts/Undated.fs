/// Keeps a table that has anything like dates from being taken as undated in silence.
module internal StarTime.Ingest.Undated

open System
open StarTime
open StarTime.Ingest.Layout
open StarTime.Ingest.RowDates

/// A column that is named for dates, or opens the table with something like them, must be readable.
let private refuseUnreadDates (reading: Reading) (layout: Layout) : unit =
    let table = layout.Table

    for column in 0 .. table.Width - 1 do
        let name = layout.Names[column]
        let cell = table.Text(layout.Rows[0], column)
        let looksDated = not (Numbers.isNumber (cell.AsSpan())) && (String.filter Char.IsAsciiDigit cell).Length >= 4

        if
            (Headings.isDate name && not (DateAxis.isCounter table column)
             || (column = 0 || Headings.isTemporal name) && looksDated)
        then
            ($"column {column + 1}: {Wording.quote cell} is not a date in any known form; "
             + "set date_format, or frequency = \"undated\" to read the rows in order")
            |> Problem.atLine table.File (lineOf layout 0)

    if reading.Source.Frequency |> Option.exists ((<>) Frequency.Undated) then
        Problem.inFile table.File "frequency is set, but no column holds dates; set date_column or date_format"

/// Labels in any language or calendar, such as "sty 20" or "R2.1": the first or the last number in them behaves as a
/// year does. It stays the same for several labels, and then moves by one.
let private shareYears (cells: string[]) : bool =
    let numbers =
        cells
        |> Array.map (fun cell ->
            [| for found in Text.RegularExpressions.Regex.Matches(cell, "[0-9]{1,4}") -> int found.Value |])

    let isYear (pick: int[] -> int) =
        let years = Array.map pick numbers
        let steps = years |> Array.pairwise |> Array.filter (fun (one, next) -> abs (next - one) > 1)

        (Array.distinct cells).Length > 2 * (Array.distinct years).Length
        && 10 * steps.Length < years.Length

    not (Array.exists Array.isEmpty numbers) && List.exists isYear [ Array.head; Array.last ]

/// Words are like dates if they name days or periods. Numbers are if they could be years, or if they run one way and
/// could be dates of some form.
let private resemblesDates (layout: Layout) (column: int) : bool =
    let cells =
        [| for row in Array.truncate 200 layout.Rows do
               if not (Numbers.isMissing (layout.Table.Cell(row, column))) then
                   layout.Table.Text(row, column) |]

    let mostly (test: string -> bool) = 2 * (Array.filter test cells).Length > cells.Length
    let numbers = cells |> Array.map (fun cell -> Numbers.read '.' (cell.AsSpan()))
    let name = layout.Names[column]

    if cells.Length = 0 then
        false
    elif
        Headings.isTemporal name
        && Headings.key name <> "data"
        && not (Headings.isPeriod name && numbers[0] <= 1.0)
    then
        true
    elif mostly (fun cell -> Numbers.isNumber (cell.AsSpan())) then
        let areWhole = Array.forall Double.IsInteger numbers
        let runsOneWay = numbers = Array.sort numbers || numbers = Array.sortDescending numbers

        let areCounts =
            areWhole
            && (Array.min numbers >= 1e8 || Array.min numbers >= 15000.0 && Array.max numbers < 60000.0)

        let areYears = numbers |> Array.forall (fun number -> number >= 1800.0 && number <= 2100.0)

        (Array.distinct numbers).Length > 1
        && (areYears && (areWhole || runsOneWay)
            || areWhole && (runsOneWay || Array.max numbers >= 1e5) && mostly (Dates.fits Dates.usual)
            || areCounts
               && (runsOneWay || column = 0 && Array.min numbers >= 1e8)
               && mostly (Dates.fits [ Dates.Serial ]))
    else
        shareYears cells
        || mostly (fun cell ->
            DateAxis.isPartOfYear cell
            || Dates.fits (Dates.FiscalYears 12 :: Dates.Spans :: Dates.usual) cell
            || Text.RegularExpressions.Regex.IsMatch(
                cell,
                @"(?<!\d)(19|20)\d\d(?!\d)|^\d\d?[-/.]\d\d?[-/.]|^\d\d?[- ]\p{L}{3}|\d ?[年月년월]"
            ))

/// The columns whose heading or first cell is like a date, if there are enough for a row of periods.
let private datedAcross (layout: Layout) : int list =
    let isDate (cell: string) =
        HeadingRows.isDate cell || Text.RegularExpressions.Regex.IsMatch(cell, @"^(19|20)\d\d$")

    let columns = [ 0 .. min layout.Table.Width 2000 - 1 ]

    [ columns
      |> List.filter (fun column -> isDate layout.Names[column] || DateAxis.isPartOfYear layout.Names[column])
      columns |> List.filter (fun column -> isDate (layout.Table.Text(layout.Rows[0], column))) ]
    |> List.tryFind (fun found -> found.Length >= 2)
    |> Option.defaultValue []

/// For a table in which no dates were found.
let check (reading: Reading) (layout: Layout) : unit =
    if reading.Source.Frequency <> Some Frequency.Undated then
        refuseUnreadDates reading layout

        let warn (columns: int list) (remedy: string) =
            reading.Warn(
                $"{layout.Table.File}: took the rows as undated, although {Wording.some (List.map (describe layout) columns)} may hold dates; "
                + $"set {remedy}, or else frequency = \"undated\""
            )

        match List.filter (resemblesDates layout) [ 0 .. min layout.Table.Width 2000 - 1 ], datedAcross layout with
        | [], [] -> ()
        | [], across -> warn across "header_rows to the lines that hold the periods"
        | first :: _ as down, _ ->
            warn
                down
                $"date_column = \"{first + 1}\" (\"{first + 1}+{first + 2}\" for a year and its part) and perhaps date_format"
