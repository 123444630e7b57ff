/// Reads a table with a row for each series and a column for each period, as Eurostat and the World Bank publish.
module internal StarTime.Ingest.SeriesRows

open System
open StarTime

/// The first row with at least so many headings that pass the test, and their columns.
let headingRow (table: Table) (least: int) (test: string -> bool) : (int * int list) option =
    seq { 0 .. min table.Rows 30 - 2 }
    |> Seq.filter (fun row ->
        table.Length row >= least
        && [ 1; 2; 3 ] |> List.exists (fun part -> test (table.Text(row, table.Length row * part / 4))))
    |> Seq.map (fun row ->
        row, [ 0 .. table.Length row - 1 ] |> List.filter (fun column -> test (table.Text(row, column))))
    |> Seq.tryFind (fun (row, columns) -> columns.Length >= least && 3 * columns.Length >= table.Length row)

let rowsBelow (table: Table) (header: int) (columns: int list) : int list =
    [ header + 1 .. table.Rows - 1 ]
    |> List.filter (fun row -> columns |> List.exists (fun column -> Numbers.isFigure (table.Cell(row, column))))

/// The last row of the headings, and each column's period as text.
type Periods = { Header: int; Columns: (int * string) list }

/// At least so many periods in one row.
let periodsInRow (source: Source) (least: int) (table: Table) : Periods option =
    let isInOrder (header: int, columns: int list) =
        let numbers = columns |> List.map (fun column -> Numbers.read '.' (table.Cell(header, column)))
        let steps = numbers |> List.pairwise |> List.map (fun (one, next) -> next - one)

        List.exists Double.IsNaN numbers
        || columns.Head > 0 && (List.forall ((<) 0.0) steps || List.forall ((>) 0.0) steps)

    headingRow table least (Dates.fits (Dates.allowed source))
    |> Option.filter isInOrder
    |> Option.map (fun (header, columns) ->
        { Header = header
          Columns = [ for column in columns -> column, table.Text(header, column) ] })

/// Years in one row, and their quarters or months in the row below or above. A year with no part stands for itself.
let periodsInTwoRows (source: Source) (least: int) (table: Table) : Periods option =
    let isYear (cell: string) =
        [ Dates.YearFirst; Dates.fiscal source ]
        |> List.exists (fun convention ->
            Dates.read convention Dates.usualPivot cell |> ValueOption.exists _.Period.IsAnnual)

    let withYears (isPart: string -> bool) (header: int, parts: int list) (yearRow: int) =
        let years = HeadingRows.spread (Array.init table.Width (fun column -> table.Text(yearRow, column)))

        let period (column: int) =
            match table.Text(header, column) with
            | part when isPart part -> Some(column, years[column] + " " + part)
            | part when (part = "" || part = years[column]) && isYear (table.Text(yearRow, column)) ->
                Some(column, years[column])
            | _ -> None

        let named = [ for column in parts -> years[column] ]

        if List.forall isYear named && ((List.distinct named).Length < parts.Length || parts.Length < 3) then
            Some
                { Header = max header yearRow
                  Columns = List.choose period [ 0 .. table.Width - 1 ] }
        else
            None

    let isCount (cell: string) =
        cell.Length <= 2
        && cell <> ""
        && String.forall Char.IsAsciiDigit cell
        && int cell >= 1
        && int cell <= 12

    // Bare numbers are parts of the year only if they count up, which values do not.
    let countsUp (header: int, parts: int list) =
        parts
        |> List.map (fun column -> int (table.Text(header, column)))
        |> List.pairwise
        |> List.forall (fun (one, next) -> next = one + 1 || next = 1 && (one = 4 || one = 12))

    // Below the parts, a row with a name of its own is a series, whatever its values.
    let yearRows (header: int) =
        let label = table.Text(header + 1, 0)

        [ if header > 0 then
              header - 1
          if label = "" || label = table.Text(header, 0) || Headings.isTemporal label then
              header + 1 ]

    [ DateAxis.isPartOfYear, least, (fun _ -> true); isCount, 3, countsUp ]
    |> List.tryPick (fun (isPart, fewest, isSound) ->
        headingRow table fewest isPart
        |> Option.filter isSound
        |> Option.bind (fun found -> yearRows (fst found) |> List.tryPick (withYears isPart found)))

/// Each column's period, with the year put right where the months or quarters run on past the end of a year.
let private overYearEnds (reading: Reading) (table: Table) (periods: Periods) : (int * string) list =
    let labelOf (text: string) =
        Dates.read Dates.YearFirst Dates.usualPivot text
        |> ValueOption.toOption
        |> Option.filter (fun label -> label.Period.IsMonthly || label.Period.IsQuarterly)

    let labels = periods.Columns |> List.choose (snd >> labelOf) |> Array.ofList

    let moved (month: Stamps.Stamp -> int) =
        let written (label: Stamps.Stamp) =
            let year, place = month label / 12, month label % 12
            if label.Period.IsMonthly then $"{year}M{place + 1}" else $"{year}Q{place / 3 + 1}"

        [ for column, text in periods.Columns -> column, labelOf text |> Option.fold (fun _ -> written) text ]

    let left = fst periods.Columns.Head

    let hasOneYear =
        [ max 0 (periods.Header - 1) .. periods.Header ]
        |> List.exists (fun row ->
            Header.filled table [ 0 .. left - 1 ] row |> List.map (fun cell -> Numbers.isNumber (cell.AsSpan())) =
                [ true ])

    match Fiscal.overrun labels with
    | None -> periods.Columns
    | Some overrun when reading.Source.YearEnds.IsNone && hasOneYear && overrun.IsForward ->
        reading.Warn(
            $"{table.File}: took the periods after December for those of the next year; if the year above them is "
            + $"a fiscal year that is named after the calendar year in which it ends, set year_ends = {overrun.LatestEnd}"
        )

        moved (fun label -> Day.month label.Day + (if label.Day < labels[0].Day then 12 else 0))
    | Some overrun ->
        let yearEnds = Fiscal.settle reading table.File (table.Line periods.Header) overrun

        // A quarter's label is read as fiscal once `year_ends` is set.
        moved (fun label ->
            Day.month (Fiscal.inYearEnding yearEnds label).Day
            + (if label.Period.IsMonthly then 0 else 12 - yearEnds))

/// The fewest of these columns, in their order, that tell the rows apart.
let private telling (table: Table) (rows: int list) (labels: int list) : int list =
    let variety (chosen: int list) =
        (rows |> List.distinctBy (fun row -> [ for column in chosen -> table.Text(row, column) ])).Length

    let widen (chosen: int list) (column: int) =
        if variety (chosen @ [ column ]) > variety chosen then chosen @ [ column ] else chosen

    match List.fold widen [] labels with
    | [] -> List.truncate 1 labels
    | chosen -> chosen

/// A label without the marks of footnotes: numbers at its end that open a remark below the table.
let private withoutFootnotes (table: Table) (rows: int list) : string -> string =
    let marks = set [ for row in List.fold max 0 rows + 1 .. table.Rows - 1 -> table.Text(row, 0) ]

    let rec bare (label: string) =
        let space = label.LastIndexOf ' '
        let last = label.Substring(space + 1)

        if space > 0 && last.Length <= 2 && String.forall Char.IsAsciiDigit last && marks.Contains last then
            bare (label.Substring(0, space))
        else
            label

    bare

/// Each row's name, and the name that earlier releases gave it.
let private namesOf (reading: Reading) (table: Table) (periods: Periods) (rows: int list) : (string * string) list =
    let cells (column: int) = [ for row in rows -> table.Text(row, column) ]
    let heading (column: int) = Headings.key (table.Text(periods.Header, column))

    let labels =
        [ 0 .. fst periods.Columns.Head - 1 ]
        |> List.sortBy (fun column -> not ((heading column).Contains "code"))

    let former = telling table rows labels

    let numbersLines (column: int) =
        let numbers = cells column |> List.map (fun cell -> Numbers.read '.' (cell.AsSpan()))

        List.contains (heading column) [ "line"; "lineno"; "linenumber"; "no"; "nr"; "sno"; "slno"; "row"; "" ]
        && numbers |> List.forall (fun number -> Double.IsInteger number || Double.IsNaN number)
        && 2 * (numbers |> List.filter (fun number -> number < 1000.0)).Length > rows.Length

    let counters, words = labels |> List.filter (cells >> List.exists ((<>) "")) |> List.partition numbersLines

    let chosen =
        match words |> List.tryFind (cells >> List.forall HeadingRows.isCode) with
        | _ when words.IsEmpty || not (former |> List.exists (fun column -> List.contains column counters)) -> former
        | Some codes -> [ codes ]
        | None -> telling table rows words

    // Eurostat lists a row's codes with commas between them. A comma before a space is part of a label.
    let label (tidy: string -> string) (columns: int list) (row: int) =
        match String.Join('.', [ for column in columns -> tidy (table.Text(row, column)) ]) with
        | "" -> reading.Stem
        | name -> name

    let dotted (cell: string) = cell.Replace(',', '.')

    let name =
        label (withoutFootnotes table rows >> fun cell -> if cell.Contains ", " then cell else dotted cell) chosen

    // The title of a section is a label with no numbers beside it.
    let section (row: int) =
        seq { row - 1 .. -1 .. 0 }
        |> Seq.tryPick (fun above ->
            Header.filled table [] above |> List.tryExactlyOne |> Option.filter (String.exists Char.IsLetter))

    let differ (namesakes: int list) =
        periods.Columns
        |> List.exists (fun (column, _) ->
            (namesakes
             |> List.map (fun row -> table.Text(row, column))
             |> List.filter (fun cell -> Numbers.isNumber (cell.AsSpan()))
             |> List.distinct)
                .Length
                >
                1)

    // Rows that share a name but not their values: the first keeps it, and the others add their section or number.
    let renamed =
        Map
            [ for shared, namesakes in List.groupBy name rows do
                  if namesakes.Length > 1 && namesakes.Length < 1000 && differ namesakes then
                      let sections = List.map section namesakes

                      for row, title in List.tail (List.zip namesakes sections) do
                          match title, counters with
                          | Some text, _ when (List.distinct sections).Length = sections.Length ->
                              row, $"{text}_{shared}"
                          | _, counter :: _ -> row, $"{shared}_{table.Text(row, counter)}"
                          | _ -> () ]

    [ for row in rows -> defaultArg (renamed.TryFind row) (name row), label dotted former row ]

/// The table in long form, and the former names of its series.
let turned (reading: Reading) (table: Table) (periods: Periods) : Table * Map<string, string list> =
    let columns = List.map fst periods.Columns

    let repeatsHeader (row: int) =
        [ 0..1 ]
        |> List.exists (fun up -> up <= periods.Header && table.Texts row = table.Texts(periods.Header - up))

    let rows = rowsBelow table periods.Header columns |> List.filter (repeatsHeader >> not)
    let names = namesOf reading table periods rows
    let dated = overYearEnds reading table periods

    let others =
        [ columns.Head .. table.Width - 1 ]
        |> List.except columns
        |> List.filter (fun column -> rows |> List.exists (fun row -> Numbers.isNumber (table.Cell(row, column))))

    if not others.IsEmpty then
        reading.Note
            $"{table.File}: left out column {others |> Seq.map ((+) 1 >> string) |> Wording.some}: no period in the heading"

    let long =
        seq {
            table.Line periods.Header, [ "series"; "date"; "value" ]

            for row, (name, _) in List.zip rows names do
                for column, period in dated do
                    table.Line row, [ name; period; table.Text(row, column) ]
        }

    Table.rewritten table long,
    names
    |> List.filter (fun (name, former) -> name <> former)
    |> List.groupBy fst
    |> List.map (fun (name, pairs) -> name, List.map snd pairs)
    |> Map
