/// Decides from whole columns which hold numbers, and what their decimal mark is.
module internal StarTime.Ingest.ValueColumns

open System
open StarTime
open StarTime.Ingest.Layout

/// What the cells of one column turned out to be.
type private Survey(layout: Layout, column: int) =
    let table = layout.Table
    let values = Array.create layout.Rows.Length nan
    let mutable numbers = 0
    let mutable texts = 0
    let mutable points = 0
    let mutable commas = 0
    let mutable doubtful = -1
    let mutable largestWhole = 0.0
    let mutable keepsZeros = false

    do
        for index in 0 .. values.Length - 1 do
            let cell = table.Cell(layout.Rows[index], column)
            let withPoint = Numbers.read '.' cell
            values[index] <- withPoint

            if Double.IsNaN withPoint then
                if Numbers.isMissing cell then
                    ()
                elif Double.IsNaN(Numbers.read ',' cell) then
                    texts <- texts + 1
                else
                    numbers <- numbers + 1
                    commas <- commas + 1
            else
                numbers <- numbers + 1

                if not (cell.ContainsAny('.', ',')) then
                    largestWhole <- max largestWhole (abs withPoint)
                elif points > commas || Double.IsNaN(Numbers.read ',' cell) then
                    points <- points + 1
                else
                    doubtful <- if doubtful < 0 then index else doubtful
                    keepsZeros <- keepsZeros || cell.EndsWith '0'

    member _.Column: int = column

    /// Read with a decimal point.
    member _.Values: float[] = values

    member _.IsNumeric: bool = numbers > 0 && numbers >= texts
    member _.IsEmpty: bool = numbers = 0 && texts = 0

    /// The row of the first cell such as 1,234, which is a number with either mark.
    member _.Doubtful: int option = if doubtful < 0 then None else Some layout.Rows[doubtful]

    member this.Mark: char option =
        match this.Doubtful with
        | _ when points + commas > 0 -> Some(if points >= commas then '.' else ',')
        // Whoever writes the decimals of 1,230 in full would not write 987 without any: these are thousands.
        | Some row when largestWhole > 100.0 && largestWhole < 1000.0 && keepsZeros ->
            if table.Cell(row, column).Contains ',' then Some '.'
            elif table.Delimiter = Some ';' then Some ','
            else None
        | _ -> None

let private describe (layout: Layout) (column: int) : string =
    if layout.Names[column] = "" then
        $"column {column + 1}"
    else
        $"column {column + 1} ({layout.Names[column]})"

/// The mark of a column whose own cells leave it open.
let private settle (reading: Reading) (layout: Layout) (others: char list) (column: int) (row: int) : char =
    let table = layout.Table
    let cell = table.Text(row, column)
    let hasDottedDates = layout.DateAxis |> Option.exists (fun axis -> (axis.Text row).Split('.').Length = 3)

    match others with
    | [ agreed ] when agreed = '.' || cell.Contains ',' || table.Delimiter <> Some ',' || hasDottedDates -> agreed
    | _ when cell.Contains '.' && table.Delimiter = Some ',' -> '.'
    | _ when cell.Contains '.' && table.Delimiter <> Some ';' && not hasDottedDates ->
        reading.Note
            $"{table.File}: took the point in {cell} for a decimal mark; if it separates thousands, set decimal = \",\""

        '.'
    | _ ->
        ($"{describe layout column}: {Wording.quote cell} could have a decimal mark or a thousands separator, "
         + "and no other cell decides; set decimal = \".\" or \",\"")
        |> Problem.atLine table.File (table.Line row)

let private finish (layout: Layout) (mark: char) (survey: Survey) : float[] =
    let table = layout.Table
    let values = survey.Values

    for index in 0 .. values.Length - 1 do
        let row = layout.Rows[index]

        if mark <> '.' then
            values[index] <- Numbers.read mark (table.Cell(row, survey.Column))

        if Double.IsNaN values[index] && not (Numbers.isMissing (table.Cell(row, survey.Column))) then
            let cell = table.Text(row, survey.Column)

            let cause =
                if Numbers.isNumber (cell.AsSpan()) then
                    $"does not fit the column's decimal mark, \"{mark}\"; mend it, or set decimal"
                else
                    "is not a finite number; mend it, or empty the cell if the value is missing"

            Problem.atLine table.File (table.Line row) $"{describe layout survey.Column}: {Wording.quote cell} {cause}"

    values

/// The numeric ones among these columns, with a value for each row of data and NaN where it is missing.
let read (reading: Reading) (layout: Layout) (columns: int list) : (int * float[]) list =
    let numeric, others = columns |> List.map (fun column -> Survey(layout, column)) |> List.partition _.IsNumeric

    let marks =
        [ '.'; ',' ]
        |> List.filter (fun mark -> numeric |> List.exists (fun survey -> survey.Mark = Some mark))

    let leaveOut (reason: string) (surveys: Survey list) =
        if not surveys.IsEmpty then
            let names = surveys |> Seq.map (fun survey -> describe layout survey.Column)
            reading.Note $"{layout.Table.File}: left out {Wording.some names}: {reason}"

    leaveOut "no values" (others |> List.filter (fun survey -> survey.IsEmpty && layout.Names[survey.Column] <> ""))
    leaveOut "text, not numbers" (others |> List.filter (fun survey -> not survey.IsEmpty))

    [ for survey in numeric do
          let mark =
              match Option.orElse survey.Mark reading.Source.Decimal, survey.Doubtful with
              | Some known, _ -> known
              | None, Some row -> settle reading layout marks survey.Column row
              | None, None -> '.'

          survey.Column, finish layout mark survey ]
