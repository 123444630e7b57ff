/// From a study to its series, with every check that needs the data but no fit.
module internal StarTime.Preparation

let ingest (context: ReadContext) (study: Study) : Dataset =
    try
        Sources.read context study.Sources
    with :? InputException as refusal when refusal.Problem.File.IsNone && study.Origin.File.IsSome ->
        let isNamed (source: Source) =
            match source.Location with
            | Location.Path text
            | Location.Url(text, _)
            | Location.Fred text -> refusal.Problem.Cause.Contains(System.IO.Path.GetFileName text)
            | Location.Frame _ -> false

        let index = study.Sources |> List.tryFindIndex isNamed |> Option.defaultValue 0
        Origin.refuse study.Origin $"source.{index + 1}.path" refusal.Problem.Cause

let private checkModels (panel: Panel) : unit =
    let study = panel.Study
    let names = panel.Predictors |> List.map _.Name

    for index, model in List.indexed study.Models do
        for name in defaultArg model.Predictors [] do
            if not (List.contains name names) then
                let hint = Problem.nearest names name |> Option.map (fun near -> $"; the nearest is \"{near}\"")

                Origin.refuse
                    study.Origin
                    $"model.{index + 1}.predictors"
                    $"""the study has no predictor "{name}"{defaultArg hint ""}"""

    let isBare (model: Model) =
        not model.Kind.IsCombination && Estimation.ownLags 0 model = 0

    if names.IsEmpty && Blocks.ownLags panel.Targets[0] = 0 && List.exists isBare study.Models then
        Origin.refuse study.Origin "target.lags" "with no lags and no predictor there is nothing to fit"

    for target in panel.Targets do
        Outcomes.conversion study target |> ignore

let private checkDates (panel: Panel) : unit =
    let study = panel.Study
    let isBounded = study.Backtest |> Option.exists (fun backtest -> backtest.From.IsSome || backtest.To.IsSome)

    if panel.Targets[0].Series.Frequency = Frequency.Undated && (isBounded || not study.Exclude.IsEmpty) then
        Origin.refuse
            study.Origin
            (if isBounded then "backtest" else "exclude")
            "from, to and exclude need series with dates"

/// A window holds the lesser of its columns and their cross-products, and a grid a row of coefficients for each cell.
let private checkSize (panel: Panel) : unit =
    let target = panel.Targets |> Array.maxBy _.Series.Days.Length
    let lags = panel.Study.Models |> List.map (Estimation.ownLags (Blocks.ownLags target)) |> List.max
    let columns = Blocks.ofTarget panel target lags |> List.sumBy (_.Tree.Lags >> int64)

    let cells (model: Model) =
        match model.Kind with
        | Kind.StarTime settings -> Model.gridCells 2 settings.Tuning
        | _ -> 1L

    let depth = max (min columns (int64 target.Series.Days.Length)) (panel.Study.Models |> List.map cells |> List.max)

    if columns * depth > Limits.cells then
        $"a fit on {columns} lags would hold {columns * depth} numbers at once, which is past the limit of {Limits.cells}"
        |> Origin.refuse panel.Study.Origin "target"

let panel (study: Study) (dataset: Dataset) : Panel =
    let resolved = Panel.resolve study dataset
    checkModels resolved
    checkDates resolved
    checkSize resolved
    resolved

let load (context: ReadContext) (study: Study) : Panel =
    if study.Simulation.IsSome then
        Origin.refuse study.Origin "simulation" "a simulation has no data of its own; start it with `startime run`"

    ingest context study |> panel study
