namespace StarTime.Runs

open System
open System.IO
open System.Text.Json
open StarTime

[<AutoOpen>]
module internal JsonFields =
    let (?) (parent: JsonElement) (key: string) : JsonElement = parent.GetProperty key

/// Reads the JSON files that results are kept in.
module internal JsonReading =
    let items (read: JsonElement -> 'T) (list: JsonElement) : 'T list =
        [ for item in list.EnumerateArray() -> read item ]

    let optional (read: JsonElement -> 'T) (value: JsonElement) : 'T option =
        if value.ValueKind = JsonValueKind.Null then None else Some(read value)

    let text (value: JsonElement) : string = string (value.GetString())
    let whole (value: JsonElement) : int = value.GetInt32()
    let number (value: JsonElement) : float = optional _.GetDouble() value |> Option.defaultValue nan

    /// Refuses a file of a later format, or one that is not what it should be.
    let file (what: string) (format: int) (read: JsonElement -> 'T) (path: string) : 'T =
        try
            use document = JsonDocument.Parse(Decoding.text path (File.ReadAllBytes path))
            let found = whole document.RootElement?format

            if found > format then
                Problem.inFile path $"format {found} needs a newer StarTime; this one reads format {format}"

            read document.RootElement
        with
        | :? JsonException
        | :? InvalidOperationException
        | :? FormatException
        | :? ArgumentException
        | :? Collections.Generic.KeyNotFoundException -> Problem.inFile path ("this file is damaged, or is not " + what)
