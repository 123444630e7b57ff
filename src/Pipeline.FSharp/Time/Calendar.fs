namespace StarTime

open System
open System.Numerics

/// Where a series' periods end. Every rule about which observation belongs to which period comes down to these days.
[<Struct>]
type internal Calendar =
    {
        Frequency: Frequency
        /// A week ends on the first such day from its date on.
        WeekEnds: DayOfWeek
        /// The months by which fiscal periods start after calendar ones.
        Phase: int
        /// For a daily series, a bit for each weekday that has values, from Monday up.
        TradingDays: int
    }

    member this.DaysAWeek: int = BitOperations.PopCount(uint this.TradingDays)

    member this.PerYear: int =
        if this.Frequency = Frequency.Daily && this.DaysAWeek = 6 then
            302
        else
            Frequency.perYear this.Frequency

    /// The last day of the period that an observation is dated in.
    member this.LastDay(day: Day) : Day =
        match Frequency.months this.Frequency with
        | Some months -> Day.firstOfMonth (((Day.month day - this.Phase) / months + 1) * months + this.Phase) - 1
        | None when this.Frequency = Frequency.Weekly -> Day.onOrAfter this.WeekEnds day
        | None -> day

    /// The running number of the last period that is over at the end of a day. Holidays count as trading days.
    member this.Ended(day: Day) : int =
        match Frequency.months this.Frequency with
        | Some months -> (Day.month (day + 1) - this.Phase) / months - 1
        | None when this.Frequency = Frequency.Weekly -> (day + 8 - int this.WeekEnds) / 7
        | None when this.DaysAWeek = 7 -> day
        | None ->
            day / 7 * this.DaysAWeek + BitOperations.PopCount(uint (this.TradingDays &&& ((2 <<< day % 7) - 1)))
            - 1

    /// The last day of the period with that running number.
    member this.EndOf(number: int) : Day =
        match Frequency.months this.Frequency with
        | Some months -> Day.firstOfMonth ((number + 1) * months + this.Phase) - 1
        | None when this.Frequency = Frequency.Weekly -> number * 7 - 8 + int this.WeekEnds
        | None when this.DaysAWeek = 7 -> number
        | None ->
            let mutable left = this.TradingDays

            for _ in 1 .. number % this.DaysAWeek do
                left <- left &&& (left - 1)

            number / this.DaysAWeek * 7 + BitOperations.TrailingZeroCount left

    /// The date of the observation so many periods after one, or before it.
    member this.Shift(periods: int, day: Day) : Day =
        match Frequency.months this.Frequency with
        | Some months -> Day.firstOfMonth (Day.month day + periods * months)
        | None when this.Frequency = Frequency.Weekly -> day + 7 * periods
        | None -> this.EndOf(this.Ended day + periods)

    /// How many periods are missing between two neighbouring observations. Up to ten days without a value are holidays.
    member this.MissingBetween(earlier: Day, later: Day) : int =
        match this.Frequency with
        | Frequency.Weekly -> max 0 ((later - earlier + 3) / 7 - 1)
        | Frequency.Daily
        | Frequency.Weekdays when later - earlier <= 11 -> 0
        | _ -> max 0 (this.Ended later - this.Ended earlier - 1)

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Calendar =
    let everyDay: int = 0b1111111

    /// Calendar periods, weeks that end on Saturday, and weekdays from Monday to Friday.
    let plain (frequency: Frequency) : Calendar =
        { Frequency = frequency
          WeekEnds = DayOfWeek.Saturday
          Phase = 0
          TradingDays = if frequency = Frequency.Weekdays then 0b0011111 else everyDay }

    /// The calendar in which a period starts on this day.
    let startingOn (weekEnds: DayOfWeek) (frequency: Frequency) (day: Day) : Calendar =
        { plain frequency with
            WeekEnds = weekEnds
            Phase = Frequency.months frequency |> Option.fold (fun _ months -> Day.month day % months) 0 }
