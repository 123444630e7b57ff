/// Rearranges the tables whose dates do not run down one column into tables whose dates do.
module internal StarTime.Ingest.Reshape

open System
open StarTime
open StarTime.Ingest.Layout

let private rewritten (table: Table) (rows: (int * string list) seq) : Table =
    let copy = Table(table.File, 0, Delimiter = table.Delimiter)

    for line, cells in rows do
        List.iter copy.AddText cells
        copy.EndRow line

    copy

/// The first row with at least so many headings that pass the test, and their columns.
let private headingRow (table: Table) (least: int) (test: string -> bool) : (int * int list) option =
    seq { 0 .. min table.Rows 30 - 2 }
    |> Seq.filter (fun row ->
        table.Length row >= least
        && [ 1; 2; 3 ] |> List.exists (fun part -> test (table.Text(row, table.Length row * part / 4))))
    |> Seq.map (fun row ->
        row, [ 0 .. table.Length row - 1 ] |> List.filter (fun column -> test (table.Text(row, column))))
    |> Seq.tryFind (fun (row, columns) -> columns.Length >= least && 3 * columns.Length >= table.Length row)

let private rowsBelow (table: Table) (header: int) (columns: int list) : int list =
    [ header + 1 .. table.Rows - 1 ]
    |> List.filter (fun row -> columns |> List.exists (fun column -> Numbers.isNumber (table.Cell(row, column))))

/// A row for each year and a column for each month or quarter, as labour statistics are often published.
let private ofCalendar (reading: Reading) (table: Table) : Table option =
    let isPart (heading: string) =
        heading <> ""
        && Char.IsLetter heading[0]
        && match DateTokens.split heading with
           | [ DateTokens.MonthName _ ] -> true
           | [ DateTokens.Marker Frequency.Quarterly; DateTokens.Number(number, 1) ] ->
               number <= 4 && Char.ToUpperInvariant heading[0] <> 'T' && Char.ToUpperInvariant heading[0] <> 'K'
           | _ -> false

    let number (heading: string) =
        match List.last (DateTokens.split heading) with
        | DateTokens.MonthName number
        | DateTokens.Number(number, _) -> number
        | _ -> 0

    let isFiscal (headings: string list) =
        let numbers = List.map number headings

        numbers.Head > 1
        && numbers |> List.pairwise |> List.forall (fun (one, next) -> next = one % numbers.Length + 1)

    let isYear (row: int) =
        table.Cell(row, 0).Length = 4 && Dates.fits [ Dates.YearFirst ] (table.Text(row, 0))

    match headingRow table 4 isPart with
    | Some(header, columns) when columns.Head = 1 && isYear (header + 1) && List.contains columns.Length [ 4; 12 ] ->
        if isFiscal [ for column in columns -> table.Text(header, column) ] then
            $"each row starts in {table.Text(header, 1)} and runs into another year, so its dates are unclear; give a row to each calendar year"
            |> Problem.atLine table.File (table.Line header)

        seq {
            table.Line header, [ "date"; reading.Stem ]

            for row in rowsBelow table header columns do
                for column in columns do
                    table.Line row, [ table.Text(row, 0) + " " + table.Text(header, column); table.Text(row, column) ]
        }
        |> rewritten table
        |> Some
    | _ -> None

/// A row for each series and a column for each period, as Eurostat and the World Bank publish.
let private ofRows (reading: Reading) (table: Table) : Table option =
    let conventions = Dates.allowed reading.Source

    let isInOrder (header: int, columns: int list) =
        let texts = columns |> List.map (fun column -> table.Text(header, column))
        let numbers = texts |> List.map (fun text -> Numbers.read '.' (text.AsSpan()))
        let steps = numbers |> List.pairwise |> List.map (fun (one, next) -> next - one)

        List.exists Double.IsNaN numbers
        || columns.Head > 0 && (List.forall ((<) 0.0) steps || List.forall ((>) 0.0) steps)

    headingRow table 3 (Dates.fits conventions)
    |> Option.filter isInOrder
    |> Option.map (fun (header, columns) ->
        let rows = rowsBelow table header columns

        let label (chosen: int list) (row: int) =
            String.Join('.', chosen |> List.map (fun column -> table.Text(row, column).Replace(',', '.')))

        let variety (chosen: int list) = (rows |> List.distinctBy (label chosen)).Length

        let isCode (column: int) =
            table.Text(header, column).Contains("code", StringComparison.OrdinalIgnoreCase)

        let labels = [ 0 .. columns.Head - 1 ] |> List.sortBy (isCode >> not)

        let widen (chosen: int list) (column: int) =
            if variety (chosen @ [ column ]) > variety chosen then chosen @ [ column ] else chosen

        let telling =
            match List.fold widen [] labels with
            | [] -> List.truncate 1 labels
            | chosen -> chosen

        seq {
            table.Line header, [ "series"; "date"; "value" ]

            for row in rows do
                let name = if label telling row = "" then reading.Stem else label telling row

                for column in columns do
                    table.Line row, [ name; table.Text(header, column); table.Text(row, column) ]
        }
        |> rewritten table)

/// Series pasted side by side, each with a column of dates of its own.
let private blocks (reading: Reading) (layout: Layout) : Layout list =
    let table = layout.Table

    let letters (column: int) =
        String.filter Char.IsLetter (Headings.key layout.Names[column])

    let starts =
        match layout.DateAxis with
        | Some({ Columns = [ 0 ] } as axis) when reading.Source.DateColumn.IsNone ->
            let opensBlock (column: int) =
                let cell = table.Text(layout.Rows[0], column)

                (letters column = letters 0 || Headings.isDate (letters column))
                && not (Numbers.isNumber (cell.AsSpan()))
                && Dates.fits axis.Conventions cell
                && layout.Rows |> Array.exists (fun row -> Numbers.isNumber (table.Cell(row, column + 1)))

            0 :: List.filter opensBlock [ 2 .. table.Width - 2 ]
        | _ -> [ 0 ]

    let heading (column: int) =
        if layout.Names[column] = "" then $"{reading.Stem}_{column + 1}" else layout.Names[column]

    let block (first: int, next: int) =
        let isUsed (column: int) =
            layout.Rows |> Array.exists (fun row -> not (table.Cell(row, column).IsEmpty))

        let columns = List.filter isUsed [ first + 1 .. next - 1 ]

        layout.Rows
        |> Seq.map (fun row -> table.Line row, [ for column in first :: columns -> table.Text(row, column) ])
        |> Seq.append [ 1, "date" :: List.map heading columns ]
        |> rewritten table
        |> Layout.find reading

    if starts.Length = 1 then
        [ layout ]
    else
        List.pairwise (starts @ [ table.Width ]) |> List.choose block

/// The layouts of a table: none if it has no numbers, and several if it is several tables side by side.
let layouts (reading: Reading) (table: Table) : Layout list =
    let turned =
        if reading.Source.DateColumn.IsSome || table.Rows < 2 then
            None
        else
            ofCalendar reading table
            |> Option.orElseWith (fun () ->
                if (DateAxis.find reading.Source table).IsNone then ofRows reading table else None)

    Layout.find reading (defaultArg turned table) |> Option.toList |> List.collect (blocks reading)
