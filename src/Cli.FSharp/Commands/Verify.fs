module StarTime.Cli.Verify

open Argu
open StarTime

[<RequireQualifiedAccess>]
type Arguments =
    | [<MainCommand; ExactlyOnce>] Folder of dir: string
    | Sample of units: int
    | Data_Dir of dir: string
    | Threads of count: int
    | Set of assignment: string
    | Quiet

    interface IArgParserTemplate with
        member this.Usage: string =
            match this with
            | Folder _ -> "the --out folder of one run or of several; it is not changed."
            | Sample _ -> "rerun only this many units, evenly spread."
            | Data_Dir _ -> "where the data files are, if they have moved."
            | Threads _ -> "by default every core."
            | Set _ -> "accepted if it leaves the study as it was run."
            | Quiet -> "show no progress or notes."

let run (arguments: string[]) : unit =
    let about =
        "Reruns a result and says what differs: data, version or numbers. The status is 1 if it does not reproduce.\n\n"
        + "Example: startime verify results/gdp --sample 20"

    let parsed = Command.parse<Arguments> "verify" about arguments
    let sample = parsed.TryGetResult Arguments.Sample

    if sample |> Option.exists (fun size -> size < 1) then
        Problem.refuse "--sample must be at least 1"

    let options: Terminal.Options =
        { Threads = parsed.TryGetResult Arguments.Threads
          DataDir = parsed.TryGetResult Arguments.Data_Dir
          Quiet = parsed.Contains Arguments.Quiet }

    RevisitCall.all
        options
        (parsed.GetResults Arguments.Set)
        (Runs.Revisit.Verify sample)
        (parsed.GetResult Arguments.Folder)
    |> exit
