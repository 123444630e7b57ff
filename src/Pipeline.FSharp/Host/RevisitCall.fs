/// `merge`, `report` and `verify`. A run whose study holds a script's own functions is handed back to that script.
module internal StarTime.RevisitCall

open System
open StarTime.Runs

/// Starts the arguments of a script that is to revisit a folder instead of running its studies.
let private marker: string = "--revisit"

let private encode (context: RunContext) (quiet: bool) (action: Revisit) (folder: string) : string list =
    let sample =
        match action with
        | Revisit.Redraw -> 0
        | Revisit.Verify size -> defaultArg size Int32.MaxValue

    [ marker; folder; string sample; string context.Threads; string quiet ]
    @ Option.toList context.DataDir

/// What a script has been asked to do with which folder, if that is why it was started.
let decode (arguments: string list) : (Terminal.Options * Revisit * string) option =
    match arguments with
    | first :: folder :: sample :: threads :: quiet :: dataDir when first = marker ->
        let action = if sample = "0" then Revisit.Redraw else Revisit.Verify(Some(int sample))

        Some(
            { Threads = Some(int threads)
              DataDir = List.tryHead dataDir
              Quiet = Boolean.Parse quiet },
            action,
            folder
        )
    | _ -> None

/// Does this to the run in a folder, or to each run under it, and gives the worst exit status.
let all (options: Terminal.Options) (settings: string list) (action: Revisit) (root: string) : int =
    let revisit (folder: string, manifest: Manifest) (context: RunContext) =
        match manifest.Script with
        | None -> if Run.revisit context (Run.keptStudy settings) action folder then 0 else 1
        | Some recorded ->
            if settings |> List.exists (fun setting -> not (List.contains setting recorded.Settings)) then
                Problem.inFile folder "--set cannot change a run that has been made"

            let script = RunFolder.script folder recorded
            context.Tell(Message.Note $"running {script}, which holds the study's own functions")
            ScriptHost.runAs context recorded.Path script (encode context options.Quiet action folder)

    // One run that lacks units does not keep the others from being merged.
    let attempt run context =
        match Problem.catch (fun () -> revisit run context) with
        | Ok status -> status
        | Error problem ->
            context.Tell(Message.Failure(string problem))
            2

    Terminal.attend options (fun context ->
        RunFolder.runsUnder root |> List.map (fun run -> attempt run context) |> List.max)
