module StarTime.Cli.Nowcast

open System.Threading
open Argu
open StarTime

[<RequireQualifiedAccess>]
type Arguments =
    | [<MainCommand; ExactlyOnce>] Study of study: string
    | As_Of of date: string
    | Since of date: string
    | Ahead of periods: int
    | Assume of value: string
    | Quantiles of levels: string
    | Below of thresholds: string
    | Json
    | Figures of dir: string
    | Set of assignment: string
    | Data_Dir of dir: string
    | Threads of count: int
    | Quiet

    interface IArgParserTemplate with
        member this.Usage: string =
            match this with
            | Study _ -> "a study file."
            | As_Of _ -> "use only what was published by this day. The default is all the data."
            | Since _ -> "explain the change since this earlier day."
            | Ahead _ -> "also forecast this many periods after the current one."
            | Assume _ -> "a value as if it were out, in its series' own units, such as PAYEMS:2016-07=144300."
            | Quantiles _ -> "also give these quantiles, such as 0.1,0.5,0.9."
            | Below _ -> "also give the probability of an outcome below each of these, such as 0."
            | Json -> "print JSON."
            | Figures _ -> "with --since, save each change here as a waterfall in SVG."
            | Set _ -> Command.setUsage
            | Data_Dir _ -> Command.dataDirUsage
            | Threads _ -> Command.readingThreadsUsage
            | Quiet -> Command.quietUsage

let private answer (arguments: string[]) : ClientSession.Answer =
    let about =
        "Estimates every unpublished period up to the current one, from whatever has been published.\n\n"
        + "Example: startime nowcast pipelines/gdp-nowcast.toml --as-of 2016-07-29 --since 2016-06-29"

    let parsed = Command.parse<Arguments> "nowcast" about arguments

    let request =
        { AsOf = parsed.TryGetResult Arguments.As_Of |> Option.map (Command.day "--as-of")
          Since = parsed.TryGetResult Arguments.Since |> Option.map (Command.day "--since")
          Ahead = parsed.GetResult(Arguments.Ahead, 0)
          Assumed = parsed.GetResults Arguments.Assume |> List.map Scenario.parse }

    if request.Ahead < 0 || request.Ahead > Limits.horizon then
        Problem.refuse $"--ahead must be from 0 to {Limits.horizon}"

    if parsed.Contains Arguments.Figures && request.Since.IsNone && request.Assumed.IsEmpty then
        Problem.refuse "--figures draws the change that --since explains, so it needs --since"

    let archive =
        Command.loadStudy
            [ yield! parsed.GetResults Arguments.Set
              for levels in parsed.GetResults Arguments.Quantiles do
                  "evaluation.quantiles=" + levels
              for thresholds in parsed.GetResults Arguments.Below do
                  "evaluation.below=" + thresholds ]
            (Command.options
                (parsed.TryGetResult Arguments.Threads)
                (parsed.TryGetResult Arguments.Data_Dir)
                (parsed.Contains Arguments.Quiet))
            (parsed.GetResult Arguments.Study)

    let inform = Command.inform (parsed.Contains Arguments.Quiet)
    let nowcasts = Nowcasting.run (List.singleton >> inform) archive request CancellationToken.None
    inform (archive.Notes @ nowcasts.Notes)
    List.iter Command.warn (archive.Warnings @ nowcasts.Warnings)

    for folder in parsed.GetResults Arguments.Figures do
        inform [ for path in NowcastText.waterfalls folder nowcasts -> "wrote " + path ]

    let json (output: System.IO.Stream) = NowcastJson.write output archive.Panel nowcasts
    let lines () = NowcastText.lines archive.Panel request nowcasts

    { Print = fun () -> if parsed.Contains Arguments.Json then Command.write json else Command.print (lines ())
      Findings =
        fun folder ->
            ClientResults.figures folder (NowcastText.waterfalls folder nowcasts)
            |> ClientSession.findings (lines ()) "nowcasts" (ClientResults.ofJson json) }

let run (arguments: string[]) : unit =
    ClientSession.serve<Arguments> (ClientRequest.passing ClientRequest.Takes.Study) answer arguments
