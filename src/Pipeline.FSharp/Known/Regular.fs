namespace StarTime

open System

/// A transformed series with a slot for every period from its first to its last, so that no gap can shift a lag.
type internal Regular =
    {
        Name: string
        File: string
        Calendar: Calendar
        /// Each slot's date.
        Days: Day[]
        /// The last day of each slot's period.
        Ends: Day[]
        /// As published: NaN in a gap, even one that was filled.
        Levels: float[]
        /// NaN where the transform needs a value that is missing.
        Values: float[]
        /// The first slot with a value, or the length if there is none.
        First: int
        Gaps: Gaps
        /// The dates of the values that the transform could not take, which are gaps.
        Invalid: Day[]
        /// A period that ends after this day would not have been published yet.
        DueThrough: Day
    }

    member this.Frequency: Frequency = this.Calendar.Frequency

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Regular =
    /// The date of any slot. Beyond the series' ends, the calendar goes on without holidays.
    let dayOf (series: Regular) (slot: int) : Day =
        let inside = Math.Clamp(slot, 0, series.Days.Length - 1)

        if slot = inside then
            series.Days[slot]
        else
            series.Calendar.Shift(slot - inside, series.Days[inside])

    /// The last day of any slot's period.
    let endOf (series: Regular) (slot: int) : Day =
        if slot >= 0 && slot < series.Ends.Length then
            series.Ends[slot]
        else
            series.Calendar.LastDay(dayOf series slot)

    /// The slot, which may be beyond the series' ends, of the first period that ends on or after a day.
    let slotHolding (series: Regular) (day: Day) : int =
        let number, last = series.Calendar.Ended, series.Ends.Length - 1

        if day > series.Ends[last] then last + number (day - 1) + 1 - number series.Ends[last]
        elif day < series.Ends[0] then number (day - 1) + 1 - number series.Ends[0]
        else Periods.countThrough series.Ends (day - 1)

    let label (series: Regular) (slot: int) : string = Day.label series.Frequency (dayOf series slot)

    /// Without the periods that end after a day.
    let through (day: Day) (series: Regular) : Regular =
        match Periods.countThrough series.Ends day with
        | count when count = series.Ends.Length -> series
        | count ->
            { series with
                Days = series.Days[.. count - 1]
                Ends = series.Ends[.. count - 1]
                Levels = series.Levels[.. count - 1]
                Values = series.Values[.. count - 1]
                First = min series.First count }

    /// A series that is no faster than a target, with a value for each of the target's periods that it reaches, up to so
    /// many past the target's end.
    let onPeriodsOf (target: Regular) (beyond: int) (series: Regular) : Regular =
        let isReached (slot: int) =
            let own = slotHolding series (endOf target slot)
            own >= series.First && own < series.Ends.Length

        let slots =
            if target.Days.Length = 0 || series.Days.Length = 0 then
                [||]
            else
                Array.filter isReached [| 0 .. target.Days.Length + beyond - 1 |]

        let ends = Array.map (endOf target) slots
        let from (values: float[]) = ends |> Array.map (slotHolding series >> Array.get values)

        { series with
            Calendar = target.Calendar
            Days = Array.map (dayOf target) slots
            Ends = ends
            Levels = from series.Levels
            Values = from series.Values
            First = 0 }

    let private running (span: int) (weight: float) (series: Regular) : Regular =
        if span = 1 then
            series
        else
            { series with
                Values = Core.Reshaping.RunningSums(series.Values, span, weight)
                First = min series.Days.Length (series.First + span - 1) }

    /// Each value summed with those before it, so many in all.
    let summedOver (span: int) : Regular -> Regular = running span 1.0

    let averagedOver (span: int) : Regular -> Regular = running span (1.0 / float span)

    let hasValueEnding (series: Regular) (last: Day) : bool =
        let slot = Array.BinarySearch(series.Ends, last)
        slot >= 0 && Double.IsFinite series.Values[slot]

    /// The value with this date, or NaN.
    let valueOn (series: Regular) (day: Day) : float =
        let slot = Periods.countThrough series.Days day - 1
        if slot >= 0 && series.Days[slot] = day then series.Values[slot] else nan
