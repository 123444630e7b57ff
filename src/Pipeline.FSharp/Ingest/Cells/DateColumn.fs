/// Decides from a whole column how its dates are written.
module internal StarTime.Ingest.DateColumn

open System
open System.Collections.Generic
open StarTime
open StarTime.Ingest.Dates
open StarTime.Ingest.Stamps

/// A number for each text, in order of first appearance, and the distinct texts.
let intern (count: int) (text: int -> string) : int[] * string[] =
    let numbers = Dictionary<string, int>(StringComparer.Ordinal)
    let distinct = ResizeArray<string>()

    let number (index: int) =
        let cell = text index

        match numbers.TryGetValue cell with
        | true, known -> known
        | _ ->
            numbers.Add(cell, distinct.Count)
            distinct.Add cell
            distinct.Count - 1

    let numbered = Array.init count number
    numbered, distinct.ToArray()

/// Two-digit years are one unbroken run, so the century changes where most years are absent: 47 to 25 starts in 1947.
let private pivotOf (stamps: Stamp[]) : int =
    let years = stamps |> Array.map (fun stamp -> Day.month stamp.Day / 12 % 100) |> Spacing.distinct

    let absentBefore (index: int) =
        (years[index] - years[(index + years.Length - 1) % years.Length] + 99) % 100

    let start = Seq.maxBy absentBefore (seq { 0 .. years.Length - 1 })

    if start > 0 then years[start]
    elif Array.last years < usualPivot then 100
    else 0

/// The stamps of all cells, or the position of the first that the convention cannot read.
let private attempt (texts: string[]) (convention: Convention) : Result<Stamp[], int> =
    let all (pivot: int) =
        let stamps = Array.zeroCreate texts.Length

        let rec from (index: int) =
            if index = texts.Length then
                Ok stamps
            else
                match read convention pivot texts[index] with
                | ValueSome stamp ->
                    stamps[index] <- stamp
                    from (index + 1)
                | ValueNone -> Error index

        from 0

    match all usualPivot with
    | Ok stamps when read convention 0 texts[0] <> read convention 100 texts[0] -> all (pivotOf stamps)
    | outcome -> outcome

[<NoComparison>]
type private Candidate = { Stamps: Stamp[]; Frequency: Frequency; Coverage: float }

let private judge (stamps: Stamp[]) : Candidate =
    let days = stamps |> Array.map _.Day |> Spacing.distinct
    let frequency = Spacing.infer days

    { Stamps = stamps
      Frequency = defaultArg frequency Frequency.Daily
      Coverage = frequency |> Option.fold (fun _ found -> Spacing.coverage found days) 0.0 }

let private agree (one: Candidate) (other: Candidate) : bool =
    let same (a: Stamp) (b: Stamp) =
        Spacing.dayOf one.Frequency a.Day = Spacing.dayOf other.Frequency b.Day

    one.Frequency = other.Frequency && Array.forall2 same one.Stamps other.Stamps

/// The reading whose dates are clearly the most evenly spaced.
let private choose (source: Source) (refuse: int -> string -> Stamp[]) (readings: Stamp[] list) : Stamp[] =
    // A reading under which 2019.01 and 2019.1 are one month is wrong if another keeps them apart.
    let variety (stamps: Stamp[]) = (stamps |> Array.map _.Day |> Spacing.distinct).Length
    let most = readings |> List.map variety |> List.max

    let judged =
        readings
        |> List.filter (variety >> (=) most)
        |> List.map judge
        |> List.sortBy (fun candidate -> -candidate.Coverage)

    let declared = judged |> List.filter (fun candidate -> Some candidate.Frequency = source.Frequency)
    let candidates = if declared.IsEmpty then judged else declared
    let best = candidates.Head

    let rivals (other: Candidate) =
        (best.Coverage < 0.5 || other.Coverage > best.Coverage - 0.25) && not (agree best other)

    match List.tryFind rivals candidates.Tail with
    | None -> best.Stamps
    | Some other ->
        let differing = Seq.zip best.Stamps other.Stamps |> Seq.findIndex (fun (a, b) -> a.Day <> b.Day)
        let one, another = best.Stamps[differing], other.Stamps[differing]

        let remedy =
            if one.Period = another.Period then
                "date_format = \"dmy\" (day first), \"mdy\" (month first) or \"ymd\""
            else
                "frequency = \"monthly\" or \"quarterly\""

        refuse
            differing
            ($"could be {Day.iso one.Day} or {Day.iso another.Day}, and the spacing of the column does not decide; "
             + $"set {remedy}")

/// Spans that overlap, such as moving quarters, are a monthly series, which is known only when each has ended.
let private ofSpans (reading: Reading) (file: string) (stamps: Stamp[]) : Stamp[] =
    match Frequency.months stamps[0].Period with
    | Some months when
        stamps |> Array.forall (fun stamp -> stamp.Period = stamps[0].Period)
        && stamps |> Array.exists (fun stamp -> (Day.month stamp.Day - Day.month stamps[0].Day) % months <> 0)
        ->
        reading.Note $"{file}: the periods overlap, so each is dated by its last month"

        stamps
        |> Array.map (fun stamp ->
            { Day = Day.firstOfMonth (Day.month stamp.Day + months - 1)
              Period = Frequency.Monthly })
    | _ -> stamps

/// 201901 to 201904, year after year and with no later month, are quarters.
let private asQuarters (reading: Reading) (file: string) (texts: string[]) (stamps: Stamp[]) : Stamp[] =
    let place (stamp: Stamp) = Day.month stamp.Day % 12

    if
        reading.Source.Frequency <> Some Frequency.Monthly
        && stamps.Length >= 8
        && texts |> Array.forall (fun text -> text.Length = 6 && String.forall Char.IsAsciiDigit text)
        && stamps |> Array.forall _.Period.IsMonthly
        && Set(Array.map place stamps) = Set [ 0..3 ]
    then
        reading.Note
            $"{file}: took {Wording.quote texts[0]} for a quarter, since no period ends in more than 04; for months, set frequency = \"monthly\""

        stamps
        |> Array.map (fun stamp ->
            { Day = Day.firstOfMonth (Day.month stamp.Day + 2 * place stamp)
              Period = Frequency.Quarterly })
    else
        stamps

/// Reads `count` cells, given the text and the line of each.
let read
    (reading: Reading)
    (conventions: Convention list)
    (file: string)
    (count: int)
    (text: int -> string)
    (line: int -> int)
    : Stamp[] =
    let source = reading.Source
    let numbers, texts = intern count text

    let refuse (position: int) (cause: string) =
        Problem.atLine file (line (Array.IndexOf(numbers, position))) $"{Wording.quote texts[position]} {cause}"

    let isIso (cell: string) = (iso (cell.AsSpan())).IsSome

    let inSourceYear (stamps: Stamp[]) =
        let moved = stamps |> Array.map (PeriodLabels.inFiscalYear (defaultArg source.YearEnds 12))

        if moved[0].Day <> stamps[0].Day then
            reading.Note(
                $"{file}: took a fiscal year to be named after the year in which it ends, "
                + $"so {Wording.quote texts[0]} starts on {Day.iso moved[0].Day}"
            )

        moved

    let byConvention () =
        let fiscal, calendar = conventions |> List.partition _.IsFiscalYears
        let asFiscal, asCalendar = List.map (attempt texts) fiscal, List.map (attempt texts) calendar
        let remedy = "set year_ends to the month in which the year ends, such as year_ends = \"march\""

        match List.tryPick Result.toOption asFiscal, List.choose Result.toOption asCalendar with
        | Some stamps, _ when source.YearEnds.IsSome -> stamps
        | Some _, [] -> refuse 0 $"is in a fiscal year; {remedy}"
        | None, [] ->
            let reached (outcome: Result<Stamp[], int>) =
                match outcome with
                | Error index -> index
                | Ok _ -> 0

            let furthest = asFiscal @ asCalendar |> List.map reached |> List.max

            refuse
                furthest
                ("is not a date like the others in its column; mend it, set date_format, or leave the row out with "
                 + (if texts[furthest] = "" then "range" else $"missing = [{Wording.quote texts[furthest]}]"))
        | None, [ spans ] when (PeriodLabels.ofSpan texts[0]).IsSome -> ofSpans reading file spans
        | alsoFiscal, readings ->
            if alsoFiscal.IsSome && texts.Length > 1 then
                reading.Warn $"{file}: took {Wording.quote texts[0]} for a month; if it is a fiscal year, {remedy}"

            (if readings.Length = 1 then readings.Head else choose source refuse readings)
            |> asQuarters reading file texts
            |> inSourceYear

    let stamps =
        if source.DateFormat.IsNone && Array.forall isIso texts then
            texts |> Array.map (fun cell -> (iso (cell.AsSpan())).Value)
        else
            byConvention ()

    numbers |> Array.map (fun number -> stamps[number])
