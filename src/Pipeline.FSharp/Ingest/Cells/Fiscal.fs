/// Finds the months in which a series' quarters, half-years or years start, which need not be the calendar's.
module internal StarTime.Ingest.Fiscal

open System
open System.Globalization
open StarTime

let private monthName (month: int) : string =
    CultureInfo.InvariantCulture.DateTimeFormat.GetMonthName month

/// The day that stands for a date's period when years end in this month: as `Spacing.dayOf` for December.
let firstDay (yearEnds: int) (frequency: Frequency) (day: Day) : Day =
    match Frequency.months frequency with
    | Some months -> Day.firstOfMonth (Day.month day - (Day.month day - yearEnds) % months)
    | None -> day

/// Books are often closed on a month's last working day, or its last Saturday.
let private closesMonth (day: Day) : bool = Day.month (day + 7) > Day.month day

/// A year of 52 or 53 weeks closes its periods on one weekday, a little before or after the end of a month.
/// Such dates are moved to the month's end.
let toMonthEnds (reading: Reading) (file: string) (days: Day[]) : Day[] =
    let monthEnd (day: Day) = Day.firstOfMonth (Day.month (day - 7) + 1) - 1

    let isNear (day: Day) =
        day > 7 && day % 7 = days[0] % 7 && abs (day - monthEnd day) < 7

    if
        Array.forall isNear days
        && Array.exists closesMonth days
        && not (Array.forall closesMonth days)
        && (let distinct = Spacing.distinct days
            distinct.Length > 3 && (Spacing.distinct (Array.map monthEnd distinct)).Length = distinct.Length)
    then
        reading.Note
            $"{file}: the dates follow a fiscal year of 52 or 53 weeks, so each counts for the nearest end of a month"

        Array.map monthEnd days
    else
        days

/// A month in which one of the series' periods ends. `label` is the length of what each date names, and `rows` the
/// frequency of the table, in which a slower series may stand in any month of its period.
let yearEnd
    (reading: Reading)
    (file: string)
    (label: Frequency)
    (rows: Frequency option)
    (frequency: Frequency)
    (days: Day[])
    : int =
    match reading.Source.YearEnds, Frequency.months frequency with
    | _ when label = frequency -> Day.month days[0] % 12
    | Some month, _ -> month
    | None, Some length when length > 1 ->
        let offsets = days |> Array.map (fun day -> Day.month day % length) |> Spacing.distinct
        let areEnds = label.IsDaily && Array.forall closesMonth days
        let isLast = offsets = [| length - defaultArg (Frequency.months label) 1 |]
        let isAmongFaster = rows |> Option.exists (fun table -> Frequency.isFaster table frequency)
        let noun = Periods.noun frequency
        let months = String.Join(", ", [ for month in offsets[0] + 1 .. length .. 12 -> monthName month ])

        let doubt =
            $"{file}: took the dates in {months} for calendar {noun}s; if the {noun}s are fiscal, "
            + "set year_ends to the month in which the year ends, and if not, to 12"

        if isLast && (areEnds || isAmongFaster) || not areEnds && (offsets[0] = 0 || offsets.Length > 1) then
            12
        elif areEnds && offsets.Length = 1 && not isAmongFaster then
            reading.Note
                $"{file}: took the dates for the ends of fiscal {noun}s, in {months}; year_ends = 12 would keep calendar {noun}s"

            offsets[0] + 1
        else
            // Many offices date a calendar quarter by its last month.
            (if isLast then reading.Note else reading.Warn) doubt
            12
    | None, _ -> 12
