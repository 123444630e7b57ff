namespace StarTime.Runs

open System
open StarTime

[<RequireQualifiedAccess>]
type internal Venue =
    | Here
    | Shard of Shard
    | Slurm of Cluster

type internal Request =
    { Studies: Study list
      JointSets: (string * Mcs * string list) list
      Script: ScriptRecord option
      Out: string
      ByName: bool
      Venue: Venue }

[<RequireQualifiedAccess>]
type internal Revisit =
    | Redraw
    | Verify of sample: int option

module internal Run =
    let private names (request: Request) : string list =
        (request.Studies |> List.map _.Name) @ [ for name, _, _ in request.JointSets -> name ]

    let private isNested (request: Request) : bool = request.ByName || (names request).Length > 1

    let private folderOf (request: Request) (name: string) : string =
        if isNested request then
            IO.Path.Combine(request.Out, RunFolder.nameFor name)
        else
            request.Out

    /// All that can be refused without the data, so that the last study does not fail an hour into the first.
    let private requireSound (request: Request) : unit =
        for _, same in names request |> List.groupBy (fun name -> (RunFolder.nameFor name).ToLowerInvariant()) do
            if same.Length > 1 then
                Problem.refuse
                    $"two studies have the name \"{same.Head}\" and would share a folder; give each its own name"

        if isNested request && (Manifest.isIn request.Out || IO.File.Exists request.Out) then
            Problem.inFile
                request.Out
                "this holds one run or is a file, and so cannot take a folder for each study; give another --out"

        for study in request.Studies do
            Execution.requireRunnable study

            match request.Venue, StudyFile.write study with
            | Venue.Slurm _, Error cause ->
                let advice = "; use --shard in a batch script of your own, and then `startime merge`"

                StudyLocation.refuse
                    study.WrittenAt
                    ""
                    ($"the study {study.Name} cannot run with --on slurm: {cause}" + advice)
            | _ -> ()

    let private claim (context: RunContext) (request: Request) (written: Study) : Claimed =
        let folder = folderOf request written.Name
        let kept = StoredPath.resolve folder RunFolder.studyFile

        let study =
            if Manifest.isIn folder && Option.map IO.Path.GetFullPath written.WrittenAt.File = Some kept then
                MovedData.found context folder (Manifest.read folder) written
            else
                written

        let work = Execution.prepare context (KeptDownloads.pinned folder study)
        let run = LocalRun.claim context request.Script folder study work
        work.Notes |> List.iter (Message.Warning >> context.Tell)
        run

    let private claimJoint
        (context: RunContext)
        (request: Request)
        (name: string, mcs: Mcs, studies: string list)
        : string =
        let runs = [ for study in studies -> RunFolder.nameFor study, Manifest.read (folderOf request study) ]

        RunFolder.claim context.Cancel (folderOf request name) None (Provenance.jointManifest name mcs runs) []
        |> ignore

        folderOf request name

    let private onCluster (context: RunContext) (request: Request) (cluster: Cluster) : unit =
        let runs = request.Studies |> List.map (claim context request)
        let sets = request.JointSets |> List.map (claimJoint context request)
        let after = Map [ for run in runs -> run.Study.Name, Slurm.submit context cluster run ]

        for folder, (_, _, studies) in List.zip sets request.JointSets do
            Slurm.submitJoint context cluster folder (studies |> List.collect (fun name -> after[name]))

        if cluster.Wait then
            runs |> List.iter (fun run -> Slurm.wait context run.RunFolder (Some run))
            sets |> List.iter (fun folder -> Slurm.wait context folder None)
        else
            context.Tell(Message.Note "the same command with --wait follows the jobs, and resubmits any that failed")

    let private here (context: RunContext) (request: Request) (compute: Claimed -> unit) : string list =
        request.Studies |> List.iter (claim context request >> compute)
        request.JointSets |> List.map (claimJoint context request)

    let start (context: RunContext) (request: Request) : unit =
        requireSound request

        match request.Venue with
        | Venue.Slurm cluster -> onCluster context request cluster
        | Venue.Shard shard -> here context request (LocalRun.shard context shard) |> ignore
        | Venue.Here ->
            let studies = Collections.Generic.Dictionary<string, Study>()

            let compute (run: Claimed) =
                studies[run.Study.Name] <- run.Study
                LocalRun.whole context run

            for folder in here context request compute do
                Merging.merge context (fun _ manifest -> studies[manifest.Name]) folder (Manifest.read folder)

    let keptStudy (settings: string list) : Merging.StudyOf =
        fun folder _ ->
            let path = IO.Path.Combine(folder, RunFolder.studyFile)
            let study = StudyFile.read [] path

            if
                not settings.IsEmpty
                && StudyFile.describe (StudyFile.apply settings study) <> StudyFile.describe study
            then
                Problem.inFile
                    folder
                    $"--set cannot change a run that has been made; run {path} with it into a new folder"

            study

    let revisit (context: RunContext) (studyOf: Merging.StudyOf) (action: Revisit) (folder: string) : bool =
        match action with
        | Revisit.Verify sample -> Verification.verify context studyOf sample folder (Manifest.read folder)
        | Revisit.Redraw ->
            Merging.merge context studyOf folder (Manifest.read folder)
            true
