module StarTime.Cli.Infer

open System
open System.Threading
open Argu
open StarTime

[<RequireQualifiedAccess>]
type Arguments =
    | [<MainCommand; ExactlyOnce>] Study of study: string
    | Variable of name: string
    | Level of coverage: float
    | Horizon of periods: string
    | Controls of which: string
    | Newey_West of lags: int
    | All_Nodes
    | Json
    | Latex
    | Figures of dir: string
    | Set of assignment: string
    | Data_Dir of dir: string
    | Threads of count: int
    | Quiet

    interface IArgParserTemplate with
        member this.Usage: string =
            match this with
            | Study _ -> "a study file."
            | Variable _ -> "test only this variable; repeat it for more. The others remain as controls."
            | Level _ -> "the coverage of the intervals. The default is 0.95."
            | Horizon _ -> "periods ahead, such as 1 or 1,2,3. The default is all of the study's."
            | Controls _ -> "all, selected, or auto, which selects if there are under two dates a column."
            | Newey_West _ -> "plain Newey-West errors with so many lags, for comparison with other software."
            | All_Nodes -> "list every node in the table, not only those below a node that has an effect."
            | Json -> "print JSON, with every node."
            | Latex -> "print LaTeX tables."
            | Figures _ -> "save the effects by lag here as SVG, or with several horizons the impulse responses."
            | Set _ -> Command.setUsage
            | Data_Dir _ -> Command.dataDirUsage
            | Threads _ -> Command.readingThreadsUsage
            | Quiet -> Command.quietUsage

let private requestOf (parsed: ParseResults<Arguments>) : InferenceRequest =
    let lags = parsed.TryGetResult Arguments.Newey_West

    if lags |> Option.exists (fun count -> count < 0) then
        Problem.refuse $"--newey-west takes a number of lags from 0 up, not {lags.Value}"

    { Inferring.request (parsed.GetResult(Arguments.Level, 0.95)) (parsed.GetResults Arguments.Variable) with
        NeweyWestLags = lags
        Controls =
            match parsed.GetResult(Arguments.Controls, "auto") with
            | "auto" -> Core.Controls.Auto
            | "all" -> Core.Controls.All
            | "selected" -> Core.Controls.Selected
            | other -> Problem.refuse $"--controls takes auto, all or selected, not \"{other}\"" }

let private answer (arguments: string[]) : ClientSession.Answer =
    let about =
        "Gives intervals for each variable's lags, and tests whether they matter and whether their sums are enough.\n\n"
        + "Example: startime infer pipelines/gdp-nowcast.toml --variable PAYEMS --variable INDPRO"

    let parsed = Command.parse<Arguments> "infer" about arguments
    let request, horizons = requestOf parsed, parsed.GetResults Arguments.Horizon

    if parsed.Contains Arguments.Json && parsed.Contains Arguments.Latex then
        Problem.refuse "--json and --latex both print to standard output, so give one of them"

    let settings =
        [ yield! parsed.GetResults Arguments.Set
          if not horizons.IsEmpty then
              "horizon=[" + String.Join(',', horizons) + "]" ]

    let study = parsed.GetResult Arguments.Study

    let archive =
        Command.loadStudy
            settings
            (Command.options
                (parsed.TryGetResult Arguments.Threads)
                (parsed.TryGetResult Arguments.Data_Dir)
                (parsed.Contains Arguments.Quiet))
            study

    let inferences, inform =
        Inferring.run archive request CancellationToken.None, Command.inform (parsed.Contains Arguments.Quiet)

    inform inferences.Notes
    List.iter Command.warn inferences.Warnings

    for folder in parsed.GetResults Arguments.Figures do
        inform [ for path in InferenceFigures.write folder inferences -> "wrote " + path ]

    let shown =
        if parsed.Contains Arguments.All_Nodes then
            InferenceWords.nodes
        else
            InferenceWords.reached request.Level

    let json (output: IO.Stream) = InferenceJson.write output inferences

    let lines () =
        if parsed.Contains Arguments.Latex then
            List.ofArray ((InferenceTables.latex shown inferences).TrimEnd().Split '\n')
        else
            InferText.lines shown inferences

    { Print = fun () -> if parsed.Contains Arguments.Json then Command.write json else Command.print (lines ())
      Findings =
        fun folder ->
            let parts, figures = ClientResults.ofJson json, InferenceFigures.write folder inferences

            { ClientSession.findings (lines ()) "effects" parts (ClientResults.figures folder figures) with
                Parts = parts } }

let run (arguments: string[]) : unit =
    ClientSession.serve<Arguments> (ClientRequest.passing ClientRequest.Takes.Study) answer arguments
