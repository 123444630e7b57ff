/// The columns of numbers that are not series: row numbers, the date over again, and metadata.
module internal StarTime.Ingest.Bookkeeping

open System
open System.Collections.Generic
open StarTime
open StarTime.Ingest.Layout
open StarTime.Ingest.Stamps

/// The columns that may hold values or keys: not dates, and not row numbers.
let otherColumns (reading: Reading) (layout: Layout) : int list =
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

/// Whether a column of numbers gives each row's date again, as 201901 or a Unix time does. Years may be a trend.
let private restatesDate (layout: Layout) (stamps: Stamp[]) (column: int) : bool =
    let agrees (convention: Dates.Convention) (row: int) (stamp: Stamp) =
        Dates.read convention 0 (layout.Table.Text(row, column))
        |> ValueOption.exists (fun other ->
            not other.Period.IsAnnual && other.Day = Spacing.dayOf other.Period stamp.Day)

    stamps.Length > 2
    && not stamps[0].Period.IsUndated
    && Numbers.isNumber (layout.Table.Cell(layout.Rows[0], column))
    && [ Dates.YearFirst; Dates.Quarters; Dates.Serial ]
       |> List.exists (fun convention -> Array.forall2 (agrees convention) layout.Rows stamps)

/// Whether a column of numbers never changes within a series.
let private isFixed (layout: Layout) (grouping: SeriesKeys.Grouping) (column: int) : bool =
    let first = Array.create grouping.Names.Length -1

    let repeats (row: int) (group: int) =
        if first[group] < 0 then
            first[group] <- row

        layout.Table.Cell(row, column).SequenceEqual(layout.Table.Cell(first[group], column))

    layout.Rows.Length >= 2 * grouping.Names.Length
    && Array.forall2 repeats layout.Rows grouping.Groups
    && first |> Array.exists (fun row -> row >= 0 && Numbers.isNumber (layout.Table.Cell(row, column)))

/// These columns, but for those that restate the date and, beside a column headed "value", those that are metadata.
let withoutMetadata
    (reading: Reading)
    (layout: Layout)
    (stamps: Stamp[])
    (grouping: SeriesKeys.Grouping)
    (columns: int list)
    : int list =
    let isValue (column: int) = Headings.isValue layout.Names[column]
    let hasValue = List.exists isValue columns

    let left, kept =
        columns
        |> List.partition (fun column ->
            not (isValue column)
            && (hasValue && isFixed layout grouping column || restatesDate layout stamps column))

    if left.IsEmpty || kept.IsEmpty then
        columns
    else
        reading.Note
            $"{layout.Table.File}: left out {Wording.some (List.map (describe layout) left)}: metadata, not series"

        kept
