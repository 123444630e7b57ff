module StarTime.Cli.Init

open System
open System.IO
open Argu
open StarTime
open StarTime.Ingest

[<RequireQualifiedAccess>]
type Arguments =
    | [<MainCommand>] Files of file: string list
    | Target of name: string
    | Out of path: string
    | Set of assignment: string
    | Data_Dir of dir: string
    | Threads of count: int
    | Quiet

    interface IArgParserTemplate with
        member this.Usage: string =
            match this with
            | Files _ -> "data files, folders, or FRED series written as fred:ID. With none, an example is written."
            | Target _ -> "the series to forecast; by default the first of the slowest."
            | Out _ -> "a folder, or a file that ends in .toml; by default study.toml here."
            | Set _ -> "a key for every source, such as source.date_format=dmy."
            | Data_Dir _ -> Command.dataDirUsage
            | Threads _ -> "accepted as by every command."
            | Quiet -> Command.quietUsage

let private describe (plan: StarterPlan.Plan) : string =
    let predictors =
        match plan.Predictors with
        | [] -> "its own lags"
        | some -> Wording.some (some |> List.map _.Series.Name)

    let what =
        match plan.Panel with
        | Some(like, _) -> $"a panel of {like.Members.Length} like series with one pooled model"
        | None -> $"{plan.Target.Series.Name} from {predictors}"

    $"it forecasts {what}. Its comments say why each transform was chosen."

let private pathOf (out: string option) : string =
    match defaultArg out "" with
    | file when file.EndsWith(".toml", StringComparison.OrdinalIgnoreCase) -> file
    | folder -> Path.Combine(folder, "study.toml")

let private answer (arguments: string[]) : ClientSession.Answer =
    let about =
        ("Writes a study for your files, or a runnable example with its data. It overwrites nothing.\n\n"
         + "Example: startime init GDPC1.csv PAYEMS.csv ICSA.csv --target GDPC1")

    let parsed = Command.parse<Arguments> "init" about arguments
    let path, settings = pathOf (parsed.TryGetResult Arguments.Out), parsed.GetResults Arguments.Set

    let wrote (lines: string list) (next: string) : ClientSession.Answer =
        { Print = fun () -> Command.print (lines @ [ $"Next: startime {next} {path}" ])
          Findings = fun _ -> ClientSession.findings lines "" [ "path", ClientReply.text path ] (ClientReply.Record []) }

    match parsed.GetResults Arguments.Files |> List.concat |> Command.files with
    | [] when parsed.Contains Arguments.Target || not settings.IsEmpty ->
        Problem.refuse "--target and --set need data files to apply to"
    | [] ->
        let data = Starter.example path
        wrote [ $"Wrote {path}, a nowcast of US GDP, and its data in {data}." ] "nowcast"
    | files ->
        let context = ReadContext.create "" (parsed.TryGetResult Arguments.Data_Dir)
        let sources = files |> List.distinct |> List.map (SourceFlags.source settings)
        let plan, notes = Starter.forSources context (parsed.TryGetResult Arguments.Target) sources path

        notes @ [ for choice, reason in plan.LeftOut -> $"left out {choice.Series.Name}: {reason}" ]
        |> Command.inform (parsed.Contains Arguments.Quiet)

        wrote
            [ $"Wrote {path}: {describe plan}"
              yield! StarterText.seasonality plan |> Option.map (fun words -> $"There is {words}.") |> Option.toList ]
            "fit"

let run (arguments: string[]) : unit =
    ClientSession.serve<Arguments>
        { Takes = ClientRequest.Takes.Files
          Home = fun out -> Some(Path.GetDirectoryName(pathOf out)) }
        answer
        arguments
