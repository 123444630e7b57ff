module StarTime.Cli.Run

open System
open StarTime

let private isScript (path: string) : bool = path.EndsWith(".fsx", StringComparison.OrdinalIgnoreCase)

let run (arguments: string[]) : unit =
    let given = RunCall.parse "startime run" arguments
    let call = RunCall.interpret given

    if call.Files.IsEmpty then
        Problem.refuse "give a study to run, as in `startime run study.toml --out results`"

    let scripts, files = List.partition isScript call.Files
    let studies = List.map (StudyFile.read call.Settings) files

    for script in scripts |> List.filter (IO.File.Exists >> not) do
        Problem.inFile script "there is no such script"

    Terminal.attend call.Options (fun context ->
        if not studies.IsEmpty then
            Runs.Run.start context { call.Request with Studies = studies }

        for script in scripts do
            match ScriptHost.run context script (RunCall.forScript given) with
            | 0 when (IO.File.ReadAllText script).Contains "Script.main" -> ()
            | 0 ->
                context.Tell(Runs.Message.Warning(script + " does not call Script.main, which is what writes results"))
            | status -> exit status)
