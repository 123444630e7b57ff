/// Decides from whole columns which hold numbers, and what their decimal mark is.
module internal StarTime.Ingest.ValueColumns

open System
open StarTime
open StarTime.Ingest.Layout

/// The value that the source's `missing` or `zero` gives a cell.
[<Sealed>]
type private Declared(source: Source, table: Table) =
    let isMissing, isZero = Numbers.isSpelled source.Missing, Numbers.isSpelled source.Zero

    member val IsEmpty: bool = source.Missing.IsEmpty && source.Zero.IsEmpty

    member this.Value(row: int, column: int) : float voption =
        if this.IsEmpty then ValueNone
        elif isMissing (table.Text(row, column)) then ValueSome nan
        elif isZero (table.Text(row, column)) then ValueSome 0.0
        else ValueNone

/// Such a value may well stand for a missing one.
let inline private isMissingCode (value: float) : bool =
    value < -99.0 && (value = -99.99 || value = -999.0 || value = -9999.0)

/// What the cells of one column turned out to be.
type private Survey(layout: Layout, declared: Declared, column: int) =
    let table = layout.Table
    let values = GC.AllocateUninitializedArray<float> layout.Rows.Length
    let mutable numbers = 0
    let mutable texts = 0
    let mutable labels = 0
    let mutable suffixed = 0
    let mutable points = 0
    let mutable commas = 0
    let mutable doubtful = -1
    let mutable largestWhole = 0.0
    let mutable keepsZeros = false
    let unusual = ResizeArray<int>()

    /// Counts what a cell says of the decimal mark, and gives its value with a point.
    let weigh (index: int) (cell: ReadOnlySpan<char>) : float =
        let withPoint = Numbers.read '.' cell

        if Double.IsNaN withPoint then
            if not (Double.IsNaN(Numbers.read ',' cell)) then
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

        withPoint

    let examine (index: int) (cell: ReadOnlySpan<char>) : unit =
        let before = numbers
        values[index] <- nan
        unusual.Add index

        if (declared.Value(layout.Rows[index], column)).IsNone then
            values[index] <- weigh index cell

            if numbers = before && not (Numbers.isMissing cell) then
                match Numbers.qualified cell with
                | Some(number, qualifier) ->
                    weigh index (number.AsSpan()) |> ignore
                    let mayBeMonths = cell.EndsWith 'M' || Numbers.hasDoubtfulSuffix cell
                    let isLabel = not qualifier.IsTimes || mayBeMonths && not (cell.ContainsAny('.', ','))
                    suffixed <- suffixed + (if qualifier.IsTimes then 1 else 0)
                    labels <- labels + (if isLabel then 1 else 0)
                | None -> texts <- texts + 1

    do
        let rows, isDeclared = layout.Rows, not declared.IsEmpty

        for index in 0 .. rows.Length - 1 do
            let mutable hasPoint = false
            let value = table.ShortDecimal(rows[index], column, &hasPoint)

            if isDeclared || Double.IsNaN value || isMissingCode value || hasPoint && points <= commas then
                let cell = table.Cell(rows[index], column)
                if cell.IsEmpty && not isDeclared then values[index] <- nan else examine index cell
            else
                values[index] <- value
                numbers <- numbers + 1

                if hasPoint then
                    points <- points + 1
                elif abs value > largestWhole then
                    largestWhole <- abs value

    /// The positions of the cells that are neither empty nor plainly numbers with a decimal point.
    member _.Unusual: int[] = unusual.ToArray()

    member _.Column: int = column

    /// Read with a decimal point.
    member _.Values: float[] = values

    /// A column that has only cells such as 3M or <5 holds maturities or classes.
    member _.IsNumeric: bool = numbers > labels && numbers >= texts
    member _.IsEmpty: bool = numbers = 0 && texts = 0
    member _.IsMostlySuffixed: bool = 2 * suffixed > numbers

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

/// Says how cells were read that are not plainly numbers or missing, given the first of each sort.
let private explain (reading: Reading) (layout: Layout) (column: int) (values: float[]) (odd: ResizeArray<int>) : unit =
    let text (index: int) = layout.Table.Text(layout.Rows[index], column)
    let place = $"{layout.Table.File}: {describe layout column}"

    for index in odd do
        match Numbers.qualified ((text index).AsSpan()) with
        | Some(_, Numbers.Times _) when Numbers.hasDoubtfulSuffix ((text index).AsSpan()) ->
            reading.Warn
                $"{place}: took {text index} for {values[index]}, and so on; if the letter means something else, take it out of the cells"
        | Some(_, Numbers.Times _) -> reading.Note $"{place}: took {text index} for {values[index]}, and so on"
        | Some _ ->
            reading.Note
                $"{place}: took the censored {text index} for {values[index]}; missing = [\"{text index}\"] leaves it out"
        | None when text index = "-" ->
            reading.Note
                $"{layout.Table.File}: took - between values for missing; if it stands for nil, set zero = [\"-\"]"
        | None ->
            reading.Note
                $"{layout.Table.File}: took {text index} for a value; if it marks a missing one, set missing = [\"{text index}\"]"

/// The column's values with this mark. The row of each cell that cannot be read is handed to `fault`.
let private finish
    (reading: Reading)
    (layout: Layout)
    (declared: Declared)
    (fault: int -> unit)
    (mark: char)
    (survey: Survey)
    : float[] =
    let table = layout.Table
    let values = survey.Values
    let odd = ResizeArray<int>()
    let sorts = Collections.Generic.HashSet<string>()

    let remember (sort: string) (index: int) =
        if sorts.Add sort then
            odd.Add index

    for index in (if mark = '.' then survey.Unusual else Array.init values.Length id) do
        let row = layout.Rows[index]
        let cell = table.Cell(row, survey.Column)

        match declared.Value(row, survey.Column) with
        | ValueSome value -> values[index] <- value
        | ValueNone ->
            if mark <> '.' then
                values[index] <- Numbers.read mark cell

            if isMissingCode values[index] then
                remember "code" index
            elif Double.IsNaN values[index] && not (Numbers.isMissing cell) then
                match Numbers.qualified cell with
                | Some _ when Numbers.hasDoubtfulSuffix cell && not survey.IsMostlySuffixed -> ()
                | Some(number, qualifier) ->
                    values[index] <- Numbers.qualify qualifier (Numbers.read mark (number.AsSpan()))
                    let suffix = if Numbers.hasDoubtfulSuffix cell then "letter" else "suffix"
                    remember (if qualifier.IsTimes then suffix else "limit") index
                | None -> ()

                if Double.IsNaN values[index] then
                    fault row
            elif cell.Length = 1 && cell[0] = '-' && index > 0 && not (Double.IsNaN values[index - 1]) then
                remember "dash" index

    explain reading layout survey.Column values odd
    values

/// Refuses the cells that are not numbers, each spelling once, by the row and column in which it first stands.
let private refuseCells (layout: Layout) (faults: (int * int) seq) : unit =
    let table = layout.Table
    let cells = faults |> Seq.sort |> Seq.distinctBy table.Text |> List.ofSeq

    let cause (row: int, column: int) =
        let cell = table.Text(row, column)
        let line = if (row, column) = cells.Head then "" else $"line {table.Line row}, "

        let fault =
            if Numbers.isNumber (cell.AsSpan()) then
                "does not fit the column's decimal mark"
            else
                "is not a finite number"

        $"{line}{describe layout column}: {Wording.quote cell} {fault}"

    if not cells.IsEmpty then
        let spellings = cells |> List.truncate 100 |> List.map (table.Text >> Wording.quote) |> String.concat ", "

        let mark =
            if cells |> List.exists (fun place -> Numbers.isNumber (table.Cell(fst place, snd place))) then
                "set decimal, "
            else
                ""

        $"{Wording.all (Seq.map cause cells)}; mend the file, {mark}or set missing = [{spellings}] if that means no value"
        |> Problem.atLine table.File (table.Line(fst cells.Head))

/// The numeric ones among these columns, with a value for each row of data and NaN where it is missing.
let read (reading: Reading) (layout: Layout) (columns: int list) : (int * float[]) list =
    let given = Declared(reading.Source, layout.Table)
    let faults = ResizeArray<int * int>()

    let numeric, others =
        columns |> List.map (fun column -> Survey(layout, given, column)) |> List.partition _.IsNumeric

    let marks =
        [ '.'; ',' ]
        |> List.filter (fun mark -> numeric |> List.exists (fun survey -> survey.Mark = Some mark))

    let leaveOut (reason: string) (surveys: Survey list) =
        if not surveys.IsEmpty then
            let names = surveys |> Seq.map (fun survey -> describe layout survey.Column)
            reading.Note $"{layout.Table.File}: left out {Wording.some names}: {reason}"

    leaveOut "no values" (others |> List.filter (fun survey -> survey.IsEmpty && layout.Names[survey.Column] <> ""))
    leaveOut "text, not numbers" (others |> List.filter (fun survey -> not survey.IsEmpty))

    let found =
        [ for survey in numeric do
              let mark =
                  match Option.orElse survey.Mark reading.Source.Decimal, survey.Doubtful with
                  | Some known, _ -> known
                  | None, Some row -> settle reading layout marks survey.Column row
                  | None, None -> '.'

              survey.Column, finish reading layout given (fun row -> faults.Add(row, survey.Column)) mark survey ]

    refuseCells layout faults
    found
