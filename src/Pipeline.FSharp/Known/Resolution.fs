/// Finds the series that a study's names stand for.
module internal StarTime.Resolution

open System.Collections.Generic

/// Far enough back that every value is known on any day.
let private always: int = -4_000_000

let private inputOf (variable: Variable) (series: TimeSeries) : Input =
    { Series = series.Name
      Variable =
        if variable.KnownAhead then
            { variable with Delay = Some(defaultArg variable.Delay always) }
        else
            variable
      Transform = Transformation.transformOf variable series }

/// "NFCI_wlag*" is the variable NFCI.
let private patternName (pattern: string) : string =
    let stem = pattern.Replace("*", "")
    let cut = stem.LastIndexOf '_'
    let isSuffix = cut > 0 && stem.Length - cut <= 5 && (stem.EndsWith "lag" || stem.EndsWith '_')

    if isSuffix then stem.Substring(0, cut)
    elif stem = "" then pattern
    else stem

let private readyColumns
    (study: Study)
    (dataset: Dataset)
    (key: string)
    (variable: Variable)
    (targets: string list)
    (pattern: string)
    : TimeSeries list =
    let matches (series: TimeSeries) =
        SeriesNames.Matches(pattern, series.Name) && not (List.contains series.Name targets)

    match List.filter matches dataset.Series, variable.Lags with
    | [], _ -> StudyLocation.refuse study.WrittenAt (key + ".columns") $"no column matches \"{pattern}\""
    | found, Some lags when lags > found.Length ->
        StudyLocation.refuse
            study.WrittenAt
            (key + ".lags")
            $"lags is {lags}, but \"{pattern}\" has {found.Length} columns"
    | found, lags -> List.truncate (defaultArg lags found.Length) found

/// The predictors that a `[[predictor]]` names outright, for these targets.
let private named
    (study: Study)
    (dataset: Dataset)
    (names: SeriesNames)
    (targets: string list)
    (key: string)
    (variable: Variable)
    : Predictor list =
    let input = inputOf variable

    let ofName (name: string) =
        if SeriesNames.IsPerTarget name then
            [ name, Feed.PerTarget [| for target in targets -> input (names.Own(key + ".series", name, target)) |] ]
        else
            [ for series in names.FindAll(key + ".series", name) -> series.Name, Feed.Lagged(input series) ]

    let feeds =
        match variable.Selection with
        | Selection.Series all -> List.collect ofName all
        | Selection.Columns patterns ->
            [ for pattern in patterns ->
                  patternName pattern,
                  Feed.Ready(readyColumns study dataset key variable targets pattern |> List.map input) ]
        | Selection.TargetMean name -> [ name, Feed.TargetMean ]
        | Selection.Calendar season -> [ Words.spell Variable.seasons season, Feed.Seasons season ]
        | Selection.Dummy ranges -> [ "dummy_" + Day.iso (Day.ofDate ranges.Head.First), Feed.Spans ranges ]
        | Selection.AllOthers -> []

    [ for usual, feed in feeds ->
          let name = variable.Name |> Option.map (fun own -> if feeds.Length = 1 then own else usual + "_" + own)
          { Name = defaultArg name usual; Variable = variable; Feed = feed } ]

/// Under "*", a series is a target if nothing else names it and it has every series that a predictor asks of a target.
let private targetsOf
    (study: Study)
    (dataset: Dataset)
    (names: SeriesNames)
    (asked: (string * Variable) list)
    (variable: Variable)
    : TimeSeries list * string list =
    match variable.Selection with
    | Selection.Series all ->
        let found = all |> List.collect (fun name -> names.FindAll("target.series", name)) |> List.distinctBy _.Name
        let kept = HashSet(names.Rest("target", variable, []) |> List.map _.Name)
        found |> List.filter (fun series -> kept.Contains series.Name), []
    | _ ->
        let taken =
            [ for key, other in asked do
                  yield! named study dataset names [] key other |> List.collect Panel.inputsOf ]

        let patterns =
            [ for _, other in asked do
                  match other.Selection with
                  | Selection.Series all -> yield! List.filter SeriesNames.IsPerTarget all
                  | _ -> () ]

        let rest = names.Rest("target", variable, taken |> Seq.map _.Series)

        let owned (series: TimeSeries) =
            patterns |> List.map (fun pattern -> names.TryOwn(pattern, series.Name))

        let candidates, lacking = rest |> List.partition (owned >> List.forall Option.isSome)

        let ofOthers =
            HashSet
                [ for series in candidates do
                      for own in List.choose id (owned series) do
                          if own.Name <> series.Name && not (series.Name.Length > own.Name.Length) then
                              own.Name ]

        let isFree (series: TimeSeries) = not (ofOthers.Contains series.Name)
        let targets = List.filter isFree candidates

        let shortest =
            if patterns.IsEmpty then
                targets
            else
                targets
                |> List.groupBy (owned >> List.map (Option.map _.Name))
                |> List.map (snd >> List.minBy _.Name.Length)

        let unused = List.filter isFree lacking @ List.except shortest targets |> List.map _.Name

        shortest,
        [ if not unused.IsEmpty then
              $"""these series are not targets, since they have no {String.concat " or " patterns} of their own: {Ingest.Wording.some unused}""" ]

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

        match predictor.Feed with
        | Feed.PerTarget inputs ->
            require
                (isAlike (seriesOf inputs[0]))
                "predictor"
                $"the series of {predictor.Name} need one frequency"
                inputs
        | Feed.Seasons season ->
            let slowest =
                (match season with
                 | Season.Weekday -> 252
                 | Season.Month -> 12
                 | Season.Quarter -> 4)

            let isFastEnough (series: TimeSeries) = Frequency.perYear series.Frequency >= slowest

            require
                isFastEnough
                "predictor"
                $"the dummies {predictor.Name} need a target whose periods are no longer than theirs"
                panel.Targets
        | Feed.Spans _ -> require isDated "predictor" "a dummy needs a target with dates" panel.Targets
        | _ -> ()

    for own in panel.Outside do
        for target, input in Array.zip panel.Targets (snd own) do
            require (isAlike (seriesOf target)) "model" "outside forecasts need the frequency of their target" [ input ]

/// `outside` gives the series that models read for themselves: the model's name, its key in the study and its variable.
/// Returns the panel, and what was left out of it.
let panel (study: Study) (outside: (string * string * Variable) list) (dataset: Dataset) : Panel * string list =
    let names = SeriesNames(study, dataset)
    let keyed = study.Predictors |> List.mapi (fun index variable -> $"predictor.{index + 1}", variable)

    let variable =
        study.Target
        |> Option.defaultWith (fun () -> StudyLocation.refuse study.WrittenAt "target" "this needs a [target]")

    let targets, notes = targetsOf study dataset names (keyed @ [ for _, key, own in outside -> key, own ]) variable
    let targetNames = targets |> List.map _.Name

    if targets.IsEmpty then
        StudyLocation.refuse
            study.WrittenAt
            "target.series"
            "every series is a predictor or is left out, so there is no target"

    let outright = [ for key, own in keyed -> named study dataset names targetNames key own ]

    let read =
        [ for model, key, own in outside ->
              let inputs = Panel.inputsOf (named study dataset names targetNames key own).Head
              model, Array.init targets.Length (fun target -> inputs[min target (inputs.Length - 1)]) ]

    let taken =
        targetNames
        @ [ for input in List.collect Panel.inputsOf (List.concat outright) @ List.collect (snd >> List.ofArray) read ->
                input.Series ]

    // Nobody has looked at these series one by one, so none of them may stop the study or cut its sample.
    let rest (key: string) (own: Variable) =
        let lenient =
            { own with
                Gaps = Some(defaultArg own.Gaps Gaps.Estimate)
                InvalidIsMissing = Some(defaultArg own.InvalidIsMissing true) }

        let suffix = own.Name |> Option.fold (fun _ name -> "_" + name) ""

        [ for series in names.Rest(key, own, taken) ->
              { Name = series.Name + suffix
                Variable = lenient
                Feed = Feed.Lagged(inputOf lenient series) } ]

    let seen = HashSet<string>()

    let predictors =
        [ for (key, own), found in List.zip keyed outright do
              for predictor in (if own.Selection.IsAllOthers then rest key own else found) do
                  if not (seen.Add predictor.Name) then
                      StudyLocation.refuse
                          study.WrittenAt
                          key
                          $"\"{predictor.Name}\" is a predictor twice; give one of them a name"

                  predictor ]

    let panel =
        { Study = study
          Targets = [| for series in targets -> inputOf variable series |]
          Predictors = predictors
          Outside = read
          IsCompleted = false }

    checkFrequencies panel (fun input -> names.Find("", input.Series))
    panel, notes
