/// Which series of an uneven panel can be used at an origin, and from when.
module internal StarTime.Coverage

open System

/// A series is left out unless it has values in this share of the periods that are trained on.
let leastShare: float = 0.6

/// The first slot of the target by which a quarter of the series that have started by a day had. Earlier rows would be
/// made of estimates alone.
let start (target: Regular) (day: Day) (series: Regular seq) : int =
    match
        [| for one in series do
               if one.First < one.Ends.Length && one.Ends[one.First] <= day then
                   one.Ends[one.First] |]
    with
    | [||] -> 0
    | _ when target.Days.Length = 0 -> 0
    | firsts -> max 0 (Regular.slotHolding target (Array.sort firsts).[firsts.Length / 4] + 1)

/// Whether a series' next two values, and a year, are overdue on a day.
let hasStopped (day: Day) (series: Regular) : bool =
    series.Days.Length > 0
    && day > max (Regular.endOf series (series.Days.Length + 1)) (Array.last series.Ends + 366)

/// Which daily or weekly series are a month overdue, while some other series has gone on for that long. By then their
/// own past says nothing of them, and series of other frequencies are not used to estimate them.
let silentIn (known: Known) (target: int) : Regular -> bool =
    let newest =
        lazy
            ([ Known.target known target
               for predictor, series in Seq.zip known.Panel.Predictors (known.Predictors target) do
                   if not (Panel.isKnownAhead predictor) then
                       series.Value.Head ]
             |> List.choose (_.Days >> Array.tryLast)
             |> List.fold max 0)

    fun series ->
        (series.Frequency.IsWeekly || Frequency.isDaily series.Frequency)
        && series.Days.Length > 0
        && min series.DueThrough newest.Value > Array.last series.Ends + 31

/// Whether a series has enough values in the periods from one day to another, and has not stopped.
let isUsable (first: Day) (last: Day) (series: Regular) : bool =
    let mutable values = 0

    for slot in Periods.countThrough series.Ends (first - 1) .. Periods.countThrough series.Ends last - 1 do
        if Double.IsFinite series.Values[slot] then
            values <- values + 1

    let periods = series.Calendar.Ended last - series.Calendar.Ended(first - 1)
    values > 0 && float values >= leastShare * float periods && not (hasStopped last series)

/// The first and last day of the periods that are trained on, when they start no sooner than a slot.
let span (target: Regular) (start: int) (knownThrough: Day) (rolling: int option) : Day * Day =
    let last = Periods.countThrough target.Ends knownThrough - 1
    let first = max (max start target.First) (rolling |> Option.fold (fun _ rows -> last - rows + 1) 0)
    Regular.endOf target (first - 1) + 1, Regular.endOf target last
