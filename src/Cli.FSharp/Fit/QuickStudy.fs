/// The study that `startime fit DATA --target NAME` stands for.
module internal StarTime.Cli.QuickStudy

open System
open System.IO
open StarTime

/// The flags. A setting is a value, or NAME=value for one series.
type Flags =
    { Files: string list
      Targets: string list
      Predictors: string list
      Lags: string list
      Trees: string list
      Transforms: string list
      DataDir: string option }

let noFlags: Flags =
    { Files = []
      Targets = []
      Predictors = []
      Lags = []
      Trees = []
      Transforms = []
      DataDir = None }

let private split (setting: string) : string option * string =
    match setting.LastIndexOf '=' with
    | -1 -> None, setting
    | at -> Some(setting.Substring(0, at)), setting.Substring(at + 1)

let private general (settings: string list) : string option =
    settings |> List.map split |> List.tryFindBack (fst >> Option.isNone) |> Option.map snd

let private own (settings: string list) (name: string) : string option =
    settings |> List.map split |> List.tryFindBack (fst >> (=) (Some name)) |> Option.map snd

let private isFrom (file: string) (series: TimeSeries) : bool =
    let name =
        if file.StartsWith("fred:", StringComparison.OrdinalIgnoreCase) then
            file.Substring 5
        else
            Path.GetFullPath file

    series.Name = name
    || Path.GetFullPath(series.File).StartsWith name
    || Path.GetFileName series.File = Path.GetFileName file

/// Every series of the files after the first is a predictor. A general `--transform` applies to all that can take it,
/// and `--lags` and `--tree` to the target. Returns the study with its data, and warnings.
let create (overrides: string list) (flags: Flags) (context: ReadContext) : Study * Dataset * string list =
    let bare =
        { StudyFile.blank "fit" with
            Sources = flags.Files |> List.map (SourceFlags.source [])
            Target = Some(Variable.selecting (Selection.Series flags.Targets))
            WrittenAt = { File = None; Folder = ""; Lines = Map.empty } }

    let isAboutSources (setting: string) = setting.TrimStart().StartsWith "source"
    let sourced = StudyFile.apply (List.filter isAboutSources overrides) bare
    let dataset = Sources.read context sourced.Sources
    let targets = (fst (Resolution.panel sourced [] dataset)).Targets |> Array.map _.Series |> List.ofArray

    let isPredictor (series: TimeSeries) =
        not (List.contains series.Name targets)
        && List.exists (fun file -> isFrom file series) flags.Files.Tail

    let predictors =
        if flags.Predictors.IsEmpty then
            dataset.Series |> List.filter isPredictor |> List.map _.Name
        else
            flags.Predictors

    for name in flags.Lags @ flags.Trees @ flags.Transforms |> List.choose (split >> fst) do
        if not (List.contains name (targets @ predictors)) then
            Problem.refuse $"\"{name}\" is neither the target nor a predictor"

    let assignments (table: string) (name: string) (fallback: string list -> string option) =
        [ for key, settings in [ "lags", flags.Lags; "tree", flags.Trees; "transform", flags.Transforms ] do
              for value in Option.toList (own settings name |> Option.orElse (fallback settings)) ->
                  $"{table}.{key}={value}" ]

    let declared =
        { sourced with
            Predictors = [ for name in predictors -> Variable.selecting (Selection.Series [ name ]) ] }
        |> StudyFile.apply
            [ yield! assignments "target" targets.Head general
              for index, name in List.indexed predictors do
                  yield! assignments $"predictor.{index + 1}" name (fun _ -> None) ]

    let shared =
        general flags.Transforms
        |> Option.bind (fun value -> (StudyFile.apply [ "target.transform=" + value ] bare).Target.Value.Transform)

    let adopt (variable: Variable) (name: string) =
        match shared, dataset.Series |> List.tryFind (fun series -> series.Name = name) with
        | Some transform, Some series when variable.Transform.IsNone ->
            let isTaken (index: int) (value: float) =
                (TransformSteps.objection
                    (List.head (Transform.steps transform @ [ transform ]))
                    (index = series.Values.Length - 1)
                    value)
                    .IsNone

            if Array.forall id (Array.mapi isTaken series.Values) then
                { variable with Transform = shared }, []
            else
                variable,
                [ $"{name} cannot take \"{Transform.name transform}\" and is left as it is; --transform {name}=diff would difference it" ]
        | _ -> variable, []

    let variables, warnings = List.map2 adopt declared.Predictors predictors |> List.unzip

    StudyFile.apply (List.filter (isAboutSources >> not) overrides) { declared with Predictors = variables },
    dataset,
    List.concat warnings
