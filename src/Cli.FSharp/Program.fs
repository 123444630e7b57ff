module StarTime.Cli.Program

open StarTime

let private commands: (string * string * (string[] -> unit)) list =
    [ "init", "Write a study for your files, or an example.", Init.run
      "inspect", "List the series in data files.", Inspect.run ]

[<EntryPoint>]
let main (arguments: string[]) : int =
    Command.guard (fun () ->
        match commands |> List.tryFind (fun (name, _, _) -> Some name = Array.tryHead arguments) with
        | Some(_, _, run) -> run arguments[1..]
        | None -> Problem.refuse "unknown command")
