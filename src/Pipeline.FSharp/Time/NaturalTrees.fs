/// The lags and tree that a variable gets when its study names none.
module internal StarTime.NaturalTrees

/// The calendar's groups, bottom up: days into weeks, weeks into months, months into quarters, and so on.
let private groups (series: Calendar) : int list =
    match series.Frequency with
    | Frequency.Undated -> [ 5; 4; 3; 4 ]
    | Frequency.Weekdays
    | Frequency.Daily -> [ series.DaysAWeek; 4; 3; 4 ]
    | Frequency.Weekly -> [ 4; 3; 4 ]
    | Frequency.Monthly -> [ 3; 4 ]
    | Frequency.Quarterly -> [ 4 ]
    | Frequency.Semiannual -> [ 2 ]
    | Frequency.Annual -> []

/// The calendar's levels, as far as they are needed to join that many lags.
let sizes (series: Calendar) (lags: int) : int list =
    let rec levels (nodes: int) (remaining: int list) =
        match remaining with
        | size :: above when nodes > 1 -> min size nodes :: levels ((nodes + size - 1) / size) above
        | _ -> []

    levels lags (groups series)

/// A faster series covers one period of the target, and at least a month of days or a quarter of weeks.
let lags (target: Frequency) (series: Calendar) : int =
    let months = Frequency.months target |> Option.defaultValue 1

    match series.Frequency with
    | Frequency.Undated -> 20
    | Frequency.Weekdays
    | Frequency.Daily -> 4 * series.DaysAWeek * months
    | Frequency.Weekly -> if Frequency.isDaily target then 4 else 4 * max months 3
    | Frequency.Monthly -> if target = Frequency.Monthly then 12 else max months 3
    | Frequency.Quarterly -> if months >= 3 then 4 else 1
    | Frequency.Semiannual -> 2
    | Frequency.Annual -> 1
