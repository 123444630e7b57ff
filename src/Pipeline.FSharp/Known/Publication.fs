namespace StarTime

open System

/// The date of the last value that a series was seen to have on a day.
type internal Sighting = { On: Day; Through: Day }

/// When each value of one series became known: from its vintage, or else `delay` days after its period, but never so
/// that a sighting would have been wrong.
[<Sealed>]
type internal Publication(weekEnds: DayOfWeek, series: TimeSeries, delay: Lazy<int>, sighting: Sighting option) =
    let vintages =
        let days = Collections.Generic.HashSet<Day>()

        for release in series.Releases do
            days.Add release.From |> ignore

        Array.sort (Seq.toArray days)

    let periods = series.Releases |> Array.map _.Day

    // Where each period's releases start, and last their number.
    let starts =
        [| for index in 0 .. periods.Length do
               if index = 0 || index = periods.Length || periods[index] <> periods[index - 1] then
                   index |]

    let vintage (day: Day) : TimeSeries =
        let releases = series.Releases
        let days, values = Array.zeroCreate<Day> starts.Length, Array.zeroCreate<float> starts.Length
        let mutable count = 0

        for period in 0 .. starts.Length - 2 do
            let mutable low = starts[period]
            let mutable high = starts[period + 1]

            while low < high do
                let middle = (low + high) >>> 1
                if releases[middle].From <= day then low <- middle + 1 else high <- middle

            if low > starts[period] && day <= releases[low - 1].Until then
                days[count] <- releases[low - 1].Day
                values[count] <- releases[low - 1].Value
                count <- count + 1

        { series with
            Days = Array.sub days 0 count
            Values = Array.sub values 0 count
            Releases = [||] }

    let earliest = if vintages.Length = 0 then series else vintage vintages[0]
    let calendars = lazy (Cadence.history weekEnds earliest)

    let latestCalendars = if vintages.Length = 0 then calendars else lazy (Cadence.history weekEnds series)

    /// A vintage's dates are nearly always the first ones of the latest, and then so are its calendars.
    let calendarsOf (stood: TimeSeries) : (int * Calendar)[] =
        if stood.Days.Length > 0 && ReadOnlySpan(series.Days).StartsWith(ReadOnlySpan stood.Days) then
            latestCalendars.Value
        else
            Cadence.history weekEnds stood

    /// The first so many values, dated as the periods of the calendar that they show. Of those before `since`, only
    /// the last is kept.
    let firstOnes (since: Day) (count: int) (whole: TimeSeries) (history: (int * Calendar)[]) : Calendar * TimeSeries =
        let calendar = history |> Array.findBack (fun (from, _) -> from <= count) |> snd
        let first = max 0 (min count (Periods.countThrough whole.Days (since - 1)) - 1)

        let cut (values: 'T[]) =
            if count - first = values.Length then values else Array.sub values first (count - first)

        let days =
            if calendar.Frequency <> whole.Frequency && (Frequency.months calendar.Frequency).IsSome then
                cut whole.Days
                |> Array.map (fun day -> calendar.EndOf(calendar.Ended(calendar.LastDay day) - 1) + 1)
            else
                cut whole.Days

        calendar,
        { whole with
            Frequency = calendar.Frequency
            Days = days
            Values = cut whole.Values }

    let before (period: Day) (count: int) (whole: TimeSeries) : int =
        min count (Periods.countThrough whole.Days (period - 1))

    /// `week_ends` says which period a week belongs to, and cannot make it end early.
    let lastDay (calendar: Calendar) (day: Day) : Day =
        match calendar.Frequency, series.LastWeekday with
        | Frequency.Weekly, Some weekday -> max (calendar.LastDay day) (Day.onOrAfter weekday day)
        | Frequency.Weekly, None when Day.weekday day <> weekEnds ->
            max (calendar.LastDay day) (Day.onOrAfter DayOfWeek.Saturday day)
        | _ -> calendar.LastDay day

    let ends =
        lazy
            (let history = calendars.Value
             let mutable era = 0
             let ends = Array.zeroCreate earliest.Days.Length

             for index in 0 .. ends.Length - 1 do
                 if era + 1 < history.Length && fst history[era + 1] <= index + 1 then
                     era <- era + 1

                 ends[index] <-
                     max (lastDay (snd history[era]) earliest.Days[index]) (if index = 0 then 0 else ends[index - 1])

             ends)

    // The day on which each of those values came out.
    let dues =
        lazy
            ((earliest.Days, ends.Value)
             ||> Array.map2 (fun date last ->
                 match sighting with
                 | Some seen when date <= seen.Through -> min (last + delay.Value) seen.On
                 | Some seen -> max (last + delay.Value) (seen.On + 1)
                 | None -> last + delay.Value))

    member _.Series: TimeSeries = series

    member _.Delay: int = delay.Value

    member _.FirstVintage: Day option = Array.tryHead vintages

    /// The last day of the newest period in the first vintage, or in the series if it has none.
    member _.FirstEdge: Day = Array.last ends.Value

    /// The day from which everything in the file is known.
    member _.Complete: Day = Array.last (if vintages.Length = 0 then dues.Value else vintages)

    /// How far the series went on a day. Vintages say so themselves, and need no sighting.
    member _.Sighted(day: Day) : Sighting option =
        if vintages.Length = 0 then
            let through = Array.tryItem (Periods.countThrough dues.Value day - 1) series.Days
            Some { On = day; Through = defaultArg through 0 }
        else
            None

    /// The calendars of the latest vintage, as `Cadence.history` gives them.
    member _.Calendars: Lazy<(int * Calendar)[]> = latestCalendars

    /// The first so many values of the latest vintage.
    member this.Latest(count: int) : Calendar * TimeSeries = firstOnes 0 count series this.Calendars.Value

    /// The series as it stood at the end of a day, without the periods from `hidden` on. Of the values before
    /// `since`, only the last is kept.
    member _.Between(since: Day, day: Day, hidden: Day) : Calendar * TimeSeries =
        if vintages.Length > 0 && day >= vintages[0] then
            let stood = { vintage day with File = series.File + " as of " + Day.iso day }
            firstOnes since (before hidden stood.Days.Length stood) stood (calendarsOf stood)
        else
            let revealed = Periods.countThrough dues.Value day
            firstOnes since (before hidden revealed earliest) earliest calendars.Value

    /// The same, from its start.
    member this.On(day: Day, hidden: Day) : Calendar * TimeSeries = this.Between(0, day, hidden)

    /// The days on which what was known of a period may have changed, from that of its first figure on.
    member _.DaysFrom(period: Day) : Day seq =
        let place = Periods.countThrough earliest.Days period - 1
        let first = Periods.countThrough periods (period - 1)

        seq {
            if place >= 0 && earliest.Days[place] = period then
                let due = dues.Value[place]

                if vintages.Length = 0 || due < vintages[0] then
                    due

            if Array.tryItem first periods = Some period then
                yield! Seq.skip (Periods.countThrough vintages (series.Releases[first].From - 1)) vintages
        }

    /// The days on which a value came out or changed.
    member _.ReleaseDays: Day seq =
        dues.Value
        |> Seq.filter (fun day -> vintages.Length = 0 || day < vintages[0])
        |> Seq.append vintages

    /// The median delay of the last twelve periods that vintages brought out by a day, or else the series' delay.
    member this.UsualDelay(day: Day) : int =
        let calendar = fst (this.On(min day this.Complete, Int32.MaxValue))

        let seen =
            series.Releases
            |> Array.distinctBy _.Day
            |> Array.filter (fun release -> release.From > vintages[0] && release.From <= day)
            |> Array.map (fun release -> release.From - lastDay calendar release.Day)

        match Array.sort seen[max 0 (seen.Length - 12) ..] with
        | [||] -> delay.Value
        | delays -> delays[delays.Length / 2]

    /// The day of a period's nth release, changed or not, or of its last if it had fewer. None if it has no vintage.
    member _.ReleaseDay(period: Day, number: int) : Day option =
        let rec dayOf (index: int) (later: int) =
            let release = series.Releases[index]

            if later > release.Repeats && Array.tryItem (index + 1) periods = Some release.Day then
                dayOf (index + 1) (later - release.Repeats - 1)
            else
                let place = Periods.countThrough vintages release.From + min later release.Repeats
                vintages[min place (Periods.countThrough vintages release.Until) - 1]

        let first = Periods.countThrough periods (period - 1)
        if Array.tryItem first periods = Some period then Some(dayOf first (number - 1)) else None

    /// Every period that was ever published, each with its last figure.
    member _.Ever: TimeSeries =
        if vintages.Length = 0 then
            series
        else
            let last = [| for next in starts[1..] -> series.Releases[next - 1] |]

            { series with
                Days = last |> Array.map _.Day
                Values = last |> Array.map _.Value }
