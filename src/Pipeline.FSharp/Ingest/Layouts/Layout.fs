/// Tells a table's header and data from the titles above them and the notes below.
module internal StarTime.Ingest.Layout

open System
open StarTime
open StarTime.Ingest.DateAxis

[<NoEquality; NoComparison>]
type Layout =
    {
        Table: Table
        /// One for each column; empty where the header has none.
        Names: string[]
        /// What earlier releases called each column.
        FormerNames: string[]
        /// What earlier releases called the keys of a long table, where that differs.
        FormerKeys: Map<string, string list>
        /// The transform code that the file gives each column.
        Codes: int option[]
        /// The rows that hold data.
        Rows: int[]
        DateAxis: DateAxis option
    }

/// A column as messages name it.
let describe (layout: Layout) (column: int) : string =
    if layout.Names[column] = "" then
        $"column {column + 1}"
    else
        $"column {column + 1} ({layout.Names[column]})"

/// Without dates, the data start at the first row that has numbers wherever the rows below it mostly do.
let private firstUndated (table: Table) : int option =
    let count (row: int) (test: int -> bool) =
        Seq.init (table.Length row) id |> Seq.filter test |> Seq.length

    let words (row: int) =
        count row (fun column ->
            not (Numbers.isNumber (table.Cell(row, column)) || Numbers.isMissing (table.Cell(row, column))))

    let typical = sample table |> Array.filter (holdsNumber table [])

    if typical.Length = 0 then
        None
    else
        let usual = typical |> Array.map words |> Array.sort |> fun counts -> counts[counts.Length / 2]
        let length = table.Length typical[typical.Length / 2]

        // A heading of pandas, such as ",0,1", has numbers too.
        let isNumbering (row: int) =
            row = 0 && table.Cell(0, 0).IsEmpty && table.Text(0, 1) = "0" && isCounter table 0

        Seq.init table.Rows id
        |> Seq.tryFind (fun row ->
            holdsNumber table [] row
            && (words row <= usual || row > 0 && 2 * words row <= length && words (row - 1) > words row)
            && 2 * table.Length row > length
            && not (isNumbering row))

let private firstDated (table: Table) (axis: DateAxis) : int option =
    let rec back (row: int) =
        if row > 0 && isDated axis (row - 1) then back (row - 1) else row

    Seq.init table.Rows id
    |> Seq.tryFind (fun row -> holdsNumber table axis.Columns row && isDated axis row)
    |> Option.map back

let private isSummary (table: Table) (row: int) (column: int) : bool =
    not (Numbers.isNumber (table.Cell(row, column))) && Headings.isSummaryRow (table.Text(row, column))

/// Leaves out remarks between and below the data. A row with numbers but no date is a fault, not a remark.
let private bodyOf (reading: Reading) (table: Table) (axis: DateAxis option) (header: int option) (start: int) : int[] =
    let dates = axis |> Option.fold (fun _ found -> found.Columns) []

    // A row that holds nothing but its own number is empty.
    let labels = if not dates.IsEmpty && dates.Head > 0 && isCounter table 0 then 0 :: dates else dates

    let last =
        Seq.init table.Rows (fun index -> table.Rows - 1 - index)
        |> Seq.tryFind (fun row ->
            holdsNumber table dates row && axis |> Option.forall (fun found -> isDated found row))

    let isTitle (row: int) =
        let label = Header.label table dates row

        Some row <> header
        && not (Headings.isAnnotationRow label || Headings.isTemporal label || Headings.key label = "price")

    let skipped = ResizeArray [ for row in List.filter isTitle [ 0 .. start - 1 ] -> string (table.Line row) ]

    let repeatsHeader (row: int) =
        header
        |> Option.exists (fun top ->
            table.Cell(top, 1).SequenceEqual(table.Cell(row, 1))
            && Header.filled table [] top = Header.filled table [] row)

    let isData (row: int) =
        let isComment = table.Cell(row, 0).StartsWith '#' && not (Numbers.isMissing (table.Cell(row, 0)))

        match axis with
        | _ when isComment -> false
        | Some found when not reading.Source.Missing.IsEmpty && List.contains (found.Text row) reading.Source.Missing ->
            false
        | Some _ when dates.Length > 1 && List.exists (isSummary table row) dates -> false
        | Some found when holdsNumber table labels row ->
            let text = found.Text row

            let isProse () =
                let words = text.Split ' '

                let opensWithDate (count: int) =
                    words.Length <= 4 && Dates.fits found.Conventions (String.Join(' ', Array.truncate count words))

                Some row > last
                && text.Contains ' '
                && not (Char.IsAsciiDigit text[0] || List.exists opensWithDate [ 1; 2; 3 ])

            String.exists Char.IsAsciiDigit text && not (isProse ())
            || not (
                Headings.isSummaryRow (if text = "" then table.Text(row, 0) else text)
                || Headings.isAnnotationRow text
                || text.EndsWith ':'
                || repeatsHeader row
                || isProse ()
            )
        | Some found -> isDated found row
        | None ->
            (Some row <= last || table.Width = 1 && not (table.Cell(row, 0).Contains ' '))
            && not (repeatsHeader row || isSummary table row 0)

    let rows =
        [| for row in start .. table.Rows - 1 do
               if isData row then row else skipped.Add(string (table.Line row)) |]

    if skipped.Count > 0 then
        reading.Note $"{table.File}: left out titles and remarks, on line {Wording.some skipped}"

    rows

/// A cell past the end of the header means that a delimiter inside a number or a name has shifted the row.
let private requireWidth (reading: Reading) (table: Table) (names: string[]) (header: int) (rows: int[]) : unit =
    let width =
        max (table.Length header) (names |> Array.tryFindIndexBack ((<>) "") |> Option.fold (fun _ last -> last + 1) 0)

    for row in rows do
        for column in width .. table.Length row - 1 do
            if table.Delimiter.IsSome && not (table.Cell(row, column).IsEmpty) then
                ($"this row has {table.Length row} cells but the header has {width}; "
                 + "quote cells that hold the delimiter, or set delimiter, or leave the further cells out with range")
                |> Problem.atLine table.File (table.Line row)

    let named = names |> Array.tryFindIndexBack ((<>) "") |> Option.defaultValue 0

    match rows |> Array.filter (fun row -> table.Length row <= named) with
    | short when short.Length > 0 && table.Delimiter.IsSome ->
        let lines = short |> Seq.map (table.Line >> string) |> Wording.some
        reading.Note $"{table.File}: took the last columns as missing where a row ends early, on line {lines}"
    | _ -> ()

/// None when the table has no numbers.
let find (reading: Reading) (table: Table) : Layout option =
    let axis = if table.Rows = 0 then None else DateAxis.find reading.Source table
    let dates = axis |> Option.fold (fun _ found -> found.Columns) []

    let layOut (first: int) =
        let above = [ max 0 (first - 200) .. first - 1 ]

        // `header_rows` has left its one joined row on top.
        let header, better =
            match reading.Source.HeaderRows with
            | Some "none" -> None, None
            | Some _ -> Some 0, None
            | None ->
                let found = Header.find table dates above
                found, found |> Option.bind (Header.better table dates above)

        // Rows with numbers just above the first readable date are data whose date is damaged.
        let isDamaged (row: int) =
            Some row > header
            && holdsNumber table dates row
            && axis |> Option.exists (fun found -> String.exists Char.IsAsciiDigit (found.Text row))

        let start =
            match axis, header with
            | None, Some row when not (holdsNumber table [] row) ->
                above
                |> List.tryFind (fun below ->
                    below > row
                    && List.forall
                        (fun (cell: string) -> Numbers.isMissing (cell.AsSpan()))
                        (Header.filled table [] below))
            | _ -> List.tryFind isDamaged above
            |> Option.defaultValue first

        let rows = bodyOf reading table axis (Option.orElse header better) start

        let namesIn (row: int option) =
            row
            |> Option.fold (fun _ found -> Header.names table dates found first) (Array.create table.Width "")

        let former = namesIn header

        // With no other row to name it, a series is better unnamed than named after the time of its update.
        let unlessUpdate (name: string) =
            let isTime = name.Length > 12 && name.Contains ':' && HeadingRows.isDate name

            if isTime && not (Headings.isTemporal (Header.label table dates header.Value)) then
                ""
            else
                name

        header |> Option.iter (fun row -> requireWidth reading table former row rows)

        { Table = table
          Names = (if better.IsSome then namesIn better else Array.map unlessUpdate former)
          FormerNames = former
          FormerKeys = Map.empty
          Codes =
            // Sorting a sheet puts the row of codes last.
            match
                above @ [ max first (table.Rows - 3) .. table.Rows - 1 ]
                |> List.tryFind (fun row ->
                    reading.Source.HeaderRows.IsNone && Headings.isTransformRow (Header.label table dates row))
            with
            | Some row -> Header.codes table first row
            | None -> Array.create table.Width None
          Rows = rows
          DateAxis = axis }

    match axis with
    | Some found when reading.Source.DateColumn.IsSome && (firstDated table found).IsNone ->
        Problem.inFile table.File "the column named by date_column holds no dates that can be read; set date_format"
    | Some found -> firstDated table found
    | None -> firstUndated table
    |> Option.map (if reading.Source.HeaderRows |> Option.exists ((<>) "none") then max 1 else id)
    |> Option.filter (fun first -> first < table.Rows)
    |> Option.map layOut
    |> Option.filter (fun layout -> layout.Rows.Length > 0)
