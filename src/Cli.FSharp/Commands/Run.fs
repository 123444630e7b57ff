module StarTime.Cli.Run

open System
open StarTime

let private isScript (path: string) : bool = path.EndsWith(".fsx", StringComparison.OrdinalIgnoreCase)

let private findings (folder: string) : ClientSession.Findings =
    let tables = ClientResults.tablesIn folder Results.files
    let main = if List.exists (fst >> (=) "simulation") tables then "simulation" else "accuracy"
    let parts = ("report", ClientReply.text (IO.Path.Combine(folder, "report.html"))) :: tables

    // The figures of one target start with its number, and come after those that sum up.
    let figures =
        ClientResults.figuresIn folder
        |> List.sortBy (fun path -> Char.IsAsciiDigit(IO.Path.GetFileName(path).[0]))
        |> ClientResults.figures (IO.Path.Combine(folder, "figures"))

    { ClientSession.findings [] main parts figures with Parts = parts }

let private answer (arguments: string[]) : ClientSession.Answer =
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

    { Print = ignore
      Findings =
        fun _ ->
            match studies with
            | [ study ] when call.Request.ByName ->
                findings (IO.Path.Combine(call.Request.Out, Runs.RunFolder.nameFor study.Name))
            | _ -> findings call.Request.Out }

let private beside (out: string option) : string option =
    match out with
    | Some folder when folder <> "" -> Some(IO.Path.GetFullPath(IO.Path.Combine(folder, "..")))
    | _ -> Some "results"

let run (arguments: string[]) : unit =
    ClientSession.serve<RunCall.Arguments> { Takes = ClientRequest.Takes.Study; Home = beside } answer arguments
