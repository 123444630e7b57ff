/// What needs no calendar: the names of periods, and searching among days.
module internal StarTime.Periods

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

/// Such as "1 quarter" or "3 quarters".
let counted (frequency: Frequency) (count: int) : string =
    $"{count} {noun frequency}" + (if count = 1 then "" else "s")

/// How many of the rising days are on or before a day.
let countThrough (days: Day[]) (day: Day) : int =
    let mutable low = 0
    let mutable high = days.Length

    while low < high do
        let middle = (low + high) >>> 1
        if days[middle] <= day then low <- middle + 1 else high <- middle

    low
