/// Brings the folder of a tracker up to date. What it has published stays as it was.
module internal StarTime.Runs.TrackerRun

open System
open System.IO
open StarTime

let private resultFiles: string list = [ "track.csv"; "news.csv"; "nowcast.html" ]

let private describe (study: Study) : string =
    StudyFile.describe { study with Name = "tracker"; Sources = [] }

let private requireSameStudy (folder: string) (study: Study) (record: TrackerRecord) : unit =
    for old, now in Option.toList (Provenance.firstDifference record.Study (describe study)) do
        Problem.inFile
            folder
            $"this folder tracks a different study (it has `{old}` where this one has `{now}`); only the sources may change, so give another --out"

let private claim (context: RunContext) (folder: string) : IDisposable =
    let has (name: string) = File.Exists(Path.Combine(folder, name))

    if File.Exists folder then
        Problem.inFile folder "this is a file; --out needs a folder"
    elif Manifest.isIn folder then
        Problem.inFile folder "this folder holds a run; choose another folder"
    elif not (has TrackerFile.fileName) && List.exists has resultFiles then
        Problem.inFile
            folder
            $"this folder has a tracker's files but no {TrackerFile.fileName}, so they would be lost; put that back, or choose another folder"

    Directory.CreateDirectory folder |> ignore
    RunFolder.holdAlone context.Cancel folder

/// The days to add: the first day of a new tracker, and each later one with a release.
let private daysOf
    (context: RunContext)
    (archive: Archive)
    (published: TrackedEstimate list)
    (from: Day option)
    (until: Day option)
    : Day list =
    let last = until |> Option.defaultWith (fun () -> Archive.completeOn archive)

    if from |> Option.exists (fun first -> first > last) then
        Problem.refuse
            $"""--from {Day.iso from.Value} is after {if until.IsSome then "--to" else "the end of the data,"} {Day.iso last}"""

    match List.tryLast published with
    | None ->
        let first = from |> Option.defaultWith (fun () -> Tracker.usualStart archive last)
        first :: Tracker.releaseDays archive first last
    | Some newest ->
        if from |> Option.exists (fun first -> first <> published.Head.AsOf) then
            context.Tell(
                Message.Note
                    $"this tracker started on {Day.iso published.Head.AsOf} and goes on from its last day, so --from does not apply"
            )

        Tracker.releaseDays archive newest.AsOf last

let update (context: RunContext) (written: Study) (folder: string) (from: Day option) (until: Day option) : unit =
    let kept = if Directory.Exists folder then TrackerFile.read folder else None
    Option.iter (requireSameStudy folder written) kept
    let chosen = kept |> Option.fold (fun study record -> StudyFile.withChoices record.Chosen study) written
    let loaded = Preparation.load (Execution.reading context written.WrittenAt.Folder) chosen
    let ready = Tracker.ready loaded
    use _ = claim context folder
    let record = TrackerFile.read folder
    let published = record |> Option.fold (fun _ -> _.Estimates) []
    let archive = record |> Option.fold (fun archive record -> Archive.sighted record.Sightings archive) ready
    let days = daysOf context archive published from until

    if not days.IsEmpty then
        resultFiles |> List.iter (fun name -> SharedFile.requireFree (Path.Combine(folder, name)))

    let tell (count: int) (total: int) =
        context.Tell(
            Message.Progress
                { Activity = written.Name
                  Done = count
                  Total = total
                  Share = float count / float total }
        )

    let added, periods, warned = Tracker.run archive published days context.Threads tell context.Cancel
    let all = published @ added

    TrackerFile.write
        folder
        { Study = describe written
          Chosen = StudyFile.choices written loaded.Panel.Study.Models
          Estimates = all
          Sightings = Archive.sightings archive (List.last all).AsOf }

    let current = periods |> List.choose _.Latest |> List.distinctBy _.Origin.Target

    let notes, losses =
        List.unzip [ for now in current -> Preparation.review now.Designs now.Origin.Target now.Origin.Rolling ]

    let known = Archive.asOf archive (List.last all).AsOf

    let notes =
        archive.Notes
        @ Delays.notes archive.Panel archive.Publication all.Head.AsOf
        @ List.concat notes
        @ List.collect (fun now -> Preparation.gapNotes now.Designs now.Origin.Target) current
        |> List.distinct

    let warnings =
        archive.Warnings
        @ Preparation.cautions known
        @ Cautions.discontinued known
        @ List.concat losses
        @ warned
        |> List.distinct

    notes |> List.iter (Message.Note >> context.Tell)
    warnings |> List.iter (Message.Warning >> context.Tell)

    use output = new ResultFolder(folder)
    output.Append(TrackerSheets.estimates (Risks.columns written.Evaluation) all)
    output.Append(TrackerSheets.news all)
    output.FinishAll()

    TrackerPage.write output archive (StoredPath.byName (List.map fst archive.Inputs) (warnings @ notes)) periods all
    |> List.iter (Message.Result >> context.Tell)

    context.Tell(
        Message.Result
            $"""Added {Phrases.counted days.Length "day"}. The page is {Path.Combine(folder, "nowcast.html")}."""
    )
