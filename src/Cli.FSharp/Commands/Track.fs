module StarTime.Cli.Track

open System.IO
open Argu
open StarTime
open StarTime.Runs

[<RequireQualifiedAccess>]
type Arguments =
    | [<MainCommand; ExactlyOnce>] Study of study: string
    | [<ExactlyOnce>] Out of dir: string
    | From of date: string
    | To of date: string
    | Set of assignment: string
    | Data_Dir of dir: string
    | Threads of count: int
    | Quiet

    interface IArgParserTemplate with
        member this.Usage: string =
            match this with
            | Study _ -> "a study file."
            | Out _ -> "the folder of the tracker. If it has one, only later days are added."
            | From _ -> "the first day; by default some weeks before the first unpublished period starts."
            | To _ -> "the last day; by default that of the last release in the files."
            | Set _ -> Command.setUsage
            | Data_Dir _ -> Command.dataDirUsage
            | Threads _ -> "how many days to estimate at once; by default one for each core."
            | Quiet -> Command.quietUsage

let private answer (arguments: string[]) : ClientSession.Answer =
    let about =
        "Repeats the nowcast on every day with a release, and writes its news and a page to send out.\n\n"
        + "Example: startime track pipelines/gdp-auto.toml --out tracker"

    let parsed = Command.parse<Arguments> "track" about arguments
    let from = parsed.TryGetResult Arguments.From |> Option.map (Command.day "--from")
    let until = parsed.TryGetResult Arguments.To |> Option.map (Command.day "--to")
    let study = Command.readStudy (parsed.GetResults Arguments.Set) (parsed.GetResult Arguments.Study)
    let folder = parsed.GetResult Arguments.Out

    Terminal.attend
        { Threads = parsed.TryGetResult Arguments.Threads
          DataDir = parsed.TryGetResult Arguments.Data_Dir
          Quiet = parsed.Contains Arguments.Quiet }
        (fun context -> TrackerRun.update context study folder from until)

    { Print = ignore
      Findings =
        fun _ ->
            let page = "page", ClientReply.text (Path.Combine(folder, "nowcast.html"))
            let newestFirst = ClientResults.figuresIn folder |> List.rev |> List.sortBy _.EndsWith("-record.svg")

            ClientResults.figures (Path.Combine(folder, "figures")) newestFirst
            |> ClientSession.findings [] "track" (page :: ClientResults.tablesIn folder [ "track.csv"; "news.csv" ]) }

let run (arguments: string[]) : unit =
    ClientSession.serve<Arguments> (ClientRequest.passing ClientRequest.Takes.Study) answer arguments
