/// Tells apart the tables that stand one below another in a sheet or file.
module internal StarTime.Ingest.Stacks

open System
open System.Collections.Generic
open StarTime

/// One table: its titles start at `Start`, and its data at `First`. It may share the first table's `Header`.
type private Block = { Start: int; Header: int; First: int }

let private holdsData (table: Table) (row: int) : bool =
    // From the right, where the numbers are.
    let rec from (column: int) =
        column > 0 && (Numbers.isFigure (table.Cell(row, column)) || from (column - 1))

    from (table.Length row - 1)
    || Array.exists (Dates.fits (Dates.FiscalYears 12 :: Dates.Spans :: Dates.usual)) (table.Texts row)

/// A table starts wherever a row of headings stands between rows of data, and dated rows follow it.
/// So does one after a mere title, if its dates start over.
let private blocks (table: Table) : Block list =
    let isDated (row: int) =
        row < table.Rows
        && [ 0; 1 ] |> List.exists (fun column -> Dates.fits Dates.usual (table.Text(row, column)))

    let words (row: int) =
        Header.filled table [ 0 ] row
        |> List.filter (fun cell -> not (Numbers.isMissing (cell.AsSpan())))
        |> List.length

    let found = ResizeArray<Block>()
    let mutable start = 0

    for row in 0 .. table.Rows - 1 do
        if holdsData table row then
            if start < row && isDated row && isDated (row + 1) then
                match Header.find table [ 0 ] [ max start (row - 200) .. row - 1 ] with
                | Some header when 2 * words header >= max 1 (Header.filled table [ 0 ] row).Length ->
                    found.Add { Start = (if found.Count = 0 then 0 else start); Header = header; First = row }
                | _ when
                    found.Count > 0
                    && Dates.fits Dates.usual (table.Text(row, 0))
                    && table.Text(row, 0) = table.Text(found[0].First, 0)
                    ->
                    found.Add { Start = start; Header = found[0].Header; First = row }
                | _ -> ()

            start <- row + 1

    // The tables of one file head their dates alike, which a remark among the data does not.
    let label (block: Block) = table.Text(block.Header, 0)

    let isAlike (block: Block) =
        label block = label found[0] || List.forall (label >> Headings.isTemporal) [ block; found[0] ]

    found |> Seq.filter isAlike |> List.ofSeq

/// The nearest line above the headings that has one cell only, and is not a note on the table before.
let private titleOf (table: Table) (block: Block) : string option =
    [ (if block.Header < block.Start then block.First else block.Header) - 1 .. -1 .. block.Start ]
    |> List.choose (Header.filled table [] >> List.tryExactlyOne)
    |> List.tryFind (fun title ->
        String.exists Char.IsLetter title
        && not (Headings.isRemark title || Headings.key title |> _.StartsWith("source")))

/// The part's tables. It stays one unless they have different headings, or have titles and cannot be read as one:
/// they repeat a row's date and keys, or their dates make no column.
let split (reading: Reading) (part: Part) : Part list =
    let source, table = reading.Source, part.Table

    match blocks table with
    | []
    | [ _ ] -> [ part ]
    | several ->
        let ends = (several.Tail |> List.map _.Start) @ [ table.Rows ]

        let tables =
            List.map2
                (fun block stop ->
                    Table.ofRows
                        table
                        [ if block.Header < block.Start then
                              yield! block.Header :: [ block.First .. stop - 1 ]
                          else
                              yield! [ block.Start .. stop - 1 ] ])
                several
                ends

        let titles =
            List.map2 (fun block own -> Header.codeInTitles own |> Option.orElse (titleOf table block)) several tables

        let identities (block: Block) (stop: int) =
            [ block.First .. stop - 1 ]
            |> List.filter (holdsData table)
            |> List.map (fun row ->
                table.Text(row, 0)
                :: (Header.filled table [ 0 ] row
                    |> List.filter (fun cell ->
                        not (Numbers.isFigure (cell.AsSpan()) || Numbers.isMissing (cell.AsSpan())))))
            |> List.distinct

        let repeatsRows () =
            let all = List.concat (List.map2 identities several ends)
            HashSet(all).Count < all.Length

        let areTitled = List.forall Option.isSome titles.Tail

        let headings =
            several
            |> List.distinctBy (fun block -> Header.filled table [ 0 ] block.Header |> List.map Headings.key)

        if
            headings.Length > 1 && (areTitled || table.Text(several.Head.Header, 0) <> "")
            || areTitled && (repeatsRows () || (DateAxis.find source table).IsNone)
        then
            List.map3
                (fun block own title ->
                    { part with
                        Table = own
                        Title = Some(defaultArg title $"line {table.Line block.Header}") })
                several
                tables
                titles
        else
            // Titles that differ only in their years head the pieces of one table.
            match titles |> List.choose id |> List.distinctBy (String.filter Char.IsLetter) with
            | one :: other :: _ ->
                reading.Warn(
                    $"{table.File}: joined the tables {Wording.quote one} and {Wording.quote other}, whose headings are the same and whose dates do not overlap; "
                    + "if they are different series, read each as a source with its own range"
                )
            | _ -> ()

            [ part ]
