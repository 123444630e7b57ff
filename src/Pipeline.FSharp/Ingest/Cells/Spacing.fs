/// What the distances between dates say about a series.
module internal StarTime.Ingest.Spacing

open System
open StarTime

/// The day that stands for a date's period: its first for a month or longer, and otherwise the date itself.
let dayOf (frequency: Frequency) (day: Day) : Day =
    match Frequency.months frequency with
    | Some months -> Day.firstOfMonth (Day.month day / months * months)
    | None -> day

/// Numbers periods so that neighbours differ by one.
let slot (frequency: Frequency) (day: Day) : int =
    match Frequency.months frequency with
    | Some months -> Day.month day / months
    | None when frequency = Frequency.Weekly -> Day.onOrAfter DayOfWeek.Saturday day / 7
    | None -> day

/// Rising, without repeats.
let distinct (days: Day[]) : Day[] =
    let sorted = Array.copy days
    let mutable count = 1

    while count < days.Length && days[count - 1] <= days[count] do
        count <- count + 1

    if count < days.Length then
        Array.Sort<int> sorted

    count <- 0

    for day in sorted do
        if count = 0 || sorted[count - 1] <> day then
            sorted[count] <- day
            count <- count + 1

    Array.sub sorted 0 count

/// The frequency of rising dates. None when there is only one, or when their spacing fits no frequency.
let infer (days: Day[]) : Frequency option =
    let cadence = Cadence()
    Array.iter cadence.Add days
    cadence.Frequency

/// The share of the periods from the first date to the last that have a date.
let coverage (frequency: Frequency) (days: Day[]) : float =
    let periods = float (slot frequency (Array.last days) - slot frequency days[0] + 1)
    min 1.0 (float days.Length / (if frequency = Frequency.Weekdays then periods * 5.0 / 7.0 else periods))

/// Of rising dates, one of the few at either end that lie so far from the rest that they are placeholders or slips:
/// further than 25 years, than 100 periods, and than the rest span.
let farOff (days: Day[]) : Day option =
    let last = days.Length - 1
    let few = min 3 (last / 2)
    let step (index: int) = days[index + 1] - days[index]

    if few < 1 then
        None
    else
        let usual = (Array.init last step |> Array.sort)[last / 4]
        let limit = List.max [ 25 * 365; 100 * usual; days[last - few] - days[few] ]

        List.tryPick
            (fun count ->
                if step (last - count) > limit then Some days[last - count + 1]
                elif step (count - 1) > limit then Some days[count - 1]
                else None)
            [ 1..few ]

/// The first and last missing day or period of each gap. In daily data, ten days without a value are still holidays.
let gaps (frequency: Frequency) (days: Day[]) : (Day * Day) list =
    let allowed = if Frequency.isDaily frequency then 11 else 1

    let moved (periods: int) (day: Day) =
        match Frequency.months frequency with
        | Some months -> Day.firstOfMonth (Day.month day + periods * months)
        | None -> day + periods * (if frequency = Frequency.Weekly then 7 else 1)

    [ for index in 1 .. days.Length - 1 do
          if slot frequency days[index] - slot frequency days[index - 1] > allowed then
              moved 1 days[index - 1], moved -1 days[index] ]
