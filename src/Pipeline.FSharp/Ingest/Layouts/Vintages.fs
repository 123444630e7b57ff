/// Builds a series' history of releases, from spans of validity or from whole snapshots.
module internal StarTime.Ingest.Vintages

open System
open System.Collections.Generic
open StarTime
open StarTime.Ingest.Observations

let stillValid: Day = Int32.MaxValue

/// The series with these releases, and with the figures that still stand as its values.
let withReleases (releases: Release[]) (series: TimeSeries) : TimeSeries =
    let standing = releases |> Array.filter (fun release -> release.Until = stillValid)

    { series with
        Days = standing |> Array.map _.Day
        Values = standing |> Array.map _.Value
        Releases = releases }

/// From the first and, if the table has it, the last day on which each observation was valid.
let ofSpans (reading: Reading) (given: Observations) (from: Day[]) (until: Day[] option) : TimeSeries option =
    let series, dayOf = calendarOf reading given (Spacing.distinct given.Days)
    let days = Array.map dayOf given.Days
    let order = Array.init days.Length id
    Array.Sort<int64, int>(order |> Array.map (fun index -> (int64 days[index] <<< 32) + int64 from[index]), order)

    let ends =
        match until with
        | Some written ->
            // A spreadsheet may have cut the open end to 12/31/99.
            let cut = DateOnly(1999, 12, 31).DayNumber
            let isCut = Array.exists2 (fun first last -> last = cut && first > cut) from written
            let stated = written |> Array.map (fun day -> if isCut && day = cut then stillValid else day)

            // A download clips validity to its own day, so what was valid on the last day still stands.
            let newest = Array.max stated
            stated |> Array.map (fun day -> if day = newest then stillValid else day)
        | None ->
            let implied = Array.create days.Length stillValid

            for position in order.Length - 2 .. -1 .. 0 do
                let index, next = order[position], order[position + 1]

                if days[index] = days[next] then
                    implied[index] <- if from[next] > from[index] then from[next] - 1 else implied[next]

            implied

    let releases = ResizeArray<Release>()
    let mutable previous = -1

    for index in order do
        let value = given.Values[index]

        if from[index] = stillValid && not (Double.IsNaN value) then
            $"this value of {given.Name} has no vintage date, although others have; mend it, or leave the row out with range"
            |> Problem.atLine given.File (given.Line index)

        if ends[index] < from[index] && from[index] <> stillValid then
            $"the validity of {given.Name} ends on {Day.iso ends[index]}, before it starts on {Day.iso from[index]}; mend it, or leave the row out with range"
            |> Problem.atLine given.File (given.Line index)

        if not (Double.IsNaN value) then
            let follows = previous >= 0 && days[previous] = days[index]
            let last = releases.Count - 1

            let release =
                { Day = days[index]
                  From = from[index]
                  Until = ends[index]
                  Repeats = 0
                  Value = value }

            if follows && releases[last].Value = value && releases[last].Until >= from[index] - 1 then
                // Spans that a download has clipped are pieces of one release.
                let isAnew = until.IsNone && from[index] > from[previous]

                releases[last] <-
                    { releases[last] with
                        Until = max releases[last].Until ends[index]
                        Repeats = releases[last].Repeats + (if isAnew then 1 else 0) }

                previous <- index
            elif follows && releases[last].Until >= from[index] then
                let earlier = releases[last]

                if
                    settle reading given series.Frequency previous index $", both valid on {Day.iso from[index]}" =
                        index
                then
                    releases.RemoveAt last

                    releases.AddRange
                        [ if earlier.From < from[index] then
                              { earlier with Until = from[index] - 1 } ]

                    releases.Add release
                    previous <- index
                elif earlier.Until < release.Until then
                    releases.Add { release with From = earlier.Until + 1 }
                    previous <- index
            else
                releases.Add release
                previous <- index

    series
    |> withReleases (releases.ToArray())
    |> Some
    |> Option.filter (fun series -> series.Days.Length > 0)

/// The releases of one series, as one snapshot after another shows them.
[<Sealed>]
type private History(dayOf: Day -> Day) =
    let releases = ResizeArray<Release>()

    // The latest snapshot, and the place of each of its values among the releases.
    let mutable days, values = Array.empty<Day>, Array.empty<float>
    let places = ResizeArray<int>()

    // While a release stands, its `Repeats` holds the number of the vintage that brought it.
    let close (place: int) (until: Day) (lastVintage: int) : unit =
        releases[place] <-
            { releases[place] with
                Until = until
                Repeats = lastVintage - releases[place].Repeats }

    /// `number` counts the distinct vintages so far.
    member _.Add(vintage: Day, number: int, series: TimeSeries) : unit =
        let old, shared = values, MemoryExtensions.CommonPrefixLength(ReadOnlySpan days, ReadOnlySpan series.Days)

        let add (day: Day) (value: float) =
            releases.Add
                { Day = day
                  From = vintage
                  Until = stillValid
                  Repeats = number
                  Value = value }

            releases.Count - 1

        let withdraw (place: int) = close place (vintage - 1) (number - 1)

        // Nearly all the dates are those of the snapshot before.
        for index in 0 .. shared - 1 do
            if old[index] <> series.Values[index] then
                withdraw places[index]
                places[index] <- add releases[places[index]].Day series.Values[index]

        let rest = Queue(places.Slice(shared, places.Count - shared))
        places.RemoveRange(shared, places.Count - shared)

        for index in shared .. series.Days.Length - 1 do
            let day, value = dayOf series.Days[index], series.Values[index]

            let isPassed (release: Release) =
                release.Day < day || release.Day = day && release.Value <> value

            while rest.Count > 0 && isPassed releases[rest.Peek()] do
                withdraw (rest.Dequeue())

            places.Add(
                if rest.Count > 0 && releases[rest.Peek()].Day = day then
                    rest.Dequeue()
                else
                    add day value
            )

        Seq.iter withdraw rest
        days <- series.Days
        values <- series.Values

    /// By period and then by date, once so many vintages have been added.
    member _.Finish(vintages: int) : Release[] =
        for place in places do
            close place stillValid vintages

        let sorted = releases.ToArray()
        Array.Sort<int64, Release>(sorted |> Array.map (fun one -> (int64 one.Day <<< 32) + int64 one.From), sorted)
        sorted

/// From the whole series as it was on each of several days. A period that a later snapshot lacks was withdrawn.
let ofSnapshots (snapshots: (Day * TimeSeries) list) : TimeSeries =
    let ordered = List.sortBy fst snapshots
    let latest = snd (List.last ordered)
    let history = History(Fiscal.firstDay (Day.month latest.Days[0] % 12) latest.Frequency)
    let mutable before: (Day * TimeSeries) option = None
    let mutable vintages = 0

    for vintage, series in ordered do
        if not (before |> Option.exists (fst >> (=) vintage)) then
            vintages <- vintages + 1

        match before with
        | Some(day, other) when day = vintage && (other.Days <> series.Days || other.Values <> series.Values) ->
            Problem.inFile
                series.File
                $"{series.Name} differs from that in {other.File}, yet both have the vintage {Day.iso day}"
        | _ when Frequency.months series.Frequency <> Frequency.months latest.Frequency && series.Days.Length > 2 ->
            ($"{series.Name} is {Frequency.name series.Frequency} in the vintage of {Day.iso vintage} but "
             + $"{Frequency.name latest.Frequency} in {latest.File}; set frequency, or name to keep them apart")
            |> Problem.inFile series.File
        | _ -> before <- Some(vintage, series)

        history.Add(vintage, vintages, series)

    withReleases
        (history.Finish vintages)
        { latest with
            FormerNames = ordered |> List.collect (snd >> _.FormerNames) |> List.distinct }

/// A series that has releases, without those that came after the day.
let knownOn (day: Day) (series: TimeSeries) : TimeSeries =
    let known =
        series.Releases
        |> Array.filter (fun release -> release.From <= day)
        |> Array.map (fun release -> if release.Until >= day then { release with Until = stillValid } else release)

    withReleases known series

/// The series and the day in a heading such as GDP_20200130, or the Philadelphia Fed's ROUTPUT65Q4 or EMPLOY65M11.
let ofHeading (heading: string) : (string * Day) option =
    let dated (length: int) =
        let start = heading.Length - length

        if start = 0 || start > 0 && "_ .-".Contains heading[start - 1] then
            match Dates.read Dates.YearFirst 0 (heading.Substring start) with
            | ValueSome stamp when
                stamp.Period = Frequency.Daily
                && stamp.Day > DateOnly(1900, 1, 1).DayNumber
                && (length = 10 || String.forall Char.IsAsciiDigit (heading.Substring start))
                ->
                Some(heading.Substring(0, max 0 (start - 1)), stamp.Day)
            | _ -> None
        else
            None

    // These vintages hold what was known in the middle of their quarter or month.
    let midPeriod (length: int) =
        let start = heading.Length - length

        if start > 0 && "QMqm".Contains heading[start + 2] && Char.IsAsciiDigit heading[start] then
            match Dates.read Dates.YearFirst 60 (heading.Substring start) with
            | ValueSome stamp ->
                let month = Day.month stamp.Day + (if stamp.Period = Frequency.Quarterly then 1 else 0)
                Some(heading.Substring(0, start).TrimEnd '_', Day.firstOfMonth month + 14)
            | ValueNone -> None
        else
            None

    if heading.Length < 5 || not (Char.IsAsciiDigit heading[heading.Length - 1]) then
        None
    else
        List.tryPick dated [ 8; 10 ] |> Option.orElseWith (fun () -> List.tryPick midPeriod [ 4; 5 ])
