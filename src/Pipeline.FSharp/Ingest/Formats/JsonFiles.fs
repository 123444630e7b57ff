/// A JSON list of records as a table: a reply of the FRED API, or what pandas and jsonlite write.
module internal StarTime.Ingest.JsonFiles

open System.Text.Json
open StarTime

let parse (file: string) (bytes: byte[]) : JsonDocument =
    try
        JsonDocument.Parse(Decoding.text file bytes, JsonDocumentOptions(MaxDepth = Limits.nesting))
    with :? JsonException as fault ->
        let line = Option.ofNullable fault.LineNumber |> Option.map (fun line -> int line + 1)
        Problem.raiseAt (Some file) line ("this is not valid JSON: " + fault.Message.Split(" LineNumber").[0])

let property (name: string) (element: JsonElement) : JsonElement option =
    if element.ValueKind <> JsonValueKind.Object then
        None
    else
        match element.TryGetProperty name with
        | true, found -> Some found
        | _ -> None

let private cell (element: JsonElement) : obj =
    match element.ValueKind with
    | JsonValueKind.Number -> element.GetDouble()
    | JsonValueKind.String -> element.GetString()
    | _ -> null

let read (reading: Reading) (file: string) (bytes: byte[]) : Table =
    use document = parse file bytes
    let root = document.RootElement

    let list =
        [ "observations"; "data" ]
        |> List.tryPick (fun name -> property name root)
        |> Option.defaultValue root

    match property "error_message" root with
    | Some message -> Problem.inFile file $"this is an error from FRED, not data: {message}"
    | None when
        list.ValueKind <> JsonValueKind.Array
        || list.EnumerateArray() |> Seq.exists (fun record -> record.ValueKind <> JsonValueKind.Object)
        ->
        Problem.inFile file "JSON data must be a list of records, or a reply of the FRED API with \"observations\""
    | None ->
        Unpacking.guarded file "JSON file" (fun () ->
            let records = Array.ofSeq (list.EnumerateArray())

            let names =
                records
                |> Seq.collect (fun record -> record.EnumerateObject() |> Seq.map _.Name)
                |> Seq.distinct
                |> Array.ofSeq

            Unpacking.requireCells file records.LongLength names.Length
            let isFred = (property "observations" root).IsSome

            match property "count" root |> Option.map cell with
            | Some(:? float as count) when isFred && count > float records.Length ->
                reading.Note $"{file}: this is one page of a reply, with {records.Length} of {count} observations"
            | _ -> ()

            seq {
                // A reply of the FRED API does not say which series it holds.
                names |> Seq.map (fun name -> box (if isFred && name = "value" then reading.Stem else name))

                for record in records do
                    names |> Seq.map (fun name -> property name record |> Option.fold (fun _ found -> cell found) null)
            }
            |> Table.ofValues file)
