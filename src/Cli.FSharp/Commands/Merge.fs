module StarTime.Cli.Merge

open Argu
open StarTime

[<RequireQualifiedAccess>]
type Arguments =
    | [<MainCommand; ExactlyOnce>] Folder of dir: string
    | Threads of count: int
    | Quiet
    | Data_Dir of dir: string
    | Set of assignment: string

    interface IArgParserTemplate with
        member this.Usage: string =
            match this with
            | Folder _ -> "the --out folder of one run or of several."
            | Threads _ -> "by default every core."
            | Quiet -> "show no progress or notes."
            | Data_Dir _ -> "accepted as by every command; no data are read."
            | Set _ -> "accepted if it leaves the study as it was run."

/// Writes the results from the saved units, which is all that `merge` and `report` do.
let redraw (command: string) (about: string) (arguments: string[]) : unit =
    let parsed = Command.parse<Arguments> command about arguments

    let options: Terminal.Options =
        { Threads = parsed.TryGetResult Arguments.Threads
          DataDir = None
          Quiet = parsed.Contains Arguments.Quiet }

    RevisitCall.all options (parsed.GetResults Arguments.Set) Runs.Revisit.Redraw (parsed.GetResult Arguments.Folder)
    |> exit

let run (arguments: string[]) : unit =
    let about = "Joins the shards that were run into a folder, or names the units that are missing."
    redraw "merge" (about + "\n\nExample: startime merge results/gdp") arguments
