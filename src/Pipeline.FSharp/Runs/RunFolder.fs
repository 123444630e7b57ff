/// The folder of one run: who may write to it, and the study that it keeps.
module internal StarTime.Runs.RunFolder

open System
open System.IO
open System.Text.RegularExpressions
open System.Threading
open StarTime

let studyFile: string = "study.toml"
let scriptFile: string = "study.fsx"
let slurmFolder: string = "slurm"
let private editedStudy: string = "study.edited-"
let private lockFile: string = ".lock"
let private soleLockFile: string = ".running"

/// A study's name as a folder's name.
let nameFor (study: string) : string =
    let isSafe (letter: char) = not (Char.IsControl letter || "/\\:*?<>|".Contains letter)
    let safe = study |> String.map (fun letter -> if isSafe letter then letter else '_')
    let device = @"^(con|prn|aux|nul|(com|lpt)[0-9]) *(\.|$)"

    // Windows takes some names for devices, and drops a last dot or space.
    let isAltered () =
        safe.Contains '"'
        || safe.TrimEnd('.', ' ') <> safe
        || Regex.IsMatch(safe, device, RegexOptions.IgnoreCase)

    if OperatingSystem.IsWindows() && isAltered () then "_" + safe.Replace('"', '_') + "_"
    elif safe.StartsWith '.' then "_" + safe
    else safe

let private elsewhere: string = "; give another --out, or remove the folder"

/// How the files start that network disks, macOS, Excel and LibreOffice put beside ours.
let private leftByOthers: string list = [ ".nfs"; "._"; "~$"; ".~lock." ]

let private namesIn (folder: string) : string[] =
    Directory.GetFileSystemEntries folder |> Array.map Path.GetFileName |> Array.sort

let private requireOnly (ours: string list) (folder: string) (names: string[]) : unit =
    let always = [ lockFile; soleLockFile; ".gitkeep"; ".gitignore"; ".DS_Store"; "Thumbs.db"; "desktop.ini" ]

    let isPassing (name: string) =
        Unfinished.is name
        || (List.contains studyFile ours && name.StartsWith(editedStudy, StringComparison.Ordinal))
        || leftByOthers |> List.exists (fun start -> name.StartsWith(start, StringComparison.Ordinal))

    match names |> Array.tryFind (fun name -> not (List.contains name (ours @ always) || isPassing name)) with
    | Some name ->
        Problem.inFile folder $"this folder holds {name}, which is not of this run; move it, or choose another folder"
    | None -> ()

let private runFiles: string list =
    [ Manifest.fileName
      studyFile
      scriptFile
      slurmFolder
      UnitStore.FolderName
      KeptDownloads.folderName ]
    @ Results.files

/// For results that are written without a run. They may replace their like, but no run and no foreign file.
let requireLoose (folder: string) : unit =
    if Manifest.isIn folder then
        Problem.inFile folder "this folder holds a run; choose another folder"
    elif Directory.Exists folder then
        requireOnly Results.files folder (namesIn folder)

let private firstChange (folder: string) (toml: string option) : string =
    let kept = Path.Combine(folder, studyFile)

    match toml with
    | Some text when File.Exists kept ->
        Provenance.firstDifference (File.ReadAllText kept) text
        |> Option.map (fun (old, now) -> $" (it has `{old}` where this one has `{now}`)")
        |> Option.defaultValue ""
    | _ -> ""

let isEdited (folder: string) (manifest: Manifest) : bool =
    let kept = Path.Combine(folder, studyFile)

    File.Exists kept
    && Problem.catch (fun () -> Provenance.studyHash (Decoding.text kept (File.ReadAllBytes kept)))
       <> Ok manifest.StudyHash

/// An earlier release may have spelled the same study differently, so the one that it kept is written again.
let private isSameStudy (folder: string) (toml: string option) (wanted: Manifest) (found: Manifest) : bool =
    let isRespelled (text: string) =
        let kept () =
            StudyFile.describe (StudyFile.read [] (Path.Combine(folder, studyFile)))

        Problem.catch (fun () -> Provenance.firstDifference (kept ()) text) = Ok None

    found.StudyHash = wanted.StudyHash
    || (not (isEdited folder found) && Option.exists isRespelled toml)

let private requireSameRun (folder: string) (toml: string option) (wanted: Manifest) (found: Manifest) : unit =
    if not (isSameStudy folder toml wanted found) then
        Problem.inFile folder ("this folder holds a different study" + firstChange folder toml + elsewhere)

    match Provenance.dataChanges found.Inputs wanted.Inputs with
    | change :: _ -> Problem.inFile folder ("this folder was made from other data: " + change + elsewhere)
    | [] when found.Id <> wanted.Id && found.Id <> Provenance.idOf found.StudyHash wanted.Units wanted.Inputs ->
        let changes = String.Join(", ", Provenance.versionChanges found.Versions)
        Problem.inFile folder ($"this folder was made by another version ({changes})" + elsewhere)
    | [] -> ()

/// Held while the manifest or the result files are written. It only saves work: every write is safe without it.
let hold (cancel: CancellationToken) (folder: string) : IDisposable =
    Disk.tryLock (TimeSpan.FromHours 1.0) cancel (Path.Combine(folder, lockFile))
    |> Option.defaultWith (fun () -> Problem.inFile folder "another process has held this folder for an hour")

/// Held by a run that is not a shard, so that a second one does not repeat its work.
let holdAlone (cancel: CancellationToken) (folder: string) : IDisposable =
    Disk.tryLock (TimeSpan.FromSeconds 1.0) cancel (Path.Combine(folder, soleLockFile))
    |> Option.defaultWith (fun () -> Problem.inFile folder "another process is running this study here; let it finish")

/// Takes an empty folder for a run, or finds the same run in it. Any other folder is refused and left untouched.
/// The manifest is written first, so a kill at any point leaves a folder that the same run accepts.
let claim
    (cancel: CancellationToken)
    (folder: string)
    (toml: string option)
    (wanted: Manifest)
    (units: string seq)
    : Manifest =
    // Data may have been put inside, to hand the run over.
    let data = [ for input, _ in wanted.Inputs -> input.Split('/')[0] ]

    let inspect () =
        // Listed first, since another shard may write the manifest and more in between.
        let names = namesIn folder
        let found = if Manifest.isIn folder then Some(Manifest.read folder) else None
        Option.iter (requireSameRun folder toml wanted) found
        requireOnly (if found.IsSome then runFiles @ data else []) folder names
        found

    if File.Exists folder then
        Problem.inFile folder "this is a file; --out needs a folder"

    Directory.CreateDirectory folder |> ignore
    inspect () |> ignore
    use _ = hold cancel folder

    let manifest =
        inspect ()
        |> Option.defaultWith (fun () ->
            Manifest.writeFirst folder wanted
            (inspect ()).Value)

    let keep (name: string) (content: unit -> byte[]) =
        if not (File.Exists(Path.Combine(folder, name))) then
            Disk.write true (Path.Combine(folder, name)) [ content () ]

    toml |> Option.iter (fun text -> keep studyFile (fun () -> Text.Encoding.UTF8.GetBytes text))

    wanted.Script
    |> Option.iter (fun script -> keep scriptFile (fun () -> File.ReadAllBytes script.Path))

    if wanted.Joint.IsNone then
        UnitStore(folder, manifest.Id).Create units

    manifest

/// Puts the run's study back in the place of one that was edited or damaged, which is kept under the name returned.
let restoreStudy (folder: string) (manifest: Manifest) (toml: string) : string option =
    let kept = Path.Combine(folder, studyFile)

    if isEdited folder manifest && Provenance.studyHash toml = manifest.StudyHash then
        let aside = editedStudy + (SharedFile.sha256 kept)[..7] + ".toml"
        Disk.writeFirst (Path.Combine(folder, aside)) [ File.ReadAllBytes kept ]
        Disk.writeText kept toml
        Some aside
    else
        None

/// The script as it was when the run was made: in its own place if it has not changed there, and else the copy.
let script (folder: string) (recorded: ScriptRecord) : string =
    [ recorded.Path; Path.Combine(folder, scriptFile) ]
    |> List.tryFind (fun path -> File.Exists path && SharedFile.sha256 path = recorded.Sha256)
    |> Option.defaultWith (fun () ->
        Problem.inFile folder $"neither {recorded.Path} nor {scriptFile} is the script that was run")

/// The run in a folder, or else the runs in its subfolders, with joint sets last.
let runsUnder (folder: string) : (string * Manifest) list =
    if not (Directory.Exists folder) then
        Problem.inFile folder "there is no such folder"

    match Directory.GetDirectories folder |> Array.filter Manifest.isIn with
    | inner when inner.Length > 0 && not (Manifest.isIn folder) ->
        [ for path in inner -> path, Manifest.read path ]
        |> List.sortBy (fun (path, found) -> found.Joint.IsSome, path)
    | _ -> [ folder, Manifest.read folder ]
