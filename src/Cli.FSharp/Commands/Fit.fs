module StarTime.Cli.Fit

open System
open System.Threading
open Argu
open StarTime

[<RequireQualifiedAccess>]
type Arguments =
    | [<MainCommand; Mandatory>] Files of file: string list
    | Target of name: string
    | Predictor of name: string
    | Lags of count: string
    | Tree of sizes: string
    | Transform of name: string
    | Horizon of periods: int
    | Json
    | Grid
    | Figures of dir: string
    | Set of assignment: string
    | Data_Dir of dir: string
    | Threads of count: int
    | Quiet

    interface IArgParserTemplate with
        member this.Usage: string =
            match this with
            | Files _ -> "a study, or data files: the series of those after the first are predictors."
            | Target _ -> "with data files, the series to forecast."
            | Predictor _ -> "use only the predictors named this way, from any of the files."
            | Lags _ -> "the target's own lags, or NAME=COUNT for a predictor's."
            | Tree _ -> "the target's group sizes, such as 5,4, or NAME=3,4 for a predictor's."
            | Transform _ -> "none, diff, diff2, log, dlog, dlog2 or dgrowth for all series, or NAME=diff for one."
            | Horizon _ -> "periods ahead; 0 is a nowcast. The default is the study's first."
            | Json -> "print JSON."
            | Grid -> "list every cell of the penalty grid."
            | Figures _ -> "save the coefficients, the fitted trees and the criterion here, as SVG."
            | Set _ -> Command.setUsage
            | Data_Dir _ -> Command.dataDirUsage
            | Threads _ -> Command.oneThreadUsage
            | Quiet -> Command.quietUsage

let private load (parsed: ParseResults<Arguments>) : Panel * string list =
    let horizon = parsed.GetResults Arguments.Horizon |> List.map (fun periods -> "horizon=" + string periods)
    let overrides = parsed.GetResults Arguments.Set @ horizon
    let dataDir = parsed.TryGetResult Arguments.Data_Dir

    let flags: QuickStudy.Flags =
        { Files = parsed.GetResults Arguments.Files |> List.concat |> Command.files
          Targets = parsed.GetResults Arguments.Target
          Predictors = parsed.GetResults Arguments.Predictor
          Lags = parsed.GetResults Arguments.Lags
          Trees = parsed.GetResults Arguments.Tree
          Transforms = parsed.GetResults Arguments.Transform }

    let isStudy (file: string) = file.EndsWith(".toml", StringComparison.OrdinalIgnoreCase)

    match flags.Files with
    | [ study ] when isStudy study ->
        if not (flags.Predictors @ flags.Lags @ flags.Trees @ flags.Transforms).IsEmpty then
            Problem.refuse "--predictor, --lags, --tree and --transform go with data files; change a study with --set target.lags=20"

        Command.loadStudy (overrides @ Command.targeting flags.Targets) dataDir study, []
    | files when List.exists isStudy files -> Problem.refuse "fit takes one study, or else data files with --target"
    | _ when flags.Targets.IsEmpty ->
        Problem.refuse "say which series to forecast with --target NAME; `startime inspect FILE` lists them"
    | _ ->
        let study, dataset, warnings = QuickStudy.create { Folder = ""; DataDir = dataDir } overrides flags
        Preparation.panel study dataset, warnings

let run (arguments: string[]) : unit =
    let about =
        "Fits once on all rows, and prints the lag groups and the next forecast.\n\n"
        + "Example: startime fit data/simulated-variance.csv --target variance --transform log --lags 20 --tree 5,4"

    let parsed = Command.parse<Arguments> "fit" about arguments
    let panel, cautions = load parsed
    let targets, warnings = Fitting.run panel panel.Study.Horizons.Head CancellationToken.None
    Command.inform (parsed.Contains Arguments.Quiet) (panel.Dataset.Notes @ List.collect (fun (target: TargetFit) -> target.Notes) targets)
    cautions @ warnings @ List.collect (fun (target: TargetFit) -> target.Warnings) targets |> List.distinct |> List.iter Command.warn
    let withGrid = parsed.Contains Arguments.Grid

    if parsed.Contains Arguments.Json then
        Command.write (fun output -> FitOutput.json output withGrid targets)
    else
        targets |> List.collect (fun target -> "" :: FitOutput.lines panel withGrid target) |> List.tail |> Command.print

    for folder in parsed.GetResults Arguments.Figures do
        let paths = FitOutput.figures folder targets
        Command.inform (parsed.Contains Arguments.Quiet) [ $"{paths.Length} figures are in {folder}" ]

    if targets |> List.forall (fun target -> target.Models |> List.forall _.Attempt.IsFailed) then
        failwith "no model could be fitted"
