module StarTime.Cli.Program

open System
open StarTime

let private commands: (string * string * (string[] -> unit)) list =
    [ "init", "Write a study for your files, or an example.", Init.run
      "inspect", "List the series in data files.", Inspect.run
      "align", "Print the lag columns that a study gives.", Align.run
      "fit", "Fit once on all rows; print the lag groups and the next forecast.", Fit.run
      "infer", "Give intervals and tests for each variable's lags, valid after selection.", Infer.run
      "nowcast", "Estimate unpublished periods, and explain why the estimate moved.", Nowcast.run
      "track", "Follow a nowcast release by release, and write a page of it.", Track.run
      "run", "Run backtests and simulations from study files or scripts.", Run.run
      "merge", "Join the shards of a run.", Merge.run
      "report", "Redraw a run's tables and report without refitting.", Report.run
      "verify", "Rerun a result and say what differs.", Verify.run ]

let private usage () : string list =
    [ "StarTime forecasts from many lags and mixed frequencies."
      ""
      "Usage: startime COMMAND [OPTIONS]"
      ""
      yield! Columns.lines 2 2 [ for name, summary, _ in commands -> [ name; summary ] ]
      ""
      "`startime COMMAND --help` lists a command's options, and `startime --version` prints the version."
      "Exit status is 0 on success, 2 for a wrong call, study or data file, and 1 for anything else."
      ""
      "Example: startime init && startime nowcast study.toml" ]

let private start (name: string) (arguments: string[]) : unit =
    match commands |> List.tryFind (fun (known, _, _) -> known = name) with
    | Some(_, _, run) -> run (arguments |> Array.map (fun argument -> if argument = "-h" then "--help" else argument))
    | None ->
        let nearest = Problem.nearest [ for known, _, _ in commands -> known ] name
        Problem.refuse $"there is no command \"{name}\"; the nearest is {nearest.Value}, and --help lists them all"

[<EntryPoint>]
let main (arguments: string[]) : int =
    Command.guard (fun () ->
        ConsoleText.useUtf8 ()

        match List.ofArray arguments with
        | [] -> Problem.refuse ("a command is needed.\n\n" + String.Join('\n', usage ()))
        | [ "--help" | "-h" | "help" ] -> Command.print (usage ())
        | [ "--version" ] -> Command.print [ "startime " + typeof<Study>.Assembly.GetName().Version.ToString 3 ]
        | [ "help"; name ] -> start name [| "--help" |]
        | name :: rest when OperatingSystem.IsWindows() -> start name (List.toArray (Wildcards.expand rest))
        | name :: rest -> start name (List.toArray rest))
