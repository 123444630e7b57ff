module StarTime.Cli.Program

open StarTime

let private commands: (string * string * (string[] -> unit)) list =
    [ "init", "Write a study for your files, or an example.", Init.run
      "inspect", "List the series in data files.", Inspect.run
      "run", "Run backtests and simulations from study files or scripts.", Run.run
      "merge", "Join the shards of a run.", Merge.run
      "report", "Redraw a run's tables and report without refitting.", Report.run
      "verify", "Rerun a result and say what differs.", Verify.run ]

[<EntryPoint>]
let main (arguments: string[]) : int =
    Command.guard (fun () ->
        match commands |> List.tryFind (fun (name, _, _) -> Some name = Array.tryHead arguments) with
        | Some(_, _, run) -> run arguments[1..]
        | None -> Problem.refuse "unknown command")
