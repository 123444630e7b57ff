namespace StarTime

open System
open System.Collections.Generic

/// A series with what its study says about it.
type internal Input = { Series: TimeSeries; Variable: Variable }

/// Where a predictor's values come from.
[<RequireQualifiedAccess>]
type internal Feed =
    | Lagged of Input
    /// One series a lag, read from the target's own row.
    | Ready of Input list
    | TargetMean

type internal Predictor = { Name: string; Variable: Variable; Feed: Feed }

/// A study with its names resolved to series.
[<NoComparison>]
type internal Panel =
    { Study: Study; Dataset: Dataset; Targets: Input[]; Predictors: Predictor list }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Panel =
    let private finder (study: Study) (dataset: Dataset) : string -> string -> TimeSeries =
        let byName = Dictionary<string, TimeSeries>()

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
                    Origin.refuse study.Origin key $"no source has a series \"{name}\"; the nearest is \"{near}\""
                | _, None -> Origin.refuse study.Origin key $"no source has a series \"{name}\""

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
            | Some { Selection = Selection.Series names } ->
                List.map (fun name -> (find "target.series" name).Name) names
            | _ -> []

        let resolve (index: int) (variable: Variable) =
            let key = $"predictor.{index + 1}"
            let input series = { Series = series; Variable = variable }
            let predictor name feed = { Name = name; Variable = variable; Feed = feed }

            let ready (pattern: string) =
                let matches (series: TimeSeries) =
                    IO.Enumeration.FileSystemName.MatchesSimpleExpression(pattern, series.Name, false)
                    && not (List.contains series.Name targetNames)

                match List.filter matches dataset.Series, variable.Lags with
                | [], _ -> Origin.refuse study.Origin (key + ".columns") $"no column matches \"{pattern}\""
                | found, Some lags when lags > found.Length ->
                    Origin.refuse
                        study.Origin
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
                      Origin.refuse study.Origin $"predictor.{index + 1}" $"\"{predictor.Name}\" is a predictor twice"

                  predictor ]

    let inputsOf (predictor: Predictor) : Input list =
        match predictor.Feed with
        | Feed.Lagged input -> [ input ]
        | Feed.Ready inputs -> inputs
        | Feed.TargetMean -> []

    /// Every series that the study reads, targets first.
    let inputs (panel: Panel) : Input list =
        List.ofArray panel.Targets @ List.collect inputsOf panel.Predictors

    let private checkFrequencies (panel: Panel) : unit =
        let first = panel.Targets[0].Series
        let describe (series: TimeSeries) = $"{series.Name} is {Frequency.name series.Frequency}"
        let isDated (series: TimeSeries) = series.Frequency <> Frequency.Undated

        let isAlike (one: TimeSeries) (other: TimeSeries) =
            one.Frequency = other.Frequency
            || (Frequency.isDaily one.Frequency && Frequency.isDaily other.Frequency)

        let require (rule: TimeSeries -> bool) (key: string) (cause: string) (among: Input seq) =
            match among |> Seq.tryFind (fun input -> not (rule input.Series)) with
            | Some odd ->
                Origin.refuse panel.Study.Origin key $"{cause}, but {describe first} and {describe odd.Series}"
            | None -> ()

        require
            (fun series -> isDated series = isDated first)
            "target"
            "series must all have dates or all have none"
            (inputs panel)

        if List.exists _.Pooled panel.Study.Models || panel.Predictors |> List.exists _.Feed.IsTargetMean then
            require
                (isAlike first)
                "target.series"
                "targets that are pooled or averaged need one frequency"
                panel.Targets

        for predictor in panel.Predictors do
            if predictor.Feed.IsReady then
                Seq.append panel.Targets (inputsOf predictor)
                |> require (isAlike first) "predictor" "ready columns need the frequency of their target"

    let resolve (study: Study) (dataset: Dataset) : Panel =
        let find = finder study dataset
        let found = predictors study dataset find

        let variable =
            study.Target
            |> Option.defaultWith (fun () -> Origin.refuse study.Origin "target" "this needs a [target]")

        let taken = HashSet(found |> List.collect inputsOf |> List.map _.Series.Name)

        let targets =
            match variable.Selection with
            | Selection.Series names -> List.map (find "target.series") names
            | _ -> dataset.Series |> List.filter (fun series -> not (taken.Contains series.Name))

        if targets.IsEmpty then
            Origin.refuse study.Origin "target.series" "every series is a predictor, so \"*\" leaves no target"

        let panel =
            { Study = study
              Dataset = dataset
              Targets = [| for series in targets -> { Series = series; Variable = variable } |]
              Predictors = found }

        checkFrequencies panel
        panel

    /// The targets that are fitted together: all of them when a model is pooled, and otherwise each alone.
    let groups (panel: Panel) : int[][] =
        let targets = Array.init panel.Targets.Length id

        if List.exists _.Pooled panel.Study.Models then
            [| targets |]
        else
            Array.map Array.singleton targets

    let targetNamed (panel: Panel) (name: string) : int =
        let names = panel.Targets |> Array.map _.Series.Name

        Array.tryFindIndex ((=) name) names
        |> Option.defaultWith (fun () ->
            Problem.refuse
                $"the study has no target \"{name}\"; the nearest is \"{(Problem.nearest names name).Value}\"")
