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
            | Threads _ -> Command.readingThreadsUsage
            | Quiet -> Command.quietUsage

let private load (given: Arguments list) : Archive * string list =
    let all (value: Arguments -> string list) = List.collect value given

    let overrides =
        all (function
            | Arguments.Set assignment -> [ assignment ]
            | Arguments.Horizon periods -> [ "horizon=" + string periods ]
            | _ -> [])

    let add (flags: QuickStudy.Flags) (argument: Arguments) =
        match argument with
        | Arguments.Files files -> { flags with Files = flags.Files @ Command.files files }
        | Arguments.Target name -> { flags with Targets = flags.Targets @ [ name ] }
        | Arguments.Predictor name -> { flags with Predictors = flags.Predictors @ [ name ] }
        | Arguments.Lags count -> { flags with Lags = flags.Lags @ [ count ] }
        | Arguments.Tree sizes -> { flags with Trees = flags.Trees @ [ sizes ] }
        | Arguments.Transform name -> { flags with Transforms = flags.Transforms @ [ name ] }
        | Arguments.Data_Dir folder -> { flags with DataDir = Some folder }
        | _ -> flags

    let flags = List.fold add QuickStudy.noFlags given

    let options =
        let threads =
            given
            |> List.choose (function
                | Arguments.Threads count -> Some count
                | _ -> None)

        Command.options (List.tryLast threads) flags.DataDir (given |> List.exists _.IsQuiet)

    let isStudy (file: string) =
        List.contains (IO.Path.GetExtension(file).ToLowerInvariant()) [ ".toml"; ".fsx" ]

    match flags.Files with
    | [ study ] when isStudy study ->
        if not (flags.Predictors @ flags.Lags @ flags.Trees @ flags.Transforms).IsEmpty then
            Problem.refuse
                "--predictor, --lags, --tree and --transform go with data files; change a study with --set target.lags=20"

        Command.loadStudy (overrides @ Command.targeting flags.Targets) options study, []
    | files when List.exists isStudy files -> Problem.refuse "fit takes one study, or else data files with --target"
    | _ when flags.Targets.IsEmpty ->
        Problem.refuse "say which series to forecast with --target NAME; `startime inspect FILE` lists them"
    | _ ->
        let study, dataset, warnings = Terminal.reading options "" (QuickStudy.create overrides flags)
        Preparation.archive study dataset, warnings

let private parse (arguments: string[]) : Arguments list =
    let about =
        "Fits once on all rows, and prints the lag groups and the next forecast.\n\n"
        + "Example: startime fit data/simulated-variance.csv --target variance --transform log --lags 20 --tree 5,4"

    (Command.parse<Arguments> "fit" about arguments).GetAllResults()

/// A row for each lag of each fitted model.
let private lagTable (targets: TargetFit list) : ClientReply.Value =
    ClientResults.frame
        [| for target in targets do
               for _, finding in Fitting.findings target do
                   for variable in finding.Variables do
                       for lag, coefficient in Array.indexed variable.Coefficients ->
                           [ "target", ClientReply.text target.Design.Target.Name
                             "model", ClientReply.text finding.Model
                             "variable", ClientReply.text variable.Variable
                             "lag", ClientReply.Scalar(Cell.Whole(lag + 1))
                             "coefficient", ClientReply.Scalar(Cell.Number coefficient)
                             "group", ClientReply.Scalar(Cell.Whole variable.Groups[lag]) ] |]

let private answer (arguments: string[]) : ClientSession.Answer =
    let given = parse arguments
    let archive, cautions = load given
    let targets, warnings = Fitting.run archive archive.Panel.Study.Horizons.Head CancellationToken.None

    let inform, withGrid =
        Command.inform (List.exists (fun (argument: Arguments) -> argument.IsQuiet) given),
        given |> List.exists _.IsGrid

    inform (archive.Notes @ (targets |> List.collect _.Notes))

    archive.Warnings @ cautions @ warnings @ (targets |> List.collect _.Warnings)
    |> List.distinct
    |> List.iter Command.warn

    for argument in given do
        match argument with
        | Arguments.Figures folder -> inform [ $"{(FitFiles.figures folder targets).Length} figures are in {folder}" ]
        | _ -> ()

    let json (output: IO.Stream) = FitJson.write output withGrid targets

    let lines () =
        targets
        |> List.collect (fun target -> "" :: FitText.lines archive.Panel.Study withGrid target)
        |> List.tail

    let requireFit (details: unit -> string) =
        if targets |> List.forall (fun target -> target.Models |> List.forall _.Attempt.IsFailed) then
            failwith ("no model could be fitted" + details ())

    { Print =
        fun () ->
            if given |> List.exists _.IsJson then Command.write json else Command.print (lines ())
            requireFit (fun () -> "")
      Findings =
        fun folder ->
            requireFit (fun () -> String.Join('\n', ":" :: lines ()))

            ClientResults.figures folder (FitFiles.figures folder targets)
            |> ClientSession.findings (lines ()) "models" (("lags", lagTable targets) :: ClientResults.ofJson json) }

let run (arguments: string[]) : unit =
    ClientSession.serve<Arguments> (ClientRequest.passing ClientRequest.Takes.Files) answer arguments
