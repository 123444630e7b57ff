/// Tells apart the tables that stand one below another in a sheet or file.
module internal StarTime.Ingest.Stacks

open System
open System.Collections.Generic
open System.Text.RegularExpressions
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

/// For tables that were read as one. Titles that differ only in their years, or in a word for "continued", head the
/// pieces of one table.
let warnOfJoin (reading: Reading) (file: string) (titles: string list) : unit =
    let subject (title: string) =
        Regex.Replace(title.ToLowerInvariant(), @"^line \d+$|\b(continued|cont'?d?|concluded|fortsetzung|suite)\b", "")
        |> String.filter Char.IsLetter

    match titles |> List.filter (subject >> (<>) "") |> List.distinctBy subject with
    | one :: other :: _ ->
        reading.Warn(
            $"{file}: joined the tables {Wording.quote one} and {Wording.quote other}, whose headings are the same and whose dates do not overlap; "
            + "if they are different series, read each as a source with its own range"
        )
    | _ -> ()

let private titled (part: Part) (block: Block) (own: Table) (title: string option) : Part =
    { part with
        Table = own
        Title = Some(defaultArg title $"line {part.Table.Line block.Header}") }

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
            List.map3 (titled part) several tables titles
        else
            warnOfJoin reading table.File (List.choose id titles)
            [ part ]

/// The tables below a first whose periods end on the row `header` and start in the column `left`.
/// A row of periods opens one, unless it could as well be a row of values.
let private blocksAcross (reading: Reading) (table: Table) (header: int) (left: int) : Block list =
    let cells (row: int) = Header.filled table [ 0 .. left - 1 ] row
    let conventions = Dates.allowed reading.Source

    let holdsOnly (test: string -> bool) (row: int) =
        row < table.Rows
        && not (table.Cell(row, left).IsEmpty)
        && test (table.Text(row, left))
        && (let found = cells row
            // A total or a change may close the row.
            found |> List.skipWhile test |> List.forall (fun cell -> not (Numbers.isNumber (cell.AsSpan())))
            && 2 * (List.filter test found).Length > found.Length)

    let holdsPeriods = holdsOnly (Dates.fits conventions)
    let holdsParts = holdsOnly DateAxis.isPartOfYear

    let holdsValues (row: int) = DateAxis.holdsNumber table [ 0 .. left - 1 ] row

    let labels (row: int) = List.init left (fun column -> table.Text(row, column))

    let opensTable (start: int) (row: int) =
        let numbers =
            cells row |> List.map (fun cell -> Numbers.read '.' (cell.AsSpan())) |> List.filter Double.IsFinite

        let steps = List.pairwise numbers |> List.map (fun (one, next) -> next - one) |> List.distinct
        let countsYears = steps = [ 1.0 ] || steps = [ -1.0 ]
        let isSetOff = start < row || table.Line row > table.Line(row - 1) + 1

        let namesDays () =
            conventions
            |> List.exists (fun one -> Dates.read one 0 (table.Text(row, left)) |> ValueOption.exists _.Period.IsDaily)

        if holdsParts row || holdsParts (row + 1) then
            true
        elif
            labels row = labels header
            || header > 0 && labels row = labels (header - 1) && holdsPeriods (header - 1)
        then
            List.forall ((<=) 0.0) steps || List.forall ((>=) 0.0) steps
        elif numbers.IsEmpty && (isSetOff || not (namesDays ())) || countsYears && isSetOff then
            true
        else
            if numbers.IsEmpty || countsYears && numbers.Length > 2 then
                reading.Warn(
                    $"{table.File}: took line {table.Line row} for a row of the table above it, although it may hold periods; "
                    + "if it heads another table, read each as a source with its own range"
                )

            false

    let found = ResizeArray [ { Start = 0; Header = header; First = header + 1 } ]
    let mutable start = header + 1

    for row in header + 1 .. table.Rows - 2 do
        let last = found[found.Count - 1]

        if row >= last.First then
            if start > last.First && (holdsPeriods row || holdsParts row) && opensTable start row then
                let hasTwoRows = holdsParts (row + 1) || holdsParts row && holdsPeriods (row + 1)
                found.Add { Start = start; Header = row; First = row + (if hasTwoRows then 2 else 1) }
            elif holdsValues row then
                start <- row + 1

    List.ofSeq found

/// The tables of a part whose periods run across. It stays one if the same headings are only repeated.
let splitAcross (reading: Reading) (header: int) (left: int) (part: Part) : Part list =
    let table = part.Table
    let blocks = blocksAcross reading table header left

    let isRepeat (block: Block) =
        [ 1 .. block.First - block.Header ]
        |> List.forall (fun up -> up <= header + 1 && table.Texts(block.First - up) = table.Texts(header + 1 - up))

    let filledPart (row: int) =
        table.Line row, table.Texts row |> Array.rev |> Array.skipWhile ((=) "") |> Array.rev

    if List.forall isRepeat blocks.Tail then
        [ part ]
    else
        [ for block, stop in List.zip blocks (List.map _.Start blocks.Tail @ [ table.Rows ]) do
              let own = Table.rewritten table (Seq.map filledPart [ block.Start .. stop - 1 ])
              titled part block own (titleOf table block) ]
