/// Reads the labels of periods that need not be the calendar's.
module internal StarTime.Ingest.PeriodLabels

open System
open StarTime
open StarTime.Ingest.DateTokens
open StarTime.Ingest.Stamps

/// A label's year, half or quarter, moved from the calendar year to the year that ends in a month of it.
let inFiscalYear (yearEnds: int) (stamp: Stamp) : Stamp =
    match Frequency.months stamp.Period with
    | Some months when months > 1 -> { stamp with Day = Day.firstOfMonth (Day.month stamp.Day + yearEnds - 12) }
    | _ -> stamp

/// 2018-19, FY2019, and their halves, quarters and months.
let ofFiscalLabel (yearEnds: int) (pivot: int) (tokens: Token list) : Stamp voption =
    let full (year: int) =
        if year >= 100 then year
        elif year < pivot then 2000 + year
        else 1900 + year

    let isMarked = List.contains FiscalMark tokens

    let (|Ending|_|) (year: Token list) =
        match year with
        | [ Number(first, digits); Number(last, (2 | 4)) ] when
            (digits = 4 || digits = 2 && isMarked) && (last = first + 1 || last = (first + 1) % 100)
            ->
            Some(full first + 1)
        | [ Number(year, (2 | 4)) ] when isMarked -> Some(full year)
        | _ -> None

    let within (year: int) (part: Token list) =
        match part with
        | [] -> period Frequency.Annual year 1
        | [ MonthName month ] -> period Frequency.Monthly (if month > yearEnds then year - 1 else year) month
        | [ Marker(Frequency.Quarterly | Frequency.Semiannual as length); Number(number, 1) ]
        | [ Number(number, 1); Marker(Frequency.Quarterly | Frequency.Semiannual as length) ] ->
            period length year number
        | _ -> ValueNone

    let bare = List.filter ((<>) FiscalMark) tokens

    [ 0 .. bare.Length ]
    |> List.tryPick (fun cut ->
        match List.splitAt cut bare with
        | Ending year, part
        | part, Ending year -> ValueOption.toOption (within year part)
        | _ -> None)
    |> ValueOption.ofOption
    |> ValueOption.map (inFiscalYear yearEnds)

let private lasting (months: int) (first: Stamp) : Stamp voption =
    Frequency.names
    |> List.tryFind (fun (_, frequency) -> Frequency.months frequency = Some months)
    |> Option.filter (fun _ -> Spacing.dayOf Frequency.Monthly first.Day = first.Day)
    |> Option.map (fun (_, frequency) -> { first with Period = frequency })
    |> ValueOption.ofOption

/// SDMX's start and length, 2020-01-01/P3M. A week is dated by its end.
let private ofDuration (start: string) (length: string) : Stamp voption =
    match split start with
    | [ Number(year, 4); Number(month, 2); Number(day, 2) ] ->
        date year month day
        |> ValueOption.bind (fun first ->
            match length, Int32.TryParse(length.TrimEnd 'M') with
            | "1D", _ -> ValueSome first
            | ("7D" | "1W"), _ when year < 9999 -> ValueSome { first with Day = first.Day + 6 }
            | "1Y", _ -> lasting 12 first
            | _, (true, months) -> lasting months first
            | _ -> ValueNone)
    | _ -> ValueNone

/// A label that spells out its period: Jan-Mar 2020, whose year is that of its last month; Korea's 2020 1/4; or one of SDMX's forms.
let ofSpan (text: string) : Stamp voption =
    match text.Split "/P", split text with
    | [| start; length |], _ -> ofDuration start length
    | _, [ Number(year, 4); Number(day, 3) ] when text.Contains "-D" ->
        date year 1 1
        |> ValueOption.filter (fun _ -> day >= 1 && day <= DateOnly(year, 12, 31).DayOfYear)
        |> ValueOption.map (fun first -> { first with Day = first.Day + day - 1 })
    | _, [ Number(year, 4); Number(quarter, 1); Number(4, 1) ] when text[4] <> '/' && text.EndsWith "/4" ->
        period Frequency.Quarterly year quarter
    | _, [ MonthName first; MonthName last; Number(year, 4) ]
    | _, [ MonthName first; MonthName _; MonthName last; Number(year, 4) ]
    | _, [ Number(year, 4); MonthName first; MonthName last ] ->
        period Frequency.Monthly (if first > last then year - 1 else year) first
        |> ValueOption.bind (lasting ((last - first + 12) % 12 + 1))
    | _ -> ValueNone
