/// What the names of a source's files and sheets say: the vintages of snapshots, and the names of unnamed series.
module internal StarTime.Ingest.PartNames

open System
open System.Text.RegularExpressions
open StarTime

/// The day in a name such as us-2016-06-29 or GDP_20160629. A month, as in FRED-MD's 2019-02, gives its last day.
let private dayInName (name: string) : Day option =
    let within (length: int) =
        seq { 0 .. name.Length - length }
        |> Seq.filter (fun start ->
            let isEdge (index: int) =
                index < 0 || index >= name.Length || not (Char.IsAsciiDigit name[index])

            isEdge (start - 1)
            && isEdge (start + length)
            && Seq.forall (isEdge >> not) [ start; start + 3; start + length - 1 ])
        |> Seq.tryPick (fun start ->
            match Dates.read Dates.YearFirst 0 (name.Substring(start, length)) with
            | ValueSome stamp when stamp.Period.IsDaily && length >= 8 -> Some stamp.Day
            | ValueSome stamp when stamp.Period.IsMonthly -> Some(Day.firstOfMonth (Day.month stamp.Day + 1) - 1)
            | _ -> None)

    List.tryPick within [ 10; 8; 7 ]

/// Whether the names differ only in their digits.
let areAlike (names: string list) : bool =
    (names |> List.distinctBy (String.filter Char.IsLetter)).Length = 1

/// The vintages of files whose names differ only in a date; None for any other names.
let vintagesIn (names: string list) : Day list option =
    let days = List.choose dayInName names

    if areAlike names && (List.distinct days).Length = names.Length then Some days else None

/// A snapshot's name without its date.
let undated (name: string) : string =
    Regex.Replace(name, "[0-9]{4}[-_.MmQq]?[0-9]{2}([-_.]?[0-9]{2})?", "").Trim('-', '_', '.', ' ')

let renamed (name: string) (series: TimeSeries) : TimeSeries =
    if name = series.Name then
        series
    else
        { series with Name = name; FormerNames = series.Name :: series.FormerNames }

/// The series' name with another stem, if its table left it unnamed and so it has this one.
let restemmed (stem: string) (other: string) (series: TimeSeries) : string option =
    if series.Name = stem || series.Name.StartsWith(stem + "_", StringComparison.Ordinal) then
        Some(other + series.Name.Substring stem.Length)
    else
        None

let private topRows (part: Part) : int seq = seq { 0 .. min part.Table.Rows 30 - 1 }

/// With no more of its table than its names depend on.
let withTopOnly (part: Part) : Part =
    { part with
        Table = Table.ofRows part.Table (if part.Sheet.IsSome then topRows part else []) }

/// The sheet's name, unless it is also the file's or a heading's, so that a series of that name was left unnamed.
let ownSheet (part: Part) : string option =
    let isHeading (name: string) =
        topRows part |> Seq.exists (fun row -> Array.contains name (part.Table.Texts row))

    part.Sheet |> Option.filter (fun name -> name <> part.Stem && not (isHeading name))

let genericSheet (part: Part) : string option = ownSheet part |> Option.filter Headings.isGenericSheet

/// What tells these parts apart: their sheets, or else their files, or else both.
let labels (parts: Part list) : string list =
    let withTitle (part: Part) (label: string) =
        Option.fold (fun outer title -> $"{outer}_{title}") label part.Title

    let both (part: Part) =
        if part.Name = part.Stem then part.Stem else $"{part.Stem}_{part.Name}"

    let sheet (part: Part) =
        if part.Sheet |> Option.exists Headings.isGenericSheet then part.Stem else part.Name

    [ sheet; _.Stem; both ]
    |> List.map (fun label -> List.map label parts)
    |> List.tryFind (fun found -> (List.distinct found).Length = parts.Length)
    |> Option.defaultValue [ for part in parts -> withTitle part (both part) ]
