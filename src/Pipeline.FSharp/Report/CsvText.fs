/// Sheets as UTF-8 CSV: ISO dates, numbers that read back exactly, and an empty field for a missing value.
module internal StarTime.CsvText

open System
open System.Buffers
open System.Globalization
open System.Text

/// A leading apostrophe keeps a spreadsheet from running a name as a formula.
let private field (text: string) : byte[] =
    let inert = if text.Length > 0 && "=+-@\t\r".Contains text[0] then "'" + text else text
    let plain = inert.IndexOfAny [| ','; ';'; '"'; '\t'; '\n'; '\r' |] < 0 && inert = inert.Trim()
    Encoding.UTF8.GetBytes(if plain then inert else "\"" + inert.Replace("\"", "\"\"") + "\"")

let header (sheet: Sheet) : byte[] =
    Encoding.UTF8.GetBytes(String.Join(',', Array.map fst sheet.Columns) + "\n")

/// Room for any number, date or flag, and the separator after it.
let private widest: int = 40

let private format (cell: Cell) (room: Span<byte>) : int =
    let mutable length = 0

    match cell with
    | Cell.Whole whole -> whole.TryFormat(room, &length, ReadOnlySpan.Empty, CultureInfo.InvariantCulture)
    | Cell.Number number ->
        Double.IsFinite number && number.TryFormat(room, &length, ReadOnlySpan.Empty, CultureInfo.InvariantCulture)
    | Cell.Date day -> (Day.toDate day).TryFormat(room, &length, "O".AsSpan(), CultureInfo.InvariantCulture)
    | Cell.Flag flag ->
        not (Double.IsNaN flag) && Encoding.UTF8.TryGetBytes((if flag > 0.0 then "true" else "false").AsSpan(), room, &length)
    | Cell.Text _ -> false
    |> ignore

    length

let rows (sheet: Sheet) : ReadOnlyMemory<byte> =
    let cells = Array.map snd sheet.Columns
    let buffer = ArrayBufferWriter<byte>(max widest (min (sheet.Rows * cells.Length) 2_000_000 * 10))
    // Names repeat down a column, so each is quoted and encoded once.
    let above = Array.create cells.Length ""
    let encoded = Array.create<byte[]> cells.Length [||]

    for row in 0 .. sheet.Rows - 1 do
        for column in 0 .. cells.Length - 1 do
            let cell = cells[column] row

            match cell with
            | Cell.Text text ->
                if text <> above[column] then
                    above[column] <- text
                    encoded[column] <- field text

                buffer.Write(ReadOnlySpan encoded[column])
            | _ -> ()

            let room = buffer.GetSpan widest
            let length = format cell room
            room[length] <- if column = cells.Length - 1 then '\n'B else ','B
            buffer.Advance(length + 1)

    buffer.WrittenMemory
