/// From a run's saved units to its result files. It needs neither the data nor a fit.
module internal StarTime.Runs.Merging

open System
open System.IO
open StarTime

/// Finds the study of the run in a folder.
type StudyOf = string -> Manifest -> Study

let private namedUnits: int = 40

let private requireAll (folder: string) (count: int) (store: UnitStore) : unit =
    match store.Missing(Array.init count id) with
    | [||] -> ()
    | missing ->
        let labels = store.Labels()

        let label index =
            $"\n  unit {index + 1}: " + defaultArg (Array.tryItem index labels) ""

        let rest = missing[namedUnits..] |> Array.map ((+) 1)

        let more =
            if rest.Length = 0 then
                ""
            else
                $"\n  and units {Shards.ranges rest} ({store.Folder}/labels.txt names them)"

        let heading = $"{missing.Length} of {count} units are missing or damaged; run the study into this folder again"
        Problem.inFile folder (heading + String.Concat(missing |> Array.truncate namedUnits |> Array.map label) + more)

/// Gives the bytes of units while telling how far the reading is.
let reader (context: RunContext) (name: string) (count: int) (store: UnitStore) (index: int) : byte[] =
    context.Cancel.ThrowIfCancellationRequested()
    let share = float (index + 1) / float count
    context.Tell(Message.Progress { Activity = name + ", tables"; Done = index + 1; Total = count; Share = share })
    store.Read index

let private saved (context: RunContext) (studyOf: StudyOf) (folder: string) (manifest: Manifest) : Study * Collected =
    let store = UnitStore(folder, manifest.Id)
    requireAll folder manifest.Units store

    if RunFolder.isEdited folder manifest then
        Problem.inFile folder "study.toml has been edited since the run; undo that, or run it into a new folder"

    let study = studyOf folder manifest
    study, Work.collect study manifest.Units (reader context manifest.Name manifest.Units store)

let writeResults
    (context: RunContext)
    (destination: string)
    (notes: string list)
    (study: Study, collected: Collected)
    : RunSummary =
    match collected with
    | Collected.Tracks tracks -> Results.write study notes context.Threads destination tracks
    | Collected.Simulated rows -> Results.writeSimulation study destination rows

/// Writes the results of the run or joint set in one folder to another, or to the same.
let redraw
    (context: RunContext)
    (studyOf: StudyOf)
    (folder: string)
    (manifest: Manifest)
    (destination: string)
    : RunSummary =
    let tracksOf (name: string) =
        let beside = Path.GetFullPath(Path.Combine(folder, "..", name))

        match saved context studyOf beside (Manifest.read beside) with
        | study, Collected.Tracks tracks -> study, tracks
        | _ -> Problem.inFile beside "a simulation cannot be part of a confidence set"

    match manifest.Joint with
    | Some(mcs, names) -> JointSet.write mcs destination (List.map tracksOf names)
    | None -> writeResults context destination manifest.Notes (saved context studyOf folder manifest)

let tablesIn (folder: string) : (string * string) list =
    [ for name in Results.files do
          if Path.GetExtension name = ".csv" && File.Exists(Path.Combine(folder, name)) then
              name, SharedFile.sha256 (Path.Combine(folder, name)) ]

let announce (context: RunContext) (folder: string) (summary: RunSummary) : unit =
    summary.Warnings |> List.iter (RunSummary.describe >> Message.Warning >> context.Tell)
    summary.Lines |> List.iter (Message.Result >> context.Tell)
    context.Tell(Message.Result("Results are in " + folder + "; start with report.html."))

/// Writes the result files with this function, and then records them in the manifest.
let finish (context: RunContext) (folder: string) (manifest: Manifest) (write: unit -> RunSummary) : unit =
    use _ = RunFolder.hold context.Cancel folder
    let summary = write ()
    Manifest.write folder { manifest with Ending = Some { Summary = summary; Tables = tablesIn folder } }

    for inner in [ ""; UnitStore.FolderName; "figures"; "tables" ] do
        Unfinished.removeFrom (Path.Combine(folder, inner))

    announce context folder summary

let merge (context: RunContext) (studyOf: StudyOf) (folder: string) (manifest: Manifest) : unit =
    finish context folder manifest (fun () -> redraw context studyOf folder manifest folder)
