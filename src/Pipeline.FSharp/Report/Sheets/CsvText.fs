/// Sheets as UTF-8 CSV: ISO dates, numbers that read back exactly, and an empty field for a missing value.
module internal StarTime.CsvText

open System
open System.Globalization
open System.Text

/// A leading apostrophe keeps a spreadsheet from running a name as a formula.
let private field (text: string) : byte[] =
    let inert = if text.Length > 0 && "=+-@\t\r".Contains text[0] then "'" + text else text
    let plain = inert.IndexOfAny [| ','; ';'; '"'; '\t'; '\n'; '\r' |] < 0 && inert = inert.Trim()
    Encoding.UTF8.GetBytes(if plain then inert else "\"" + inert.Replace("\"", "\"\"") + "\"")

let header (sheet: Sheet) : byte[] =
    [| for column, (name, _) in Array.indexed sheet.Columns do
           yield! field name
           if column = sheet.Columns.Length - 1 then '\n'B else ','B |]

/// Room for any number, date or flag, and the separator after it.
let private widest: int = 40

let private format (cell: Cell) (room: Span<byte>) : int =
    let mutable length = 0

    match cell with
    | Cell.Whole whole -> whole.TryFormat(room, &length, ReadOnlySpan.Empty, CultureInfo.InvariantCulture)
    | Cell.Number number ->
        Double.IsFinite number
        && number.TryFormat(room, &length, ReadOnlySpan.Empty, CultureInfo.InvariantCulture)
    | Cell.Date day -> (Day.toDate day).TryFormat(room, &length, "O".AsSpan(), CultureInfo.InvariantCulture)
    | Cell.Flag flag ->
        not (Double.IsNaN flag)
        && Encoding.UTF8.TryGetBytes((if flag > 0.0 then "true" else "false").AsSpan(), room, &length)
    | Cell.Text _ -> false
    |> ignore

    length

/// Where a number or date was last written.
[<Struct>]
type private Earlier = { Key: int64; Start: int; Length: int }

/// Writes fields. Names repeat down a column, and dates and actual values for every model, so their text is reused.
[<Sealed>]
type private Writer(columns: int, rows: int) =
    let mutable bytes = GC.AllocateUninitializedArray<byte>(min (rows * columns) 2_000_000 * 10 + widest)
    let mutable length = 0
    let above = Array.create columns ""
    let encoded = Array.create<byte[]> columns [||]
    let slots = int (Numerics.BitOperations.RoundUpToPowerOf2(uint (Math.Clamp(rows, 2, 4096))))
    let earlier = Array.create<Earlier[]> columns [||]

    let reserve (room: int) : unit =
        if length + room > bytes.Length then
            Array.Resize(&bytes, 2 * (length + room))

    let addText (column: int) (text: string) : unit =
        if text <> above[column] then
            above[column] <- text
            encoded[column] <- field text

        reserve (encoded[column].Length + 1)
        encoded[column].AsSpan().CopyTo(bytes.AsSpan length)
        length <- length + encoded[column].Length

    let addRemembered (column: int) (key: int64) (cell: Cell) : unit =
        if earlier[column].Length = 0 then
            earlier[column] <- Array.zeroCreate slots

        let slot = &earlier[column].[int (key ^^^ (key >>> 32)) &&& (slots - 1)]

        if slot.Length > 0 && slot.Key = key then
            bytes.AsSpan(slot.Start, slot.Length).CopyTo(bytes.AsSpan length)
        else
            slot <- { Key = key; Start = length; Length = format cell (bytes.AsSpan length) }

        length <- length + slot.Length

    member _.Written: ReadOnlyMemory<byte> = ReadOnlyMemory(bytes, 0, length)

    member _.Add(column: int, cell: Cell) : unit =
        reserve widest

        match cell with
        | Cell.Text text -> addText column text
        | Cell.Number number when Double.IsFinite number ->
            addRemembered column (BitConverter.DoubleToInt64Bits number) cell
        | Cell.Date day -> addRemembered column (int64 day) cell
        | _ -> length <- length + format cell (bytes.AsSpan length)

        bytes[length] <- if column = columns - 1 then '\n'B else ','B
        length <- length + 1

let rows (sheet: Sheet) : ReadOnlyMemory<byte> =
    let cells = Array.map snd sheet.Columns
    let writer = Writer(cells.Length, sheet.Rows)

    for row in 0 .. sheet.Rows - 1 do
        for column in 0 .. cells.Length - 1 do
            writer.Add(column, cells[column] row)

    writer.Written
