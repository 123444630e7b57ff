/// Reads one cell as a day or a period, under one of the conventions that a column may follow.
module internal StarTime.Ingest.Dates

open System
open System.Globalization
open StarTime
open StarTime.Ingest.DateTokens
open StarTime.Ingest.Stamps

/// A way to settle what a cell leaves open. A cell that leaves nothing open reads the same under the first six.
[<NoComparison>]
type Convention =
    | YearFirst
    | MonthFirst
    | DayFirst
    /// 2019:1 is a quarter.
    | Quarters
    /// 2019.25 is April, as R's time series have it.
    | YearFractions
    /// 2019.1 is October: 2019.10 after a spreadsheet took it for a number.
    | MonthDecimals
    /// A spreadsheet's day count, or seconds or their thousandths, millionths or billionths since 1970.
    | Serial
    /// Days since the start of a year: 1960 for SAS and Stata, 1970 for R.
    | DaysSince of year: int
    /// 2018-19 and FY2019 are the year that ends in this month of 2019.
    | FiscalYears of yearEnds: int
    /// Jan-Mar 2020 and 2020-01-01/P3M.
    | Spans
    | Pattern of string

let usual: Convention list = [ YearFirst; MonthFirst; DayFirst; Quarters; YearFractions; MonthDecimals ]

let fiscal (source: Source) : Convention = FiscalYears(defaultArg source.YearEnds 12)

/// Two-digit years below this are in the 2000s, unless the column as a whole says otherwise.
let usualPivot: int = 40

let private isYear (value: int) : bool = value >= 1500 && value <= 2300

/// The quick way for the commonest form, 2019-01-31.
let iso (cell: ReadOnlySpan<char>) : Stamp voption =
    let mutable parsed = DateOnly.MinValue

    if
        cell.Length = 10
        && DateOnly.TryParseExact(cell, "O".AsSpan(), CultureInfo.InvariantCulture, DateTimeStyles.None, &parsed)
    then
        ValueSome { Day = parsed.DayNumber; Period = Frequency.Daily }
    else
        ValueNone

let private compact (convention: Convention) (value: int) (digits: int) : Stamp voption =
    match digits, convention with
    | 4, _ when isYear value -> period Frequency.Annual value 1
    | 5, Quarters when isYear (value / 10) -> period Frequency.Quarterly (value / 10) (value % 10)
    | 6, _ when isYear (value / 100) -> period Frequency.Monthly (value / 100) (value % 100)
    | 8, MonthFirst when isYear (value % 10000) -> date (value % 10000) (value / 1000000) (value / 10000 % 100)
    | 8, DayFirst when isYear (value % 10000) -> date (value % 10000) (value / 10000 % 100) (value / 1000000)
    | 8, _ when isYear (value / 10000) || value = 99991231 -> date (value / 10000) (value / 100 % 100) (value % 100)
    | _ -> ValueNone

let private ofTokens (convention: Convention) (pivot: int) (tokens: Token list) : Stamp voption =
    let (|Year|_|) (token: Token) =
        match token with
        | Number(year, 4) when year >= 1000 -> Some year
        | Number(year, 2) -> Some(if year < pivot then 2000 + year else 1900 + year)
        | _ -> None

    let (|Small|_|) (token: Token) =
        match token with
        | Number(value, digits) when digits <= 2 -> Some value
        | _ -> None

    match tokens, convention with
    | [ Number(value, digits) ], _ -> compact convention value digits
    | [ Number(year, 4); (Small month | MonthName month); Small day ], _ -> date year month day
    | [ Year year; Small month; Small day ], YearFirst -> date year month day
    | [ Small month; Small day; Year year ], MonthFirst
    | [ Small day; Small month; Year year ], DayFirst
    | [ Small day; MonthName month; Year year ], _
    | [ MonthName month; Small day; Year year ], _ -> date year month day
    | ([ MonthName month; Year year ] | [ Year year; MonthName month ]), _ -> period Frequency.Monthly year month
    | [ Year year; Marker frequency; Small number ], _
    | [ Marker frequency; Small number; Year year ], _
    | [ Small number; Marker frequency; Year year ], _
    | [ Number(year, 4); Small number; Marker frequency ], _ -> period frequency year number
    | [ Number(year, 4); Marker Frequency.Monthly; Small month; Small day ], _ -> date year month day
    | ([ Number(year, 4); Small number ] | [ Small number; Number(year, 4) ]), _ when isYear year ->
        period (if convention = Quarters then Frequency.Quarterly else Frequency.Monthly) year number
    | _ -> ValueNone

/// The seconds since 1970 of a Unix time, whose size shows its unit.
let unixSeconds (value: float) : float voption =
    match abs value with
    | size when size >= 1e8 && size < 5e9 -> ValueSome value
    | size when size >= 5e9 && size < 5e12 -> ValueSome(value / 1e3)
    | size when size >= 1e14 && size < 5e15 -> ValueSome(value / 1e6)
    | size when size >= 1e17 && size < 5e18 -> ValueSome(value / 1e9)
    | _ -> ValueNone

let private ofNumber (convention: Convention) (value: float) : Stamp voption =
    let counted (first: DateOnly) (days: float) =
        ValueSome { Day = first.DayNumber + int (floor days); Period = Frequency.Daily }

    let month (exact: float) (tolerance: float) =
        if value >= 1500.0 && value <= 2300.0 && abs (exact - round exact) < tolerance then
            date (int value) (int (round exact)) 1
        else
            ValueNone

    match convention with
    | YearFractions -> month (12.0 * (value - floor value) + 1.0) 0.07
    | MonthDecimals -> month (100.0 * (value - floor value)) 1e-6
    | DaysSince year -> if abs value < 2e5 then counted (DateOnly(year, 1, 1)) value else ValueNone
    | _ when value > 2300.0 && value < 80000.0 -> counted (DateOnly(1899, 12, 30)) value
    | _ ->
        unixSeconds value
        |> ValueOption.bind (fun seconds -> counted (DateOnly(1970, 1, 1)) (seconds / 86400.0))

let private ofPattern (pattern: string) (text: string) : Stamp voption =
    try
        match
            DateTimeOffset.TryParseExact(text, pattern, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal)
        with
        | true, moment -> date moment.Year moment.Month moment.Day
        | _ -> ValueNone
    with :? FormatException ->
        ValueNone

let read (convention: Convention) (pivot: int) (text: string) : Stamp voption =
    match convention with
    | Pattern pattern -> ofPattern pattern text
    | FiscalYears yearEnds -> PeriodLabels.ofFiscalLabel yearEnds pivot (split text)
    | Spans -> PeriodLabels.ofSpan text
    | YearFractions
    | MonthDecimals
    | DaysSince _
    | Serial -> ofNumber convention (Numbers.read '.' (text.Replace(',', '.').AsSpan()))
    // 2019-02 is a month by any standard, whereas 2019:02 is how some programs write a quarter.
    | Quarters when text.Length = 7 && text[4] <> ':' -> ofTokens YearFirst pivot (split text)
    | _ ->
        match iso (text.AsSpan()) with
        // SDMX's reporting year.
        | ValueNone when text.EndsWith("-A1", StringComparison.Ordinal) ->
            ofTokens convention pivot (split (text.Substring(0, text.Length - 3)))
        | ValueNone when text.EndsWith(".0", StringComparison.Ordinal) ->
            ofTokens convention pivot (split (text.Substring(0, text.Length - 2)))
        | ValueNone -> ofTokens convention pivot (split text)
        | found -> found

/// Whether any of the conventions makes a date of the cell.
let fits (conventions: Convention list) (text: string) : bool =
    text <> ""
    && conventions |> List.exists (fun convention -> (read convention usualPivot text).IsSome)

/// The conventions that a source's `date_format` leaves. Patterns may be written as for .NET or as for strftime.
let allowed (source: Source) : Convention list =
    match source.DateFormat with
    | None -> usual @ [ fiscal source; Spans ]
    | Some format ->
        match format.ToLowerInvariant() with
        | "dmy" -> [ DayFirst ]
        | "mdy" -> [ MonthFirst ]
        | "ymd" -> [ YearFirst ]
        | "excel" -> [ Serial ]
        | "sas"
        | "stata" -> [ DaysSince 1960 ]
        | "r" -> [ DaysSince 1970 ]
        | _ ->
            "%Y=yyyy %y=yy %m=M %d=d %b=MMM %B=MMMM %H=H %M=mm %S=ss %z=zzz YYYY=yyyy YY=yy DD=dd".Split ' '
            |> Array.fold (fun (pattern: string) pair -> pattern.Replace(pair.Split('=')[0], pair.Split('=')[1])) format
            |> fun pattern -> if pattern.Contains 'M' then pattern else pattern.Replace('m', 'M')
            |> fun pattern ->
                [ Pattern(if format.Contains "%Y%m" then pattern.Replace("M", "MM").Replace("d", "dd") else pattern) ]
