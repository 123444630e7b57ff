/// Finds where a table keeps its dates.
module internal StarTime.Ingest.DateAxis

open System
open StarTime

[<NoEquality; NoComparison>]
type DateAxis =
    {
        /// One column, or those of the year and its parts.
        Columns: int list
        /// A row's date as text.
        Text: int -> string
        Conventions: Dates.Convention list
    }

/// Headers are looked for this far down.
let private headerRows: int = 200

/// Rows spread over the table, to judge columns by.
let sample (table: Table) : int[] =
    let count = min table.Rows 24
    Array.init count (fun index -> int (int64 (2 * index + 1) * int64 table.Rows / int64 (2 * count)))

let holdsNumber (table: Table) (except: int list) (row: int) : bool =
    let rec from (column: int) =
        column < table.Length row
        && (not (List.contains column except) && Numbers.isFigure (table.Cell(row, column)) || from (column + 1))

    from 0

let isDated (axis: DateAxis) (row: int) : bool = Dates.fits axis.Conventions (axis.Text row)

/// The rows from the top down to the first few with numbers, among which is the header.
let private top (table: Table) : int list =
    let mutable numeric = 0
    let mutable row = 0

    while row < min table.Rows headerRows && numeric < 12 do
        if holdsNumber table [] row then
            numeric <- numeric + 1

        row <- row + 1

    [ 0 .. row - 1 ]

let private ofColumn (table: Table) (conventions: Dates.Convention list) (column: int) : DateAxis =
    { Columns = [ column ]
      Text = fun row -> table.Text(row, column)
      Conventions = conventions }

/// A date whose year and parts each have a column. `marker` says what a bare number after the year counts.
let private joined (source: Source) (table: Table) (columns: int list) (marker: string) : DateAxis =
    let part (row: int) (column: int) =
        let number = Numbers.read '.' (table.Cell(row, column))

        if Double.IsInteger number && abs number < 1e4 then
            string (int number)
        else
            table.Text(row, column)

    // A year, or a month of days, is often written on its first row only.
    let carried (row: int) (column: int) =
        let mutable above = row

        if not (table.Cell(row, List.last columns).IsEmpty) then
            while above > max 0 (row - 366) && table.Cell(above, column).IsEmpty do
                above <- above - 1

        if above < row && Headings.isTemporal (part above column) then "" else part above column

    let text (row: int) =
        match List.map (carried row) columns with
        // The Bureau of Labor Statistics writes a year's average so.
        | [ year; "M13" | "Q05" | "S03" | "A01" ] -> year
        | [ year; number ] when number <> "" && String.forall Char.IsAsciiDigit number -> year + marker + number
        | parts -> String.Join(' ', parts).Trim()

    { Columns = columns
      Text = text
      Conventions = [ Dates.YearFirst; Dates.Quarters; Dates.fiscal source; Dates.Spans ] }

/// Year, month and day, or year and quarter, and so on, under headings that say so.
let private ofParts (source: Source) (table: Table) (names: string[]) : DateAxis option =
    let find (test: string -> bool) = Array.tryFindIndex test names

    match find Headings.isYear, find Headings.isMonth, find Headings.isDay with
    | None, _, _ -> None
    | Some year, Some month, Some day -> Some(joined source table [ year; month; day ] "")
    | Some year, Some month, None -> Some(joined source table [ year; month ] "M")
    | Some year, None, _ ->
        [ Headings.isQuarter, "Q"; Headings.isWeek, "W"; Headings.isPeriod, " " ]
        |> List.tryPick (fun (test, marker) ->
            find test |> Option.map (fun part -> joined source table [ year; part ] marker))

/// Whole numbers that count up from 0 or 1, as row numbers do.
let isCounter (table: Table) (column: int) : bool =
    let numbers =
        [| for row in 0 .. min table.Rows headerRows - 1 do
               let value = Numbers.read '.' (table.Cell(row, column))

               if not (Double.IsNaN value) then
                   value |]

    numbers.Length > 0
    && numbers[0] < 1000.0
    && numbers |> Array.forall (fun value -> value >= 0.0 && value = floor value)
    && numbers |> Array.pairwise |> Array.forall (fun (one, next) -> next > one)

/// Bare numbers with no telling name pass for dates only if evenly spaced, and in order or repeated for each series.
let runsEvenly (table: Table) (axis: DateAxis) : bool =
    let texts = [| 0 .. min table.Rows headerRows - 1 |] |> Array.filter (isDated axis) |> Array.map axis.Text

    let isEven (convention: Dates.Convention) =
        let days = texts |> Array.choose (Dates.read convention 0 >> ValueOption.toOption) |> Array.map _.Day
        let sorted = Spacing.distinct days

        days.Length = texts.Length
        && (days = sorted
            || days = Array.rev sorted
            || axis.Columns <> [ 0 ] && 2 * sorted.Length <= days.Length)
        && Spacing.infer sorted |> Option.exists (fun frequency -> Spacing.coverage frequency sorted > 0.8)

    texts.Length > 2 && List.exists isEven axis.Conventions

/// Whether a cell names a month, a quarter or a half without its year.
let isPartOfYear (cell: string) : bool =
    match DateTokens.split cell with
    | [ DateTokens.MonthName _ ] -> true
    | [ DateTokens.Marker Frequency.Quarterly; DateTokens.Number(number, _) ]
    | [ DateTokens.Number(number, _); DateTokens.Marker Frequency.Quarterly ] -> number >= 1 && number <= 4
    | [ DateTokens.Marker Frequency.Semiannual; DateTokens.Number(number, _) ] -> number = 1 || number = 2
    | _ -> false

/// A year and its part side by side, with no headings that say so. Names of months tell by themselves. Quarters
/// could be codes, and numbers values, so they must have no heading and divide the years evenly.
let private ofNeighbours (source: Source) (table: Table) (hasHeading: int -> bool) : DateAxis seq =
    let rows = [| 0 .. min table.Rows headerRows - 1 |] |> Array.filter (holdsNumber table [])

    let variety (axis: DateAxis) =
        rows |> Seq.filter (isDated axis) |> Seq.distinctBy axis.Text |> Seq.length

    let holdsMonths (column: int) =
        let months = rows |> Array.map (fun row -> DateTokens.split (table.Text(row, column))) |> Array.distinct
        (months |> Array.filter (List.tryExactlyOne >> Option.exists _.IsMonthName)).Length >= 3

    let holdsYears (column: int) =
        rows
        |> Array.exists (fun row -> Dates.fits [ Dates.YearFirst; Dates.fiscal source ] (table.Text(row, column)))

    seq {
        for year in Seq.filter holdsYears (seq { 0 .. min table.Width 6 - 1 }) do
            for step in [ 1; -1 ] do
                let part, day = year + step, year + 2 * step

                if part >= 0 && (holdsMonths part || not (hasHeading part)) then
                    let periods = joined source table [ year; part ] " "
                    let years = variety (ofColumn table periods.Conventions year)
                    let days = joined source table [ year; part; max day 0 ] ""

                    if day >= 0 && variety days > 2 * variety periods && runsEvenly table days then
                        days
                    elif holdsMonths part || variety periods > years && runsEvenly table periods then
                        periods
    }

/// Unix times that are all on the quarter hour, which no measured series is.
let private holdsClockTimes (table: Table) (rows: int[]) (column: int) : bool =
    rows
    |> Array.forall (fun row ->
        let count = Numbers.read '.' (table.Cell(row, column))
        Double.IsNaN count || count >= 1e8 && count % (if count < 5e9 then 900.0 else 900e3) = 0.0)

/// Five digits are a year and its quarter, as 20191 is, only if most of them can be and they lie close together.
let private holdsDayCounts (table: Table) (column: int) : bool =
    let numbers =
        Array.init (min table.Rows headerRows) (fun row -> Numbers.read '.' (table.Cell(row, column)))
        |> Array.filter Double.IsFinite
        |> Array.distinct

    let quarters = numbers |> Array.filter (fun number -> number % 10.0 >= 1.0 && number % 10.0 <= 4.0)

    numbers.Length > 2
    && numbers |> Array.forall (fun number -> Double.IsInteger number && number >= 1e4 && number < 1e5)
    && (4 * quarters.Length < 3 * numbers.Length
        || Array.max numbers - Array.min numbers > 15.0 * float numbers.Length)

/// A year and its part beside whole dates are only helpers, and may be fiscal. Dates under some other name, which may be
/// days of publication, must also tell more rows apart.
let private outranks (table: Table) (names: string[]) (parts: DateAxis) (whole: DateAxis) : bool =
    let variety (axis: DateAxis) =
        Seq.init (min table.Rows headerRows) axis.Text
        |> Seq.distinct
        |> Seq.filter (Dates.fits axis.Conventions)
        |> Seq.length

    let name = Array.tryItem whole.Columns.Head names |> Option.defaultValue ""

    if Headings.isTemporal name || Headings.isRowLabel name then
        variety whole >= variety parts
    else
        whole.Columns = [ 0 ] && variety whole > variety parts

let private chosen (source: Source) (table: Table) (headers: string[] list) (wanted: string) : DateAxis =
    let columnOf (text: string) =
        let isWanted (name: string) =
            name.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase)

        match Int32.TryParse text with
        | true, number when number >= 1 && number <= table.Width -> Some(number - 1)
        | _ -> List.tryPick (Array.tryFindIndex isWanted) headers

    let parts = wanted.Split '+' |> List.ofArray |> List.map columnOf

    match columnOf wanted with
    | Some column ->
        ofColumn table (Dates.allowed source @ (if source.DateFormat.IsNone then [ Dates.Serial ] else [])) column
    | None when List.forall Option.isSome parts -> joined source table (List.choose id parts) " "
    | None ->
        let names = headers |> List.maxBy (Array.filter ((<>) "") >> Array.length)
        Problem.inFile table.File $"date_column is \"{wanted}\", but the columns are {Wording.some names}"

/// None for a table without dates.
let find (source: Source) (table: Table) : DateAxis option =
    let headers = top table |> List.map table.Texts
    let conventions = Dates.allowed source
    let numeric = sample table |> Array.filter (holdsNumber table [])
    let rows = if numeric.Length > 0 then numeric else sample table

    let holdsDates (axis: DateAxis) =
        let filled = rows |> Array.filter (fun row -> axis.Text row <> "")
        let dated = filled |> Array.filter (isDated axis)
        dated.Length > 0 && 2 * dated.Length >= filled.Length - 2 && 4 * dated.Length >= rows.Length

    let isNamed (test: string -> bool) (column: int) =
        headers
        |> List.exists (fun names ->
            column < names.Length
            && names[column] <> ""
            && Char.IsLetter names[column].[0]
            && test names[column])

    let isBare (column: int) =
        2 * (rows |> Array.filter (fun row -> Numbers.isNumber (table.Cell(row, column)))).Length > rows.Length

    let columns () = Seq.init (min table.Width 2000) id

    let named (test: string -> bool) (allowed: Dates.Convention list) =
        columns ()
        |> Seq.filter (fun column -> isNamed test column && not (isBare column && isCounter table column))
        |> Seq.map (ofColumn table allowed)

    let written =
        columns ()
        |> Seq.filter (fun column ->
            not (isBare column || isNamed Headings.isValidFrom column || isNamed Headings.isValidUntil column))
        |> Seq.map (ofColumn table conventions)

    let countsDays (axis: DateAxis) =
        source.DateFormat.IsNone
        && source.Frequency <> Some Frequency.Quarterly
        && isBare axis.Columns.Head
        && holdsDayCounts table axis.Columns.Head

    // Years that leave rows empty cannot date them alone, whatever the heading of the parts beside them.
    let withParts (axis: DateAxis) =
        seq {
            if rows |> Array.exists (fun row -> axis.Text row = "") then
                yield!
                    ofNeighbours source table (fun _ -> false)
                    |> Seq.filter (fun found -> found.Columns.Head = axis.Columns.Head)

            axis
        }

    let candidates =
        seq {
            yield! named Headings.isDate conventions |> Seq.filter (countsDays >> not)

            for names in headers do
                for parts in Option.toList (ofParts source table names) do
                    yield! Seq.filter (outranks table names parts) written
                    parts

            yield! written |> Seq.filter holdsDates |> Seq.collect withParts
            yield! ofNeighbours source table (isNamed (isPartOfYear >> not))
            yield! named Headings.isTemporal conventions |> Seq.filter (countsDays >> not)
            yield! named Headings.isValidFrom conventions |> Seq.filter (fun found -> found.Columns = [ 0 ])

            if source.DateFormat.IsNone then
                yield!
                    named Headings.isTemporal [ Dates.Serial ]
                    |> Seq.filter (fun found -> isNamed Headings.isDate found.Columns.Head || runsEvenly table found)

            yield!
                columns ()
                |> Seq.filter (fun column -> isBare column && not (isCounter table column))
                |> Seq.truncate 1
                |> Seq.filter (fun column -> column <= 1 || not (isBare (column - 1)))
                |> Seq.map (fun column ->
                    let isUnix = source.DateFormat.IsNone && holdsClockTimes table rows column
                    ofColumn table (if isUnix then [ Dates.Serial ] else conventions) column)
                |> Seq.filter (fun first -> source.DateFormat.IsSome || runsEvenly table first)
        }

    match source.DateColumn with
    | Some wanted -> Some(chosen source table headers wanted)
    | None -> Seq.tryFind holdsDates candidates
