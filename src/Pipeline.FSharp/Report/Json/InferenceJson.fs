/// Effects and tests as JSON: the rows of their sheets, with the first and last lag as one pair.
module internal StarTime.InferenceJson

open System.IO
open System.Text.Json

let private writeRow (json: Utf8JsonWriter) (sheet: Sheet) (row: int) : unit =
    for name, cell in sheet.Columns do
        match name, cell row with
        | "first_lag", Cell.Whole first ->
            json.WriteStartArray "lags"
            json.WriteNumberValue first
        | "last_lag", Cell.Whole last ->
            json.WriteNumberValue last
            json.WriteEndArray()
        | _, Cell.Text text -> json.WriteString(name, text)
        | _, Cell.Whole whole -> json.WriteNumber(name, whole)
        | _, Cell.Date day -> json.WriteString(name, Day.iso day)
        | _, (Cell.Number number | Cell.Flag number) -> json.Number(name, number)

let write (output: Stream) (inferences: Inferences) : unit =
    writeJson output (fun json ->
        for name, sheet in [ "effects", InferenceSheets.effects inferences; "tests", InferenceSheets.tests inferences ] do
            json.Objects(name, seq { 0 .. sheet.Rows - 1 }, writeRow json sheet))
