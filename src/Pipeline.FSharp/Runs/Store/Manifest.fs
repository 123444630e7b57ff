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
        /// Each by its path from the run's folder, or by its name if it has no lasting place, with its SHA-256.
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

    let private writeScript (folder: string) (script: ScriptRecord) : JsonNode =
        table
            [ "path", text (StoredPath.from folder script.Path)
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

    let private bytesOf (folder: string) (manifest: Manifest) : byte[] list =
        let document =
            table
                [ "format", whole format
                  "name", text manifest.Name
                  "id", text manifest.Id
                  "study_sha256", text manifest.StudyHash
                  "script", orNull (writeScript folder) manifest.Script
                  "joint_set", orNull writeJoint manifest.Joint
                  "seed", whole manifest.Seed
                  "data_dir", orNull (StoredPath.from folder >> text) manifest.DataDir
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
        Disk.write true (Path.Combine(folder, fileName)) (bytesOf folder manifest)

    /// Leaves a manifest that is there already.
    let writeFirst (folder: string) (manifest: Manifest) : unit =
        Disk.writeFirst (Path.Combine(folder, fileName)) (bytesOf folder manifest)

    let private readHashed (file: JsonElement) : string * string =
        JsonReading.text file?path, JsonReading.text file?sha256

    let private readScript (folder: string) (script: JsonElement) : ScriptRecord =
        { Path = StoredPath.resolve folder (JsonReading.text script?path)
          Sha256 = JsonReading.text script?sha256
          Settings = JsonReading.items JsonReading.text script?set
          Chosen =
            match script.TryGetProperty "chosen" with
            | true, chosen -> JsonReading.items JsonReading.text chosen
            | _ -> [] }

    let private readJoint (joint: JsonElement) : Mcs * string list =
        { Statistic = (Map Mcs.statistics)[JsonReading.text joint?statistic]
          Resamples = JsonReading.whole joint?resamples
          Level = (joint?level).GetDouble()
          BlockLength = JsonReading.optional JsonReading.whole joint?block_length },
        JsonReading.items JsonReading.text joint?studies

    let private readEnding (result: JsonElement) : Ending =
        { Summary =
            { RunSummary.empty with
                Fits = JsonReading.whole result?fits
                Failed = JsonReading.whole result?failed
                Skipped = JsonReading.whole result?skipped
                Unconverged = JsonReading.whole result?unconverged
                Warnings =
                    result?warnings
                    |> JsonReading.items (fun warning -> JsonReading.text warning?text, JsonReading.whole warning?count)
                Lines = JsonReading.items JsonReading.text result?summary }
          Tables = JsonReading.items readHashed result?tables }

    let read (folder: string) : Manifest =
        let path = Path.Combine(folder, fileName)

        if not (isIn folder) then
            Problem.inFile folder ("this is not the folder of a run: it has no " + fileName)

        let readAll (root: JsonElement) =
            { Name = JsonReading.text root?name
              Id = JsonReading.text root?id
              StudyHash = JsonReading.text root?study_sha256
              Script = JsonReading.optional (readScript folder) root?script
              Joint = JsonReading.optional readJoint root?joint_set
              Seed = JsonReading.whole root?seed
              DataDir = JsonReading.optional (JsonReading.text >> StoredPath.resolve folder) root?data_dir
              Inputs = JsonReading.items readHashed root?inputs
              Versions = [ for entry in (root?versions).EnumerateObject() -> entry.Name, JsonReading.text entry.Value ]
              Units = int ((root?units).GetUInt32())
              Notes = JsonReading.items JsonReading.text root?notes
              Ending = JsonReading.optional readEnding root?result }

        JsonReading.file "the manifest of a StarTime run" format readAll path
