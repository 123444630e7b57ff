/// Finds the names of a table's columns among the rows above its data.
module internal StarTime.Ingest.Header

open System
open System.Collections.Generic
open StarTime
open StarTime.Ingest.DateAxis
open StarTime.Ingest.HeadingRows

/// What a row has in the place of a date.
let label (table: Table) (dates: int list) (row: int) : string =
    table.Text(row, (if dates.IsEmpty then 0 else dates.Head))

/// The cells of a row that hold something, but for its date.
let filled (table: Table) (dates: int list) (row: int) : string list =
    [ for column in 0 .. table.Length row - 1 do
          if not (List.contains column dates || table.Cell(row, column).IsEmpty) then
              table.Text(row, column) ]

/// The row that names the columns, among those above the data.
let find (table: Table) (dates: int list) (above: int list) : int option =
    let counted = above |> List.map (fun row -> row, filled table dates row)
    let most = counted |> List.fold (fun most (_, names) -> max most names.Length) 1
    let labelled (test: string -> bool) (row: int, _) = test (label table dates row)

    let isWord (name: string) =
        not (Numbers.isNumber (name.AsSpan()) || Numbers.isMissing (name.AsSpan()))

    let isWords (_, names: string list) = List.exists isWord names
    let isDistinct (_, names: string list) = HashSet(names).Count = names.Length
    let full = counted |> List.filter (fun (_, names) -> names.Length > 0 && 2 * names.Length >= most - 1)
    let fullest = full |> List.filter (fun (_, names) -> names.Length >= most - 1)
    let plain = List.filter (labelled Headings.isAnnotationRow >> not)

    [ full |> List.filter (labelled Headings.isTemporal)
      full |> List.filter (labelled Headings.isCodeRow)
      plain fullest |> List.filter (fun row -> isWords row && isDistinct row)
      plain full |> List.filter isWords
      full |> List.filter isWords
      full |> List.filter (labelled (String.exists Char.IsAsciiDigit) >> not) ]
    |> List.tryPick List.tryLast
    |> Option.map fst
    |> Option.orElse (
        List.tryLast above
        |> Option.filter (fun row ->
            table.Width = 2
            && dates = [ 0 ]
            && table.Length row = 1
            && not (Headings.isTemporal (table.Text(row, 0))))
    )

/// Whether a row above the data tells of the series, as their units or the time of their last update do.
let private isMetadata (table: Table) (dates: int list) (row: int) : bool =
    let cells = filled table dates row

    let isUnit (cell: string) =
        cell.Contains '='
        || [ "("; "%"; "in " ] |> List.exists (fun start -> cell.StartsWith(start, StringComparison.Ordinal))

    Headings.isMetadataRow (label table dates row)
    || 2 * (List.filter isDate cells).Length >= cells.Length
    || List.forall isUnit cells

/// A row that names the series better than the one found: their codes, or their labels in place of metadata.
/// The row that also heads the dates is always kept.
let better (table: Table) (dates: int list) (above: int list) (header: int) : int option =
    let columns =
        [ List.fold max 0 dates + 1 .. table.Length header - 1 ]
        |> List.filter (fun column -> not (table.Cell(header, column).IsEmpty))

    let cells (row: int) = [| for column in columns -> table.Text(row, column) |]
    let isWord (cell: string) = cell <> "" && not (Numbers.isNumber (cell.AsSpan()))

    let naming =
        above
        |> List.filter (fun row ->
            Array.forall isWord (cells row)
            && areDistinct (cells row)
            && not (isMetadata table dates row || Headings.isAnnotationRow (label table dates row)))

    let codes = naming |> List.filter (cells >> Array.forall isCode)
    let heading = label table dates header

    if
        dates.IsEmpty
        || columns.IsEmpty
        || Headings.isTemporal heading
        || Headings.isCodeRow heading
        || List.contains header codes
    then
        None
    elif isMetadata table dates header then
        List.tryHead codes |> Option.orElse (List.tryLast naming)
    elif above.Length > 3 || cells header |> Array.exists _.Contains(' ') then
        List.tryHead codes
    else
        None

/// The code that a title such as "Series Id:,CUSR0000SA0" gives to a table's only series.
let codeInTitles (table: Table) : string option =
    seq { 0 .. min table.Rows 30 - 1 }
    |> Seq.takeWhile (fun row -> not (Headings.isTemporal (table.Text(row, 0))))
    |> Seq.filter (fun row -> Headings.isCodeRow (table.Text(row, 0)))
    |> Seq.tryPick (filled table [ 0 ] >> List.tryExactlyOne)

/// The name of each column, given the first row of data.
let names (table: Table) (dates: int list) (header: int) (first: int) : string[] =
    let cells (row: int) =
        Array.init table.Width (fun column -> table.Text(row, column))

    let isLabelled (word: string) (row: int) =
        row >= 0 && row < first && Headings.key (label table dates row) = word

    // Yahoo Finance has a row of fields and a row of tickers, in either order.
    match
        List.tryFind (isLabelled "price") [ 0 .. first - 1 ], List.tryFind (isLabelled "ticker") [ 0 .. first - 1 ]
    with
    | Some fields, Some _ when HashSet(filled table dates fields).Count = (filled table dates fields).Length ->
        cells fields
    | Some fields, Some tickers ->
        Array.map2 (fun ticker field -> if field = "" then "" else ticker + "_" + field) (cells tickers) (cells fields)
    | _ ->
        let names = cells header
        names[0] <- if names[0].StartsWith "# " then names[0].Substring 2 else names[0]

        // R's write.table gives the column of row labels no heading.
        let isShifted =
            table.Length header = table.Length first - 1
            && not (table.Cell(first, table.Length header).IsEmpty)
            && not (Headings.isTemporal names[0] && dates = [ 0 ])
            && (dates = [ 0 ] || isCounter table 0)

        // Merged cells leave holes in a row of groups, above the row that names every column.
        let isOfGroups =
            header + 1 < first
            && not (Headings.isTemporal (label table dates header))
            && not (Headings.isAnnotationRow (label table dates (header + 1)) || holdsNumber table dates (header + 1))
            && (filled table dates header).Length < (filled table dates (header + 1)).Length
            && qualified names (cells (header + 1)) <> cells (header + 1)

        if isShifted then
            Array.append [| "" |] names[.. table.Width - 2]
        elif isOfGroups then
            qualified names (cells (header + 1))
        elif header > 0 && qualified (cells (header - 1)) names <> names then
            qualified (cells (header - 1)) names
        elif areDistinct names then
            names
        else
            // The rows of a heading stand on lines that follow one another.
            [ header - 1 .. -1 .. max 0 (header - 10) ]
            |> List.takeWhile (fun row -> table.Line row + 1 = table.Line(row + 1))
            |> List.filter (isMetadata table dates >> not)
            |> List.rev
            |> List.map cells
            |> fun above -> toldApart above names

/// The transform codes in a row such as FRED-MD's. A zero stands for none.
let codes (table: Table) (first: int) (row: int) : int option[] =
    Array.init table.Width (fun column ->
        match Numbers.read '.' (table.Text(row, column).Replace(',', '.').AsSpan()) with
        | code when code >= 1.0 && code <= 7.0 && code = floor code -> Some(int code)
        | code when code = 0.0 || Numbers.isMissing (table.Cell(row, column)) -> None
        | code when Double.IsNaN code && (column = 0 || not (Numbers.isNumber (table.Cell(first, column)))) -> None
        | _ ->
            let cell = Wording.quote (table.Text(row, column))

            Problem.atLine
                table.File
                (table.Line row)
                $"column {column + 1}: {cell} is not a transform code from 1 to 7; mend it, or set header_rows to pass over the row")
