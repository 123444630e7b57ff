namespace StarTime

open System
open System.Collections.Generic

/// Finds a dataset's series by the names and patterns that a study gives.
[<Sealed>]
type internal SeriesNames(study: Study, dataset: Dataset) =
    static let placeholder = "{target}"
    let byName = Dictionary<string, TimeSeries>()

    do
        // A former name never hides a present one.
        for series in dataset.Series do
            for name in series.FormerNames do
                byName[name] <- series

        for series in dataset.Series do
            byName[series.Name] <- series

    let tryFind (name: string) : TimeSeries option =
        match byName.TryGetValue name with
        | true, series -> Some series
        | _ ->
            dataset.Series
            |> List.filter _.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)
            |> List.tryExactlyOne

    /// A target's name, and that name without its last or its first word, as "AAPL" is of "AAPL_rv".
    let stems (target: string) : string list =
        let marks = [| '_'; ' '; '.'; ':'; '/'; '-' |]
        let first, last = target.IndexOfAny marks, target.LastIndexOfAny marks

        if last > 0 then
            [ target; target.Substring(0, last); target.Substring(first + 1) ]
        else
            [ target ]

    static member IsPerTarget(name: string) : bool = name.Contains placeholder

    static member Matches(pattern: string, name: string) : bool =
        name = pattern || IO.Enumeration.FileSystemName.MatchesSimpleExpression(pattern, name, false)

    member _.Find(key: string, name: string) : TimeSeries =
        tryFind name
        |> Option.defaultWith (fun () ->
            let hint = Problem.nearest byName.Keys name |> Option.map (fun near -> $"; the nearest is \"{near}\"")
            StudyLocation.refuse study.WrittenAt key $"""no source has a series "{name}"{defaultArg hint ""}""")

    /// The series of that name, or else all that match it as a pattern.
    member this.FindAll(key: string, name: string) : TimeSeries list =
        match
            dataset.Series
            |> List.filter (fun series -> name.Contains '*' && SeriesNames.Matches(name, series.Name))
        with
        | _ :: _ as matching when not (byName.ContainsKey name) -> matching
        | _ -> [ this.Find(key, name) ]

    member _.TryOwn(pattern: string, target: string) : TimeSeries option =
        stems target
        |> List.tryPick (fun stem ->
            match byName.TryGetValue(pattern.Replace(placeholder, stem)) with
            | true, series -> Some series
            | _ -> None)

    /// A target's own series of a pattern such as "{target}_return".
    member this.Own(key: string, pattern: string, target: string) : TimeSeries =
        this.TryOwn(pattern, target)
        |> Option.defaultWith (fun () -> this.Find(key, pattern.Replace(placeholder, target)))

    /// The series that are not taken, and that the variable's `except` does not name.
    member this.Rest(key: string, variable: Variable, taken: string seq) : TimeSeries list =
        let unwanted = HashSet taken

        unwanted.UnionWith
            [ for name in variable.Except do
                  for series in this.FindAll(key + ".except", name) -> series.Name ]

        dataset.Series |> List.filter (fun series -> not (unwanted.Contains series.Name))
