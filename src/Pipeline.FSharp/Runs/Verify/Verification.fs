/// Reruns a result and says what differs: the study, the data, the versions or the numbers.
module internal StarTime.Runs.Verification

open System
open System.IO
open StarTime

/// One line of the verdict. A version that differs does not by itself fail it.
type private Judgement = { Topic: string; Text: string; Fails: bool }

let private agrees (topic: string) (text: string) : Judgement = { Topic = topic; Text = text; Fails = false }
let private differs (topic: string) (text: string) : Judgement = { Topic = topic; Text = text; Fails = true }

let private judged (topic: string) (what: string) (gap: Comparison.Gap) : Judgement =
    if gap.Size = 0.0 then
        agrees topic (what + " identical")
    elif gap.Size <= Comparison.tolerance then
        agrees topic (what + " equal to within " + gap.Size.ToString "0.0e0")
    else
        differs topic (what + " different; " + gap.Where)

/// Evenly spread, so that a sample reaches every target and setting, and the same on every call.
let private sampled (size: int option) (count: int) : int[] =
    let size = min count (defaultArg size count)
    Array.init size (fun step -> int ((2L * int64 step + 1L) * int64 count / (2L * int64 size)))

/// Units that are not the same bytes are compared as numbers, by putting them in the place of the saved ones.
let private checkUnits
    (study: Study)
    (count: int)
    (saved: UnitStore)
    (fresh: UnitStore)
    (units: int[])
    : Judgement list =
    let lost = saved.Missing(Array.init count id)
    let compared = Array.except lost units

    let isSame index =
        ReadOnlySpan(saved.Read index).SequenceEqual(ReadOnlySpan(fresh.Read index))

    let moved = compared |> Array.filter (isSame >> not)

    let mixed index =
        fresh.TryRead index |> Option.defaultWith (fun () -> saved.Read index)

    let some (part: int[]) = $"{part.Length} of {count} units:"

    [ if lost.Length > 0 then
          differs "files" ("missing or damaged units: " + Shards.ranges (Array.map ((+) 1) lost))
      if moved.Length = 0 && compared.Length > 0 then
          agrees "numbers" (some compared + " identical")
      elif moved.Length > 0 && lost.Length > 0 then
          differs "numbers" (some moved + " not the same bytes")
      elif moved.Length > 0 then
          Comparison.ofResults (Work.collect study count saved.Read) (Work.collect study count mixed)
          |> judged "numbers" (some moved) ]

let private checkTables (folder: string) (ending: Ending) (rerun: string) : Judgement list =
    let fresh = Map(Merging.tablesIn rerun)
    let kept = Map(Merging.tablesIn folder)

    [ for name, _ in ending.Tables do
          match kept.TryFind name, fresh.TryFind name with
          | None, _ -> ()
          | Some _, None -> differs "numbers" (name + " is no longer written")
          | Some old, Some now when old = now -> judged "numbers" (name + ":") Comparison.none
          | _ ->
              judged
                  "numbers"
                  (name + ":")
                  (Comparison.ofTables (Path.Combine(folder, name)) (Path.Combine(rerun, name))) ]

let private checkFiles (folder: string) (manifest: Manifest) (ending: Ending) : Judgement list =
    let kept = Map(Merging.tablesIn folder)

    [ if RunFolder.isEdited folder manifest then
          differs "study" "study.toml has been edited since the run"
      for name, hash in ending.Tables do
          match kept.TryFind name with
          | None -> differs "files" (name + " is missing")
          | Some found when found <> hash -> differs "files" (name + " has been edited since the run")
          | Some _ -> ()
      match Provenance.versionChanges manifest.Versions with
      | [] -> agrees "version" "the same"
      | changes -> agrees "version" (String.Join("; ", changes)) ]

let private rerun
    (context: RunContext)
    (study: Study)
    (folder: string)
    (manifest: Manifest)
    (ending: Ending)
    (sample: int option)
    (scratch: string)
    : Judgement list =
    let reading =
        { context with
            DataDir = context.DataDir |> Option.orElse (Option.filter Directory.Exists manifest.DataDir) }

    let work =
        try
            MovedData.found reading folder manifest study
            |> KeptDownloads.pinned folder
            |> Execution.prepare reading
        with :? InputException as refusal ->
            Problem.inFile
                folder
                $"the data of this run cannot be read (if they have moved, give --data-dir): {refusal.Message}"

    let fresh = UnitStore(scratch, manifest.Id)
    let units = sampled sample work.Units.Length
    let isWhole = units.Length = work.Units.Length
    fresh.Create []

    let loaded =
        [ for script in Option.toList manifest.Script do
              yield! Provenance.loadedBy (RunFolder.script folder script) script ]

    [ match Provenance.dataChanges manifest.Inputs (Provenance.inputs loaded study work) with
      | [] -> agrees "data" "the same"
      | changes -> yield! List.map (differs "data") changes

      if work.Units.Length <> manifest.Units then
          differs "numbers" $"the run had {manifest.Units} units and now has {work.Units.Length}"
      else
          Execution.compute context study.Name work units (fun index bytes -> fresh.Save(index, bytes))
          yield! checkUnits study manifest.Units (UnitStore(folder, manifest.Id)) fresh units

          if isWhole then
              let read = Merging.reader context study.Name units.Length fresh
              Merging.writeResults context scratch [] (study, work.Collect read) |> ignore
              yield! checkTables folder ending scratch ]

/// Tells what it finds, and whether the run reproduces. It writes nothing into the run's folder.
let verify
    (context: RunContext)
    (studyOf: Merging.StudyOf)
    (sample: int option)
    (folder: string)
    (manifest: Manifest)
    : bool =
    let ending =
        manifest.Ending
        |> Option.defaultWith (fun () ->
            Problem.inFile folder "this run is not finished; run it again, or merge its shards")

    let scratch = Directory.CreateTempSubdirectory("startime-verify-").FullName

    try
        let findings =
            checkFiles folder manifest ending
            @ if manifest.Joint.IsSome then
                  Merging.redraw context studyOf folder manifest scratch |> ignore
                  checkTables folder ending scratch
              else
                  rerun context (studyOf folder manifest) folder manifest ending sample scratch

        let holds = not (List.exists _.Fails findings)
        context.Tell(Message.Result(folder + (if holds then " reproduces." else " does not reproduce.")))

        for finding in findings do
            context.Tell(Message.Result("  " + (finding.Topic + ":").PadRight 9 + finding.Text))

        holds
    finally
        Directory.Delete(scratch, true)
