/// Rearranges the tables whose dates do not run down one column into tables whose dates do.
module internal StarTime.Ingest.Reshape

open System
open StarTime
open StarTime.Ingest.Layout
open StarTime.Ingest.SeriesRows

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
        || Dates.fits [ Dates.fiscal reading.Source ] (table.Text(row, 0))

    match headingRow table 4 isPart with
    | Some(header, columns) when columns.Head = 1 && isYear (header + 1) && List.contains columns.Length [ 4; 12 ] ->
        let runsOver = isFiscal [ for column in columns -> table.Text(header, column) ]
        let last = number (table.Text(header, List.last columns))
        let lastMonth = last * 12 / columns.Length

        if runsOver && reading.Source.YearEnds <> Some lastMonth then
            ($"each row starts in {table.Text(header, 1)} and runs into another year; if it is a fiscal year that is "
             + $"named after the calendar year in which it ends, set year_ends = {lastMonth}")
            |> Problem.atLine table.File (table.Line header)

        let date (row: int) (column: int) =
            let year, part = table.Text(row, 0), table.Text(header, column)

            // Calendar quarters in a fiscal order are counted anew from the row's start.
            if not runsOver then $"{year} {part}"
            elif columns.Length = 4 then $"FY{year} Q{List.findIndex ((=) column) columns + 1}"
            else $"FY{year} {part}"

        seq {
            table.Line header, [ "date"; reading.Stem ]

            for row in rowsBelow table header columns do
                for column in columns do
                    table.Line row, [ date row column; table.Text(row, column) ]
        }
        |> Table.rewritten table
        |> Some
    | _ -> None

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
        |> Table.rewritten table
        |> Layout.find { reading with Source = { reading.Source with HeaderRows = None } }

    if starts.Length = 1 then
        [ layout ]
    else
        List.pairwise (starts @ [ table.Width ]) |> List.choose block

let private mayBeTurned (source: Source) (table: Table) : bool =
    source.DateColumn.IsNone && source.HeaderRows <> Some "none" && table.Rows >= 2

/// The periods of a table that has a row for each series, if there are at least so many.
let private periodsAcross (source: Source) (least: int) (runsDown: unit -> bool) (table: Table) : Periods option =
    periodsInTwoRows source least table
    |> Option.orElseWith (fun () -> if runsDown () then None else periodsInRow source least table)

/// The tables that stand one below another in a part, whichever way their dates run.
let tables (reading: Reading) (part: Part) : Part list =
    let source, table = reading.Source, part.Table

    // The headings of several tables put a few dates into each column.
    let runsDown () =
        let rows = DateAxis.sample table |> Array.filter (DateAxis.holdsNumber table [])

        DateAxis.find source table
        |> Option.exists (fun axis -> 2 * (Array.filter (DateAxis.isDated axis) rows).Length > rows.Length)

    let across =
        if mayBeTurned source table && not (HeadingRows.isDate (table.Text(table.Rows / 2, 0))) then
            periodsAcross source 3 runsDown table
        else
            None

    match
        across
        |> Option.map (fun periods -> Stacks.splitAcross reading periods.Header (fst periods.Columns.Head) part)
    with
    | Some(_ :: _ :: _ as several) -> several
    | _ when source.HeaderRows.IsSome -> [ part ]
    | _ -> Stacks.split reading part

/// Numbers with a unit that is not known leave a dated table with nothing to read.
let private warnOfUnits (reading: Reading) (table: Table) : unit =
    let rows = DateAxis.sample table

    let hasUnit (column: int) (row: int) =
        let cell = table.Text(row, column)

        Text.RegularExpressions.Regex.IsMatch(cell, @"^[-+]?[0-9][0-9.,]* ?\p{L}{1,12}\.?$")
        && not (HeadingRows.isDate cell || DateAxis.isPartOfYear cell)

    for column in 1 .. min table.Width 20 - 1 do
        match Array.filter (hasUnit column) rows with
        | found when
            2 * found.Length > rows.Length
            && (DateAxis.find { reading.Source with DateColumn = None } table).IsSome
            ->
            reading.Warn(
                $"{table.File}: column {column + 1} has cells such as {Wording.quote (table.Text(found[0], column))}, "
                + "whose unit is not known; no key reads them, so take the unit out of the cells"
            )
        | _ -> ()

/// The layouts of a part: none if it has no numbers, and several if it is several tables side by side.
let layouts (reading: Reading) (part: Part) : Layout list =
    let source, table = reading.Source, part.Table

    // The last piece of a table may have a single period.
    let ofRows () =
        (if part.Title.IsSome then [ 3; 1 ] else [ 3 ])
        |> List.tryPick (fun least -> periodsAcross source least (fun () -> (DateAxis.find source table).IsSome) table)
        |> Option.map (turned reading table)

    let upright, formerKeys =
        if mayBeTurned source table then
            match ofCalendar reading table with
            | Some long -> long, Map.empty
            | None -> defaultArg (ofRows ()) (table, Map.empty)
        else
            table, Map.empty

    match Layout.find reading upright with
    | Some layout -> blocks reading { layout with FormerKeys = formerKeys }
    | None ->
        warnOfUnits reading table
        []
