/// Finds the months in which a series' quarters, half-years or years start, which need not be the calendar's.
module internal StarTime.Ingest.Fiscal

open System
open System.Globalization
open StarTime
open StarTime.Ingest.Stamps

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

/// Months or quarters that run on past December under one year, as October to September do.
type Overrun =
    {
        /// The position of the first that is past the turn of the year.
        Position: int
        IsForward: bool
        /// The months in which such a year could end.
        EarliestEnd: int
        LatestEnd: int
    }

/// Looks at labels in the order of their file, from either end. A year that comes round to a month again is that of
/// another series.
let overrun (labels: Stamp[]) : Overrun option =
    let lengthOf (label: Stamp) =
        if label.Period.IsDaily then 1 else defaultArg (Frequency.months label.Period) 12

    let length = labels |> Array.fold (fun least label -> min least (lengthOf label)) 12
    let positions = Array.init labels.Length id |> Array.filter (fun index -> lengthOf labels[index] = length)

    let along (isForward: bool) (order: int[]) =
        let months = order |> Array.map (fun index -> Day.month labels[index].Day)

        // The last month that is reached from a turn of the year, in one direction, with no other turn on the way.
        let rec reach (step: int) (index: int) =
            let next = index + step

            if next < 0 || next = months.Length || months[next] / 12 <> months[index] / 12 then
                Some(months[index] % 12)
            elif step * (months[next] - months[index]) < 0 then
                None
            else
                reach step next

        let turns =
            [ for index in 1 .. months.Length - 1 do
                  if months[index] % 12 = 0 && months[index - 1] = months[index] + 12 - length then
                      match reach -1 (index - 1), reach 1 index with
                      | Some first, Some last when last < first && 12 - first + last >= 2 * length ->
                          order[index], last + length, first
                      | _ -> () ]

        match turns with
        | [] -> None
        | (position, _, _) :: _ ->
            Some
                { Position = position
                  IsForward = isForward
                  EarliestEnd = turns |> List.map (fun (_, earliest, _) -> earliest) |> List.max
                  LatestEnd = turns |> List.map (fun (_, _, latest) -> latest) |> List.min }

    if length > 3 then
        None
    else
        along true positions |> Option.orElseWith (fun () -> along false (Array.rev positions))

/// The source's `year_ends`, which must fit the overrun. 12 takes the years as they are written.
let settle (reading: Reading) (file: string) (line: int) (overrun: Overrun) : int =
    match reading.Source.YearEnds with
    | Some month when month = 12 || overrun.EarliestEnd <= month && month <= overrun.LatestEnd -> month
    | _ ->
        ("the periods run on past December, yet their year stays the same; if it is a fiscal year that is named after "
         + $"the calendar year in which it ends, set year_ends = {overrun.LatestEnd}, and if not, write the calendar year of each period")
        |> Problem.atLine file line

/// A day, month or calendar quarter that was written with the year in which its fiscal year ends.
let inYearEnding (yearEnds: int) (label: Stamp) : Stamp =
    if Day.month label.Day % 12 >= yearEnds then
        { label with Day = (Day.toDate label.Day).AddYears(-1).DayNumber }
    else
        label
