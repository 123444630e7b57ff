/// What makes two runs the same run: the study, the data and the version.
module internal StarTime.Runs.Provenance

open System
open System.IO
open System.Text.RegularExpressions
open StarTime

/// The lines that decide the result. A source counts by its file's name, since its content is checked by hash.
let studyLines (toml: string) : string[] =
    toml.Split('\n', StringSplitOptions.TrimEntries ||| StringSplitOptions.RemoveEmptyEntries)
    |> Array.filter (fun line -> not (line.StartsWith '#'))
    |> Array.map (fun line ->
        if line.StartsWith("path = ", StringComparison.Ordinal) then
            "path = " + Array.last (line.Substring(7).Trim('"', '\'').TrimEnd('/', '\\').Split('/', '\\'))
        else
            line)

let studyHash (toml: string) : string = Disk.hashOfText (String.Join('\n', studyLines toml))

/// The first pair of lines in which two studies differ. A source that holds the run's folder has no name of its own.
let firstDifference (old: string) (now: string) : (string * string) option =
    let lines (toml: string) = Array.append (studyLines toml) [| "nothing more" |]

    let isAbove (one: string) (other: string) =
        one = "path = .." && other.StartsWith("path = ", StringComparison.Ordinal)

    Seq.zip (lines old) (lines now)
    |> Seq.tryFind (fun (one, other) -> one <> other && not (isAbove one other || isAbove other one))

/// The study as it is kept in a folder, with the path of each file from there.
let anchored (folder: string) (dataDir: string option) (study: Study) : Study =
    let anchor (source: Source) =
        match source.Location with
        | Location.Path _ ->
            let found = Sources.localFile (ReadContext.create study.WrittenAt.Folder dataDir) source
            { source with Location = Location.Path(StoredPath.from folder found.Value) }
        | _ -> source

    { study with Sources = List.map anchor study.Sources }

let private hashOfFrame (own: OwnFrame) : string =
    use hash = Security.Cryptography.IncrementalHash.CreateHash Security.Cryptography.HashAlgorithmName.SHA256

    for column in own.Frame.ColumnKeys do
        hash.AppendData(Text.Encoding.UTF8.GetBytes(column + "\n"))

        for cell in own.Frame.GetColumn<obj>(column).Observations do
            let value = Convert.ToString(cell.Value, Globalization.CultureInfo.InvariantCulture)
            hash.AppendData(Text.Encoding.UTF8.GetBytes(string cell.Key.Ticks + "," + value + "\n"))

    Convert.ToHexStringLower(hash.GetHashAndReset())

/// The files that a script takes in by `#load`, directly or through one another. `path` is the script's or its copy's.
let loadedBy (path: string) (script: ScriptRecord) : string list =
    let directives = Regex("""^\s*#load(?:\s+@?"+([^"]+)"+)+""", RegexOptions.Multiline)
    let found = ResizeArray<string>()

    let rec visit (file: string) (place: string) =
        for directive in directives.Matches(File.ReadAllText file) do
            for name in directive.Groups[1].Captures do
                let loaded = Path.GetFullPath(name.Value, Path.GetDirectoryName place)

                if File.Exists loaded && not (found.Contains loaded) then
                    found.Add loaded
                    visit loaded loaded

    visit path script.Path
    List.ofSeq found

/// Each file and each own frame that a study read, and the code that its script loaded, with its SHA-256.
let inputs (loaded: string list) (study: Study) (work: Work) : (string * string) list =
    [ for name, hash in work.Inputs do
          (if File.Exists name then Path.GetFullPath name else name), hash
      for source in study.Sources do
          match source.Location with
          | Location.Frame own -> "the frame " + own.Label, hashOfFrame own
          | _ -> ()
      for path in loaded do
          path, SharedFile.sha256 path ]

let idOf (studyHash: string) (units: int) (inputs: (string * string) list) : string =
    Disk.hashOfText (String.Join(' ', [ studyHash; Versions.startime; string units ] @ List.map snd inputs))

/// An input as a manifest names it. The cache of downloads belongs to this machine alone.
let private recorded (folder: string) (input: string, hash: string) : string * string =
    let isCached () =
        let cache = Ingest.Downloads.cached (Ingest.Downloads.fromEnvironment ()) "" "" ""
        input.StartsWith(Path.GetFullPath cache, StringComparison.Ordinal)

    if not (Path.IsPathRooted input) then input, hash
    elif isCached () then Path.GetFileName input, hash
    else StoredPath.from folder input, hash

/// The manifest of a run that is yet to start. Its script is recorded only if the study needs it.
let manifest
    (folder: string)
    (dataDir: string option)
    (script: ScriptRecord option)
    (study: Study)
    (work: Work)
    : Manifest =
    let needed = if (StudyFile.write study).IsOk then None else script
    let hash = studyHash (StudyFile.describe study + (needed |> Option.map _.Sha256 |> Option.defaultValue ""))

    let inputs =
        inputs
            [ for kept in Option.toList needed do
                  yield! loadedBy kept.Path kept ]
            study
            work

    { Name = study.Name
      Id = idOf hash work.Units.Length inputs
      StudyHash = hash
      Script = needed
      Joint = None
      Seed = study.Simulation |> Option.map _.Seed |> Option.defaultValue study.Seed
      DataDir = dataDir
      Inputs = List.map (recorded folder) inputs
      Versions = Versions.current ()
      Units = work.Units.Length
      Notes = StoredPath.byName (List.map fst work.Inputs) work.Notes
      Ending = None }

/// The manifest of a confidence set over runs, each given with its folder's name.
let jointManifest (name: string) (mcs: Mcs) (runs: (string * Manifest) list) : Manifest =
    let manifests = List.map snd runs
    let settings = Toml.show (Toml.Table(Mcs.table.Entries mcs))

    let hashOf (part: Manifest -> string) =
        Disk.hashOfText (String.Join(' ', settings :: List.map part manifests))

    { manifests.Head with
        Name = name
        Id = hashOf _.Id
        StudyHash = hashOf _.StudyHash
        Script = List.tryPick _.Script manifests
        Joint = Some(mcs, List.map fst runs)
        Inputs = manifests |> List.collect _.Inputs |> List.distinct
        Units = 0
        Notes = []
        Ending = None }

/// How the data differ from those that a run was made from.
let dataChanges (before: (string * string) list) (now: (string * string) list) : string list =
    let lacking (others: (string * string) list) (inputs: (string * string) list) =
        let hashes = Set(List.map snd others)
        inputs |> List.filter (snd >> hashes.Contains >> not) |> List.map fst

    let names (paths: string list) = paths |> List.map StoredPath.fileName |> Set
    let fresh, gone = lacking before now, lacking now before
    let freshNames, goneNames = names fresh, names gone

    [ for path in fresh do
          path + (if goneNames.Contains(StoredPath.fileName path) then " has changed" else " is new")
      for path in gone do
          if not (freshNames.Contains(StoredPath.fileName path)) then
              path + " is no longer read"
      if fresh.IsEmpty && gone.IsEmpty && List.map snd before <> List.map snd now then
          "the files have changed places" ]

let versionChanges (before: (string * string) list) : string list =
    let now = Map(Versions.current ())

    [ for name, old in before do
          match now.TryFind name with
          | Some current when current <> old -> $"{name} was {old} and is {current}"
          | _ -> () ]
