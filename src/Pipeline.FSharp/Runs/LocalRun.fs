namespace StarTime.Runs

open System.IO
open StarTime

/// A study whose data have been read and whose folder has been claimed.
[<NoComparison; NoEquality>]
type internal Claimed = { Study: Study; Work: Work; RunFolder: string; Manifest: Manifest }

/// Runs on this machine.
module internal LocalRun =
    let claim
        (context: RunContext)
        (script: ScriptRecord option)
        (folder: string)
        (written: Study)
        (work: Work)
        : Claimed =
        let study = { written with Models = work.Study.Models }
        let script = script |> Option.map (fun kept -> { kept with Chosen = StudyFile.choices written study.Models })
        let anchored = Provenance.anchored folder context.DataDir study
        let wanted = Provenance.manifest folder context.DataDir script anchored work
        let toml = StudyFile.write anchored |> Result.toOption
        let manifest = RunFolder.claim context.Cancel folder toml wanted (work.Units |> Seq.map _.Label)
        KeptDownloads.keep folder study work.Inputs

        for aside in toml |> Option.bind (RunFolder.restoreStudy folder manifest) |> Option.toList do
            context.Tell(
                Message.Warning
                    $"{RunFolder.studyFile} in {folder} was edited or damaged, and is restored; what it held is in {aside}"
            )

        for change in Provenance.versionChanges manifest.Versions do
            context.Tell(
                Message.Warning $"since this run began, {change}; the last digits may differ between its units"
            )

        { Study = study; Work = work; RunFolder = folder; Manifest = manifest }

    let store (run: Claimed) : UnitStore = UnitStore(run.RunFolder, run.Manifest.Id)

    let private computeMissing (context: RunContext) (run: Claimed) (units: int[]) : unit =
        let store = store run
        let missing = store.Missing units
        let damaged = missing |> Array.filter store.HasFile

        if damaged.Length > 0 then
            let numbers = damaged |> Seq.map ((+) 1) |> Shards.ranges
            context.Tell(Message.Warning $"{run.Study.Name}: redoing the damaged units {numbers}")

        if missing.Length < units.Length then
            context.Tell(
                Message.Note
                    $"{run.Study.Name}: {units.Length - missing.Length} of {units.Length} units are already saved"
            )

        Execution.compute context run.Study.Name run.Work missing (fun index bytes -> store.Save(index, bytes))

    let private resumable (run: Claimed) (work: unit -> unit) : unit =
        try
            work ()
        with :? IOException as fault ->
            let advice = $"\nThe finished units are kept in {run.RunFolder}, and the same command carries on from them."
            raise (IOException(fault.Message + advice, fault))

    /// Computes one shard's units, leaving the results to `merge`.
    let shard (context: RunContext) (shard: Shard) (run: Claimed) : unit =
        let units = Shards.unitsOf shard run.Work.Units
        resumable run (fun () -> computeMissing context run units)
        let share = $"{units.Length} of {run.Work.Units.Length} units"

        context.Tell(
            Message.Result
                $"Shard {shard.Number}/{shard.Of} is saved in {run.RunFolder} ({share}); `startime merge` joins them."
        )

    /// Computes every unit that is not yet saved, and writes the results.
    let whole (context: RunContext) (run: Claimed) : unit =
        use _ = RunFolder.holdAlone context.Cancel run.RunFolder
        let read = Merging.reader context run.Study.Name run.Work.Units.Length (store run)

        resumable run (fun () ->
            computeMissing context run (Execution.all run.Work)

            Merging.finish context run.RunFolder run.Manifest (fun () ->
                Merging.writeResults context run.RunFolder run.Manifest.Notes (run.Study, run.Work.Collect read)))
