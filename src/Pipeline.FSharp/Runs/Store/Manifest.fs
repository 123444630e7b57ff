namespace StarTime.Runs

open System
open System.IO
open System.Text.Json
open System.Text.Json.Nodes
open StarTime

/// The script of a study that cannot be written as TOML, the `--set` that it was run with, and the models that each
/// `auto` stood for.
type internal ScriptRecord = { Path: string; Sha256: string; Settings: string list; Chosen: string list }

/// What a run ended with.
type internal Ending =
    {
        Summary: RunSummary
        /// Each result table, with its SHA-256.
        Tables: (string * string) list
    }

/// `manifest.json`. It holds no time, so equal runs have equal manifests.
type internal Manifest =
    {
        Name: string
        /// Marks every unit of this run: a hash of the study, the data and the version.
        Id: string
        StudyHash: string
        Script: ScriptRecord option
        /// For a joint confidence set: its settings, and the folders of its studies, which lie beside its own.
        Joint: (Mcs * string list) option
        Seed: int
        DataDir: string option
        Inputs: (string * string) list
        Versions: (string * string) list
        Units: int
        /// What was left out or decided while the data were read.
        Notes: string list
        Ending: Ending option
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Manifest =
    /// The version of the run folder's format.
    let format: int = 2

    let fileName: string = "manifest.json"
    let isIn (folder: string) : bool = File.Exists(Path.Combine(folder, fileName))

    let private text (value: string) : JsonNode = JsonValue.Create value
    let private whole (value: int) : JsonNode = JsonValue.Create value

    let private array (write: 'T -> JsonNode) (items: 'T list) : JsonNode =
        JsonArray(List.map write items |> List.toArray)

    let private orNull (write: 'T -> JsonNode) (value: 'T option) : JsonNode = Option.map write value |> Option.toObj

    let private table (entries: (string * JsonNode) list) : JsonNode =
        JsonObject [ for key, value in entries -> Collections.Generic.KeyValuePair(key, value) ]

    let private hashed (path: string, hash: string) : JsonNode = table [ "path", text path; "sha256", text hash ]

    let private writeScript (script: ScriptRecord) : JsonNode =
        table
            [ "path", text script.Path
              "sha256", text script.Sha256
              "set", array text script.Settings
              "chosen", array text script.Chosen ]

    let private writeJoint (mcs: Mcs, studies: string list) : JsonNode =
        table
            [ "studies", array text studies
              "statistic", text (Words.spell Mcs.statistics mcs.Statistic)
              "resamples", whole mcs.Resamples
              "level", JsonValue.Create mcs.Level
              "block_length", orNull whole mcs.BlockLength ]

    let private writeEnding (ending: Ending) : JsonNode =
        let warning (message, count) = table [ "text", text message; "count", whole count ]

        table
            [ "fits", whole ending.Summary.Fits
              "failed", whole ending.Summary.Failed
              "skipped", whole ending.Summary.Skipped
              "unconverged", whole ending.Summary.Unconverged
              "warnings", array warning ending.Summary.Warnings
              "summary", array text ending.Summary.Lines
              "tables", array hashed ending.Tables ]

    let private bytesOf (manifest: Manifest) : byte[] list =
        let document =
            table
                [ "format", whole format
                  "name", text manifest.Name
                  "id", text manifest.Id
                  "study_sha256", text manifest.StudyHash
                  "script", orNull writeScript manifest.Script
                  "joint_set", orNull writeJoint manifest.Joint
                  "seed", whole manifest.Seed
                  "data_dir", orNull text manifest.DataDir
                  "inputs", array hashed manifest.Inputs
                  "versions", table [ for name, version in manifest.Versions -> name, text version ]
                  "units", whole manifest.Units
                  "notes", array text manifest.Notes
                  "result", orNull writeEnding manifest.Ending ]

        let encoder = Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping
        use bytes = new MemoryStream()
        use writer = new Utf8JsonWriter(bytes, JsonWriterOptions(Indented = true, NewLine = "\n", Encoder = encoder))
        document.WriteTo writer
        writer.Flush()
        [ bytes.ToArray(); "\n"B ]

    let write (folder: string) (manifest: Manifest) : unit =
        Disk.write true (Path.Combine(folder, fileName)) (bytesOf manifest)

    /// Leaves a manifest that is there already.
    let writeFirst (folder: string) (manifest: Manifest) : unit =
        Disk.writeFirst (Path.Combine(folder, fileName)) (bytesOf manifest)

    let private (?) (parent: JsonElement) (key: string) : JsonElement = parent.GetProperty key

    let private items (read: JsonElement -> 'T) (list: JsonElement) : 'T list =
        [ for item in list.EnumerateArray() -> read item ]

    let private optional (read: JsonElement -> 'T) (value: JsonElement) : 'T option =
        if value.ValueKind = JsonValueKind.Null then None else Some(read value)

    let private asText (value: JsonElement) : string = string (value.GetString())
    let private asWhole (value: JsonElement) : int = value.GetInt32()
    let private readHashed (file: JsonElement) : string * string = asText file?path, asText file?sha256

    let private readScript (script: JsonElement) : ScriptRecord =
        { Path = asText script?path
          Sha256 = asText script?sha256
          Settings = items asText script?set
          Chosen =
            match script.TryGetProperty "chosen" with
            | true, chosen -> items asText chosen
            | _ -> [] }

    let private readJoint (joint: JsonElement) : Mcs * string list =
        { Statistic = (Map Mcs.statistics)[asText joint?statistic]
          Resamples = asWhole joint?resamples
          Level = (joint?level).GetDouble()
          BlockLength = optional asWhole joint?block_length },
        items asText joint?studies

    let private readEnding (result: JsonElement) : Ending =
        { Summary =
            { RunSummary.empty with
                Fits = asWhole result?fits
                Failed = asWhole result?failed
                Skipped = asWhole result?skipped
                Unconverged = asWhole result?unconverged
                Warnings = result?warnings |> items (fun warning -> asText warning?text, asWhole warning?count)
                Lines = items asText result?summary }
          Tables = items readHashed result?tables }

    let read (folder: string) : Manifest =
        let path = Path.Combine(folder, fileName)

        if not (isIn folder) then
            Problem.inFile folder ("this is not the folder of a run: it has no " + fileName)

        try
            use document = JsonDocument.Parse(Decoding.text path (File.ReadAllBytes path))
            let root = document.RootElement

            if asWhole root?format > format then
                Problem.inFile
                    path
                    $"format {asWhole root?format} needs a newer StarTime; this one reads format {format}"

            { Name = asText root?name
              Id = asText root?id
              StudyHash = asText root?study_sha256
              Script = optional readScript root?script
              Joint = optional readJoint root?joint_set
              Seed = asWhole root?seed
              DataDir = optional asText root?data_dir
              Inputs = items readHashed root?inputs
              Versions = [ for entry in (root?versions).EnumerateObject() -> entry.Name, asText entry.Value ]
              Units = int ((root?units).GetUInt32())
              Notes = items asText root?notes
              Ending = optional readEnding root?result }
        with
        | :? JsonException
        | :? InvalidOperationException
        | :? FormatException
        | :? Collections.Generic.KeyNotFoundException ->
            Problem.inFile path "this file is damaged, or is not the manifest of a StarTime run"
