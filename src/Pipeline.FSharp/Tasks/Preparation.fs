/// From a study to the archive of its series, with every check that needs the data but no fit.
module internal StarTime.Preparation

let ingest (context: ReadContext) (study: Study) : Dataset =
    try
        Sources.read context study.Sources
    with :? InputException as refusal when refusal.Problem.File.IsNone && study.WrittenAt.File.IsSome ->
        let isNamed (source: Source) =
            match source.Location with
            | Location.Path text
            | Location.Url(text, _)
            | Location.Fred text -> refusal.Problem.Cause.Contains(System.IO.Path.GetFileName text)
            | Location.Frame _ -> false

        let index = study.Sources |> List.tryFindIndex isNamed |> Option.defaultValue 0
        StudyLocation.refuse study.WrittenAt $"source.{index + 1}.path" refusal.Problem.Cause

let private checkModels (known: Known) : unit =
    let panel, study = known.Panel, known.Panel.Study
    let names = panel.Predictors |> List.map _.Name

    for index, model in List.indexed study.Models do
        for name in defaultArg model.Predictors [] do
            if not (List.contains name names) then
                let hint = Problem.nearest names name |> Option.map (fun near -> $"; the nearest is \"{near}\"")

                StudyLocation.refuse
                    study.WrittenAt
                    $"model.{index + 1}.predictors"
                    $"""the study has no predictor "{name}"{defaultArg hint ""}"""

    let isBare (traits: Traits) = traits.HasCoefficients && traits.OwnLags = 0

    if names.IsEmpty && Blocks.ownLags known 0 = 0 && List.exists (Kinds.traits >> isBare) study.Models then
        StudyLocation.refuse study.WrittenAt "target.lags" "with no lags and no predictor there is nothing to fit"

    for target, series in Array.zip panel.Targets known.Targets do
        ReportedScale.way study target series.Value |> ignore

let private checkDates (known: Known) : unit =
    let study = known.Panel.Study
    let isBounded = study.Backtest |> Option.exists (fun backtest -> backtest.From.IsSome || backtest.To.IsSome)

    if (Known.target known 0).Frequency = Frequency.Undated && (isBounded || not study.Exclude.IsEmpty) then
        StudyLocation.refuse
            study.WrittenAt
            (if isBounded then "backtest" else "exclude")
            "from, to and exclude need series with dates"

/// A window holds the lesser of its columns and their cross-products, and a grid a row of coefficients for each cell.
let private checkSize (known: Known) (target: int) (rows: int) : unit =
    let study = known.Panel.Study
    let traits = List.map Kinds.traits study.Models
    let extra = (traits |> List.map _.OwnLags |> List.max) - Blocks.ownLags known target |> max 0
    let columns = int64 extra + (Blocks.declared known target |> List.sumBy (_.Tree.Lags >> int64))
    let depth = max (min columns (int64 rows)) (traits |> List.map _.GridCells |> List.max)

    if columns * depth > Limits.cells then
        $"a fit on {columns} lags would hold {columns * depth} numbers at once, which is past the limit of {Limits.cells}"
        |> StudyLocation.refuse study.WrittenAt "target"

    let window = study.Backtest |> Option.fold (fun all backtest -> min all (List.max backtest.Windows)) rows
    let pool = int64 (Panel.poolOf known.Panel target).Length
    let held = max (pool * min columns (int64 window)) (traits |> List.map _.GridCells |> List.max)

    for cause in Option.toList (Memory.shortage (8L * columns * held)) do
        $"a fit on {columns} lags {cause}; use fewer lags, or allow more memory"
        |> StudyLocation.refuse study.WrittenAt "target"

let private resolve (study: Study) (dataset: Dataset) : Archive =
    let traits = study.Models |> List.map Kinds.traits

    let outside =
        [ for index, (model, own) in List.indexed (List.zip study.Models traits) do
              for variable in Option.toList own.Reads -> model.Name, $"model.{index + 1}", variable ]

    let panel, notes = Resolution.panel study outside dataset

    Archive.create
        { panel with IsCompleted = List.exists _.Completes traits }
        { dataset with Notes = dataset.Notes @ notes }

/// The archive's study has its shorthand spelled out.
let archive (written: Study) (dataset: Dataset) : Archive =
    let archive =
        let first = resolve written dataset

        if List.exists Kinds.isShorthand written.Models then
            checkModels (Archive.outline first)
            resolve (StudyFile.withModels (Kinds.spelledOut (Archive.firstOutline first)) written) dataset
        else
            first

    let outline = Archive.outline archive
    let lengths = archive.Panel.Targets |> Array.map (fun input -> (archive.Publication input).Series.Days.Length)
    checkModels outline
    checkDates outline
    checkSize outline (System.Array.IndexOf(lengths, Array.max lengths)) (Array.max lengths)
    archive

let load (context: ReadContext) (study: Study) : Archive =
    if study.Simulation.IsSome then
        StudyLocation.refuse
            study.WrittenAt
            "simulation"
            "a simulation has no data of its own; start it with `startime run`"

    ingest context study |> archive study

/// What looks like a mistake in a study, although it can be fitted.
let cautions (known: Known) : string list =
    let study = known.Panel.Study

    Cautions.all known
    @ PanelReview.invalidValues known
    @ List.collect (fun model -> (Kinds.traits model).IdleSettings study) study.Models

/// Whether any model is fitted to the declared design, which does nothing about an uneven panel.
let private usesDeclared (panel: Panel) : bool =
    not panel.IsCompleted
    || panel.Study.Models
       |> List.map Kinds.traits
       |> List.exists (fun one -> one.HasCoefficients && not one.Completes)

/// Which gaps were filled or cost rows.
let gapNotes (designs: Designs) (target: int) : string list =
    (if usesDeclared designs.Known.Panel then designs.Frame target else designs.Widest target)
    |> Result.toList
    |> List.collect _.Notes

/// What is done about an uneven panel and about outliers, and what shortens the sample of a model that does nothing
/// about them: notes, and then warnings.
let review (designs: Designs) (target: int) (rolling: int option) : string list * string list =
    let study = designs.Known.Panel.Study
    let traits = study.Models |> List.map Kinds.traits
    let trim = traits |> List.choose _.Trim |> List.sort |> List.tryHead

    let plain = if usesDeclared designs.Known.Panel then Result.toList (designs.Declared target) else []

    let which =
        if designs.Known.Panel.IsCompleted then
            "; models that estimate missing values, such as auto, keep those rows"
        else
            ""

    PanelReview.notes designs target rolling trim,
    [ for warning in List.collect (SampleLoss.warnings study) plain -> warning + which ]
