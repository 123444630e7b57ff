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

/// Dates that end with their year, or have a month's name or a quarter. A number that ends a word is no day.
let private spellings: Lazy<Regex list> =
    lazy
        (let year, month, day = "(?:19|20)[0-9]{2}", @"(?<!\p{L})\p{L}{3,10}(?!\p{L})", @"(?<!\p{L})[0-9]{1,2}"
         let gap = "[-_. ]?"

         [ $@"{day}({gap}){month}\1{year}"
           $"{month}{gap}[0-9]{{1,2}}[-_., ]+{year}"
           $@"{year}({gap}){month}\1[0-9]{{1,2}}"
           $@"{day}([-_. ])[0-9]{{1,2}}\1{year}"
           $"{month}{gap}{year}"
           $"{year}{gap}{month}"
           $"{year}{gap}[Qq][1-4]"
           $"[Qq][1-4]{gap}{year}" ]
         |> List.map (fun pattern -> Regex $"(?<![0-9]){pattern}(?![0-9])"))

/// The day in a name such as jobs_15-07-2020, jobs_Jul2020 or jobs_2020Q3, and the name without it.
/// A month or a quarter gives its last day.
let private spelledDay (order: Dates.Convention) (name: string) : (Day * string) option =
    let dayOf (found: Match) =
        Dates.read order 0 found.Value
        |> ValueOption.toOption
        |> Option.map (fun stamp ->
            Frequency.months stamp.Period
            |> Option.fold (fun first months -> Day.firstOfMonth (Day.month first + months) - 1) stamp.Day,
            name.Remove(found.Index, found.Length))

    match dayInName name with
    | Some _ when (String.filter Char.IsAsciiDigit name).Length < 7 -> None
    | Some day when name.Replace("-", "").Replace("_", "").Replace(".", "").Contains((Day.iso day).Replace("-", "")) ->
        None
    | _ -> spellings.Value |> List.tryPick (fun spelling -> Seq.tryPick dayOf (spelling.Matches name))

/// Whether the names differ only in their digits.
let areAlike (names: string list) : bool =
    (names |> List.distinctBy (String.filter Char.IsLetter)).Length = 1

/// The days in the names, with the day first and with the month first, unless `date_format` or the days rule one out.
let private readingsOf (allowed: Dates.Convention list) (names: string list) : Day list list =
    let both = [ Dates.DayFirst; Dates.MonthFirst ]

    let isSpelled (name: string) =
        both |> List.exists (fun order -> (spelledDay order name).IsSome)

    let plain = [ for name in names -> if isSpelled name then None else Some(dayInName name) ]

    let under (order: Dates.Convention) =
        let dated (name: string) (known: Day option option) =
            match known with
            | Some day -> day |> Option.map (fun found -> found, name)
            | None -> spelledDay order name

        let days, rests = List.map2 dated names plain |> List.choose id |> List.unzip
        if areAlike rests && (List.distinct days).Length = names.Length then Some days else None

    let isStated (order: Dates.Convention) = allowed = [ order ]
    let stated, others = List.partition isStated both

    match List.choose under stated with
    | [] -> List.choose under others |> List.distinct
    | found -> found

/// The vintages of files whose names differ only in a date; None for any other names.
let vintagesIn (names: string list) : Day list option = List.tryHead (readingsOf Dates.usual names)

/// The same, under a source's `date_format`.
let vintagesFor (source: Source) (names: string list) : Day list option =
    List.tryHead (readingsOf (Dates.allowed source) names)

/// For names that were taken for vintages: warns if their days and months could be the other way round.
let warnOfOrder (reading: Reading) (file: string) (names: string list) : unit =
    match readingsOf (Dates.allowed reading.Source) names with
    | [ taken; other ] ->
        let name, day, _ = List.zip3 names taken other |> List.find (fun (_, one, another) -> one <> another)

        reading.Warn
            $"{file}: took {name} for the vintage of {Day.iso day}; set date_format = \"mdy\" if the month comes first, or else \"dmy\""
    | _ -> ()

/// Whether earlier releases, which knew only dates in digits, took these names for vintages.
let wereVintages (names: string list) : bool =
    areAlike names && (List.choose dayInName names |> List.distinct).Length = names.Length

/// A snapshot's name without its date.
let undated (name: string) : string =
    [ Dates.DayFirst; Dates.MonthFirst ]
    |> List.tryPick (fun order -> spelledDay order name |> Option.map snd)
    |> Option.defaultWith (fun () -> Regex.Replace(name, "[0-9]{4}[-_.MmQq]?[0-9]{2}([-_.]?[0-9]{2})?", ""))
    |> _.Trim('-', '_', '.', ' ')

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
