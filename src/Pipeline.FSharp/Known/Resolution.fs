/// Finds the series that a study's names stand for.
module internal StarTime.Resolution

open System
open System.Collections.Generic

let private finder (study: Study) (dataset: Dataset) : string -> string -> TimeSeries =
    let byName = Dictionary<string, TimeSeries>()

    // A former name never hides a present one.
    for series in dataset.Series do
        for name in series.FormerNames do
            byName[name] <- series

    for series in dataset.Series do
        byName[series.Name] <- series

    let isAlike (name: string) (series: TimeSeries) =
        series.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)

    fun key name ->
        match byName.TryGetValue name with
        | true, series -> series
        | _ ->
            match List.filter (isAlike name) dataset.Series, Problem.nearest byName.Keys name with
            | [ series ], _ -> series
            | _, Some near ->
                StudyLocation.refuse study.WrittenAt key $"no source has a series \"{name}\"; the nearest is \"{near}\""
            | _, None -> StudyLocation.refuse study.WrittenAt key $"no source has a series \"{name}\""

let private inputOf (variable: Variable) (series: TimeSeries) : Input =
    { Series = series.Name
      Variable = variable
      Transform = Transformation.transformOf variable series }

/// "NFCI_wlag*" is the variable NFCI.
let private patternName (pattern: string) : string =
    let stem = pattern.Replace("*", "")
    let cut = stem.LastIndexOf '_'
    let isSuffix = cut > 0 && stem.Length - cut <= 5 && (stem.EndsWith "lag" || stem.EndsWith '_')

    if isSuffix then stem.Substring(0, cut)
    elif stem = "" then pattern
    else stem

let private predictors (study: Study) (dataset: Dataset) (find: string -> string -> TimeSeries) : Predictor list =
    let targetNames =
        match study.Target with
        | Some { Selection = Selection.Series names } -> List.map (fun name -> (find "target.series" name).Name) names
        | _ -> []

    let resolve (index: int) (variable: Variable) =
        let key = $"predictor.{index + 1}"
        let input = inputOf variable
        let predictor name feed = { Name = name; Variable = variable; Feed = feed }

        let ready (pattern: string) =
            let matches (series: TimeSeries) =
                IO.Enumeration.FileSystemName.MatchesSimpleExpression(pattern, series.Name, false)
                && not (List.contains series.Name targetNames)

            match List.filter matches dataset.Series, variable.Lags with
            | [], _ -> StudyLocation.refuse study.WrittenAt (key + ".columns") $"no column matches \"{pattern}\""
            | found, Some lags when lags > found.Length ->
                StudyLocation.refuse
                    study.WrittenAt
                    (key + ".lags")
                    $"lags is {lags}, but \"{pattern}\" has {found.Length} columns"
            | found, lags ->
                predictor
                    (patternName pattern)
                    (Feed.Ready(List.map input (List.truncate (defaultArg lags found.Length) found)))

        match variable.Selection with
        | Selection.Series names ->
            names
            |> List.map (find (key + ".series") >> fun series -> predictor series.Name (Feed.Lagged(input series)))
        | Selection.Columns patterns -> List.map ready patterns
        | Selection.TargetMean name -> [ predictor name Feed.TargetMean ]
        | Selection.AllOthers -> []

    let seen = HashSet<string>()

    [ for index, variable in List.indexed study.Predictors do
          for predictor in resolve index variable do
              if not (seen.Add predictor.Name) then
                  StudyLocation.refuse
                      study.WrittenAt
                      $"predictor.{index + 1}"
                      $"\"{predictor.Name}\" is a predictor twice"

              predictor ]

let private checkFrequencies (panel: Panel) (seriesOf: Input -> TimeSeries) : unit =
    let first = seriesOf panel.Targets[0]
    let describe (series: TimeSeries) = $"{series.Name} is {Frequency.name series.Frequency}"
    let isDated (series: TimeSeries) = series.Frequency <> Frequency.Undated

    let isAlike (one: TimeSeries) (other: TimeSeries) =
        one.Frequency = other.Frequency
        || (Frequency.isDaily one.Frequency && Frequency.isDaily other.Frequency)

    let require (rule: TimeSeries -> bool) (key: string) (cause: string) (among: Input seq) =
        match among |> Seq.map seriesOf |> Seq.tryFind (rule >> not) with
        | Some odd -> StudyLocation.refuse panel.Study.WrittenAt key $"{cause}, but {describe first} and {describe odd}"
        | None -> ()

    require
        (fun series -> isDated series = isDated first)
        "target"
        "series must all have dates or all have none"
        (Panel.inputs panel)

    if List.exists _.Pooled panel.Study.Models || panel.Predictors |> List.exists _.Feed.IsTargetMean then
        require (isAlike first) "target.series" "targets that are pooled or averaged need one frequency" panel.Targets

    for predictor in panel.Predictors do
        if predictor.Feed.IsReady then
            Seq.append panel.Targets (Panel.inputsOf predictor)
            |> require (isAlike first) "predictor" "ready columns need the frequency of their target"

let panel (study: Study) (dataset: Dataset) : Panel =
    let find = finder study dataset
    let found = predictors study dataset find

    let variable =
        study.Target
        |> Option.defaultWith (fun () -> StudyLocation.refuse study.WrittenAt "target" "this needs a [target]")

    let taken = HashSet(found |> List.collect Panel.inputsOf |> List.map _.Series)

    let targets =
        match variable.Selection with
        | Selection.Series names -> List.map (find "target.series") names
        | _ -> dataset.Series |> List.filter (fun series -> not (taken.Contains series.Name))

    if targets.IsEmpty then
        StudyLocation.refuse study.WrittenAt "target.series" "every series is a predictor, so \"*\" leaves no target"

    let panel =
        { Study = study
          Targets = [| for series in targets -> inputOf variable series |]
          Predictors = found }

    checkFrequencies panel (fun input -> find "" input.Series)
    panel
