/// What a chunk of forecasts holds beside its columns, as JSON.
module internal StarTime.Runs.ChunkDetails

open System.IO
open System.Text.Json
open StarTime

let private writeVariable (json: Utf8JsonWriter) (variable: VariableFinding) : unit =
    json.WriteString("name", variable.Variable)
    json.WriteString("frequency", Frequency.name variable.Frequency)
    json.Objects("levels", variable.Levels, fun sizes -> json.Array("sizes", sizes, json.WriteNumberValue))
    json.Numbers("coefficients", variable.Coefficients)
    json.Array("groups", variable.Groups, json.WriteNumberValue)
    json.Numbers("lag_weights", variable.LagWeights)
    json.Numbers("fusion_weights", variable.FusionWeights)
    json.WriteNumber("span", variable.Span)
    json.Number("importance", variable.Importance)

let private writeFinding (json: Utf8JsonWriter) (finding: ModelFinding) : unit =
    json.WriteString("model", finding.Model)
    json.Objects("variables", finding.Variables, writeVariable json)

    json.Objects(
        "surface",
        Option.toList finding.Surface,
        fun surface ->
            json.Numbers("lambda1", surface.Lambda1)
            json.Numbers("lambda2", surface.Lambda2)
            json.Numbers("values", surface.Values)
            json.WriteNumber("selected", surface.Selected)
    )

let private writeModel (json: Utf8JsonWriter) (model: ModelTrack) : unit =
    json.WriteString("name", model.Model)

    for groups in Option.toList model.Groups do
        json.Objects(
            "blocks",
            groups.Blocks,
            fun block ->
                json.WriteString("variable", block.Variable)
                json.WriteNumber("lags", block.Lags)
                json.WriteBoolean("is_target", block.IsTarget)
        )

let write (chunk: ForecastChunk) : string =
    use stream = new MemoryStream()
    use json = new Utf8JsonWriter(stream)
    json.WriteStartObject()
    json.WriteString("target", chunk.Target)
    json.WriteString("frequency", Frequency.name chunk.Frequency)

    chunk.Transform
    |> Option.iter (fun transform -> json.WriteString("transform", Transform.name transform))

    json.WriteNumber("window", chunk.Setting.Window)
    json.WriteNumber("horizon", chunk.Setting.Horizon)
    chunk.Setting.AsOf |> Option.iter (fun days -> json.WriteNumber("as_of", days))
    json.Objects("models", chunk.Models, writeModel json)
    json.Objects("findings", chunk.Findings, writeFinding json)
    json.Texts("warnings", chunk.Warnings)
    json.WriteEndObject()
    json.Flush()
    System.Text.Encoding.UTF8.GetString(stream.ToArray())

let private (?) (parent: JsonElement) (key: string) : JsonElement = parent.GetProperty key

let private optional (parent: JsonElement) (key: string) : JsonElement option =
    match parent.TryGetProperty key with
    | true, found -> Some found
    | _ -> None

let private items (read: JsonElement -> 'T) (list: JsonElement) : 'T list =
    [ for item in list.EnumerateArray() -> read item ]

let private text (value: JsonElement) : string = value.GetString()

let private whole (value: JsonElement) : int = value.GetInt32()

let private number (value: JsonElement) : float =
    if value.ValueKind = JsonValueKind.Null then nan else value.GetDouble()

let private numbers (list: JsonElement) : float[] = [| for item in list.EnumerateArray() -> number item |]

let private frequency (name: JsonElement) : Frequency =
    Frequency.names |> List.find (fst >> (=) (text name)) |> snd

let private readFinding (finding: JsonElement) : ModelFinding =
    let variable (one: JsonElement) =
        { Variable = text one?name
          Frequency = frequency one?frequency
          Levels = one?levels |> items (fun level -> items whole level?sizes)
          Coefficients = numbers one?coefficients
          Groups = items whole one?groups |> List.toArray
          LagWeights = numbers one?lag_weights
          FusionWeights = numbers one?fusion_weights
          Span = optional one "span" |> Option.fold (fun _ -> whole) 1
          Importance = optional one "importance" |> Option.fold (fun _ -> number) 0.0 }

    let surface (one: JsonElement) : CriterionSurface =
        { Lambda1 = numbers one?lambda1
          Lambda2 = numbers one?lambda2
          Values = numbers one?values
          Selected = whole one?selected }

    { Model = text finding?model
      Variables = items variable finding?variables
      Surface = List.tryHead (items surface finding?surface) }

/// A chunk with no dates. `model` makes a model's track from its position, its name and the blocks of its groups.
let read (details: string) (model: int -> string -> LagBlock list option -> ModelTrack) : ForecastChunk =
    use document = JsonDocument.Parse details
    let root = document.RootElement

    let block (one: JsonElement) =
        { Variable = text one?variable
          Lags = whole one?lags
          IsTarget = (one?is_target).GetBoolean() }

    { Track.empty (text root?target) (frequency root?frequency) with
        Transform = optional root "transform" |> Option.bind (text >> Transform.ofName)
        Setting =
            { Window = whole root?window
              Horizon = whole root?horizon
              AsOf = optional root "as_of" |> Option.map whole }
        Models =
            items id root?models
            |> List.mapi (fun index one ->
                model index (text one?name) (optional one "blocks" |> Option.map (items block)))
        Findings = items readFinding root?findings
        Warnings = items text root?warnings }
