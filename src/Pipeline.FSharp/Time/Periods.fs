/// Where periods end. Every rule about which observation belongs to which period comes down to these days.
module internal StarTime.Periods

open System

/// The last day of the period that an observation is dated in. A week ends on the first `weekEnds` from its date on.
let lastDay (weekEnds: DayOfWeek) (frequency: Frequency) (day: Day) : Day =
    match Frequency.months frequency with
    | Some months -> Day.firstOfMonth ((Day.month day / months + 1) * months) - 1
    | None when frequency = Frequency.Weekly -> Day.onOrAfter weekEnds day
    | None -> day

/// The running number of the last period that is over at the end of a day. Holidays count as weekdays.
let ended (weekEnds: DayOfWeek) (frequency: Frequency) (day: Day) : int =
    match Frequency.months frequency, frequency with
    | Some months, _ -> Day.month (day + 1) / months - 1
    | None, Frequency.Weekly -> (day + 8 - int weekEnds) / 7
    | None, Frequency.Weekdays -> day / 7 * 5 + min (day % 7) 4
    | None, _ -> day

/// The last day of the period with that running number.
let endOf (weekEnds: DayOfWeek) (frequency: Frequency) (number: int) : Day =
    match Frequency.months frequency, frequency with
    | Some months, _ -> Day.firstOfMonth ((number + 1) * months) - 1
    | None, Frequency.Weekly -> number * 7 - 8 + int weekEnds
    | None, Frequency.Weekdays -> number / 5 * 7 + number % 5
    | None, _ -> number

/// The date of the observation so many periods after one, or before it.
let shift (frequency: Frequency) (periods: int) (day: Day) : Day =
    match Frequency.months frequency, frequency with
    | Some months, _ -> Day.firstOfMonth (Day.month day + periods * months)
    | None, Frequency.Weekly -> day + 7 * periods
    | None, _ -> endOf DayOfWeek.Saturday frequency (ended DayOfWeek.Saturday frequency day + periods)

/// How many periods are missing between two neighbouring observations. Up to ten days without a value are holidays.
let missingBetween (frequency: Frequency) (earlier: Day) (later: Day) : int =
    let number = ended DayOfWeek.Saturday frequency

    match frequency with
    | Frequency.Weekly -> max 0 ((later - earlier + 3) / 7 - 1)
    | Frequency.Daily
    | Frequency.Weekdays when later - earlier <= 11 -> 0
    | _ -> max 0 (number later - number earlier - 1)

/// The word for one period, as in "3 quarters".
let noun (frequency: Frequency) : string =
    match frequency with
    | Frequency.Undated -> "row"
    | Frequency.Daily
    | Frequency.Weekdays -> "day"
    | Frequency.Weekly -> "week"
    | Frequency.Monthly -> "month"
    | Frequency.Quarterly -> "quarter"
    | Frequency.Semiannual -> "half-year"
    | Frequency.Annual -> "year"

/// How many of the rising days are on or before a day.
let countThrough (days: Day[]) (day: Day) : int =
    let mutable low = 0
    let mutable high = days.Length

    while low < high do
        let middle = (low + high) >>> 1
        if days[middle] <= day then low <- middle + 1 else high <- middle

    low
