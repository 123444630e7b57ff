namespace StarTime

open System

/// What a series' dates say of its frequency and trading days, as they are added one by one.
[<Sealed>]
type internal Cadence() =
    static let monthly = 26
    static let slower = [| Frequency.Annual, 12; Frequency.Semiannual, 6; Frequency.Quarterly, 3 |]

    // Markets change their weekends, so only the latest values tell which days they trade on.
    static let recent = 56

    // By length in days, up to that of a month.
    let steps = Array.zeroCreate<int>(monthly + 1)
    let wholeSteps = Array.zeroCreate<int> slower.Length
    let sharesPeriod = Array.zeroCreate<bool> slower.Length
    let weekdays = Array.zeroCreate<int> 7
    let latest = Array.zeroCreate<Day> recent
    let mutable count, weekends, month = 0, 0, 0

    let ofMonths () : Frequency =
        let mutable found = Frequency.Monthly

        for index in slower.Length - 1 .. -1 .. 0 do
            if not sharesPeriod[index] && 4 * wholeSteps[index] >= 3 * (count - 1) then
                found <- fst slower[index]

        found

    /// The days must rise.
    member _.Add(day: Day) : unit =
        let next = Day.month day

        if count > 0 then
            let step = min monthly (day - latest[(count - 1) % recent])
            steps[step] <- steps[step] + 1

            for index in 0 .. slower.Length - 1 do
                let months = snd slower[index]
                wholeSteps[index] <- wholeSteps[index] + (if (next - month) % months = 0 then 1 else 0)
                sharesPeriod[index] <- sharesPeriod[index] || next / months = month / months

        if count >= recent then
            weekdays[latest[count % recent] % 7] <- weekdays[latest[count % recent] % 7] - 1

        weekdays[day % 7] <- weekdays[day % 7] + 1
        weekends <- weekends + (if Day.isWeekend day then 1 else 0)
        latest[count % recent] <- day
        month <- next
        count <- count + 1

    /// None for a single date, or when their spacing fits no frequency.
    member _.Frequency: Frequency option =
        // Gaps only lengthen steps, so a short step says more than the median does.
        let mutable step, shorter = 0, 0

        while count > 1 && shorter + steps[step] <= (count - 1) / 4 do
            shorter <- shorter + steps[step]
            step <- step + 1

        if count < 2 then
            None
        elif step <= 4 then
            Some(if 20 * weekends < count then Frequency.Weekdays else Frequency.Daily)
        elif step = monthly then
            Some(ofMonths ())
        elif step <= 8 || step % 7 = 0 then
            Some Frequency.Weekly
        else
            None

    /// A bit for each weekday, from Monday up, that has lately had a value twice.
    member _.TradingDays: int =
        let mutable days = 0

        for weekday in 0..6 do
            if weekdays[weekday] >= 2 then
                days <- days ||| (1 <<< weekday)

        days

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Cadence =
    /// A daily series shows its trading days within this many values.
    let settledAfter: int = 21

    /// Fewer dates than this say too little to overrule the frequency of the whole file, unless they are whole months
    /// apart: a few quarters can already fill a window of months.
    let private fewest: int = 8

    let private calendarAfter (stated: Calendar) (series: TimeSeries) (count: int) (cadence: Cadence) : Calendar =
        let isInMonths (found: Frequency) =
            (Frequency.months found).IsSome && (Frequency.months stated.Frequency).IsSome

        let frequency =
            match cadence.Frequency with
            | Some found when not series.IsFrequencyStated && (count >= fewest || isInMonths found) -> found
            | _ -> stated.Frequency

        let calendar =
            if frequency = stated.Frequency then
                stated
            else
                { Calendar.plain frequency with WeekEnds = stated.WeekEnds }

        let traded = { calendar with TradingDays = cadence.TradingDays }

        match frequency, traded.DaysAWeek with
        | _ when count < settledAfter -> calendar
        | Frequency.Daily, _ when series.IsFrequencyStated -> calendar
        | (Frequency.Daily | Frequency.Weekdays), 5 -> { traded with Frequency = Frequency.Weekdays }
        | Frequency.Daily, 6 -> traded
        | _ -> calendar

    /// The calendars that a series has had, each with the number of values from which on its dates have shown it.
    let history (weekEnds: DayOfWeek) (series: TimeSeries) : (int * Calendar)[] =
        let stated = Calendar.startingOn weekEnds series.Frequency (Array.tryHead series.Days |> Option.defaultValue 0)
        let changes, cadence = ResizeArray [ 0, stated ], Cadence()

        if series.Frequency <> Frequency.Undated then
            for count in 1 .. series.Days.Length do
                cadence.Add series.Days[count - 1]
                let calendar = calendarAfter stated series count cadence

                if not (calendar.Equals(snd changes[changes.Count - 1])) then
                    changes.Add((count, calendar))

        changes.ToArray()

    /// The calendar that all its dates show.
    let calendarOf (weekEnds: DayOfWeek) (series: TimeSeries) : Calendar = snd (Array.last (history weekEnds series))
