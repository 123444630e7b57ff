/// Sources as `inspect` and `init` are given them: a location, and keys written as key=value.
module internal StarTime.Cli.SourceFlags

open System
open StarTime
open StarTime.Ingest

let private apply (source: Source) (setting: string) : Source =
    let key, value =
        match setting.Split('=', 2) with
        | [| key; value |] -> key.Trim().Replace("source.", ""), (if value.Length > 2 then value.Trim '"' else value)
        | _ -> Problem.refuse $"\"{setting}\" should be written as key=value"

    let refuse (expected: string) = Problem.refuse $"{key} must be {expected}, not \"{value}\""

    match key, value with
    | "name", _ -> { source with Name = Some value }
    | "sheet", _ -> { source with Sheet = Some value }
    | "date_column", _ -> { source with DateColumn = Some value }
    | "date_format", _ -> { source with DateFormat = Some value }
    | "encoding", _ -> { source with Encoding = Some value }
    | "decimal", ("." | ",") -> { source with Decimal = Some value[0] }
    | "decimal", _ -> refuse "\".\" or \",\""
    | "delimiter", ("tab" | "\\t") -> { source with Delimiter = Some '\t' }
    | "delimiter", _ ->
        if value.Length = 1 then
            { source with Delimiter = Some value[0] }
        else
            refuse "one character, or tab"
    | "all_vintages", ("true" | "false") -> { source with AllVintages = (value = "true") }
    | "all_vintages", _ -> refuse "true or false"
    | "frequency", _ ->
        match Frequency.names |> List.tryFind (fst >> (=) (value.ToLowerInvariant())) with
        | Some(_, frequency) -> { source with Frequency = Some frequency }
        | None -> refuse ("one of " + String.Join(", ", List.map fst Frequency.names))
    | "year_ends", _ ->
        match Fiscal.monthOf value with
        | Some month -> { source with YearEnds = Some month }
        | None -> refuse "a month, such as 3 or march"
    | "vintage", _ ->
        match Dates.iso (value.AsSpan()) with
        | ValueSome stamp -> { source with Vintage = Some(Day.toDate stamp.Day) }
        | ValueNone -> refuse "a date such as 2016-06-29"
    | _ ->
        let known =
            "name sheet date_column date_format encoding decimal delimiter all_vintages frequency year_ends vintage"

        Problem.refuse $"a source has no key {key}; the nearest is {(Problem.nearest (known.Split ' ') key).Value}"

/// The location is a path, or fred:ID.
let source (settings: string list) (location: string) : Source =
    let isFred = location.StartsWith("fred:", StringComparison.OrdinalIgnoreCase)

    List.fold
        apply
        (Source.at (if isFred then Location.Fred(location.Substring 5) else Location.Path location))
        settings
