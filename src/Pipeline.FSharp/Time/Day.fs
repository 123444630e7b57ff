namespace StarTime

open System
open System.Globalization

/// A day as `DateOnly.DayNumber`, or the row number (from 1) of an undated series.
type internal Day = int

/// Days from one date to another, both included.
type internal DateRange = { First: DateOnly; Last: DateOnly }

module internal Day =
    let ofDate (date: DateOnly) : Day = date.DayNumber

    let toDate (day: Day) : DateOnly =
        if day < 0 || day > DateOnly.MaxValue.DayNumber then
            Problem.refuse "a date falls outside the years 1 to 9999"

        DateOnly.FromDayNumber day

    let weekday (day: Day) : DayOfWeek = enum<DayOfWeek>((day + 1) % 7)

    let isWeekend (day: Day) : bool =
        weekday day = DayOfWeek.Saturday || weekday day = DayOfWeek.Sunday

    /// The first such weekday on or after the day.
    let onOrAfter (wanted: DayOfWeek) (day: Day) : Day = day + (int wanted - int (weekday day) + 7) % 7

    // The calendar repeats every 400 years, which lets a lag or a horizon reach past the years that .NET knows.
    [<Literal>]
    let private CycleDays = 146_097

    [<Literal>]
    let private CycleMonths = 4800

    let inline private cycles (count: int) (length: int) : int =
        (if count < 0 then count - length + 1 else count) / length

    // Counted from March, a leap day is the last of its year, and five months have 153 days.
    [<Literal>]
    let private MarchToJanuary = 306

    /// Months since January of year 0.
    let month (day: Day) : int =
        let whole = cycles (day + MarchToJanuary) CycleDays
        let within = uint (day + MarchToJanuary - whole * CycleDays)
        let century = (4u * within + 3u) / 146_097u
        let quarterDays = ((4u * within + 3u) % 146_097u) ||| 3u

        whole * CycleMonths
        + int ((100u * century + quarterDays / 1461u) * 12u + (quarterDays % 1461u / 4u * 5u + 2u) / 153u)
        + 2

    let firstOfMonth (month: int) : Day =
        let whole = cycles (month - 2) CycleMonths
        let within = uint (month - 2 - whole * CycleMonths)
        let year = within / 12u

        whole * CycleDays + int (365u * year + year / 4u - year / 100u + (153u * (within % 12u) + 2u) / 5u)
        - MarchToJanuary

    let iso (day: Day) : string = (toDate day).ToString("O", CultureInfo.InvariantCulture)

    /// An ISO date, or the row number of an undated series.
    let text (frequency: Frequency) (day: Day) : string =
        if frequency = Frequency.Undated then string day else iso day

    /// The period as people name it: 2016Q2, 2016-05, 2016-05-27. A fiscal one is named by its months.
    let label (frequency: Frequency) (day: Day) : string =
        let months = Frequency.months frequency |> Option.defaultValue 1

        match frequency with
        | Frequency.Undated -> $"row {day}"
        | _ when months > 1 && month day % months <> 0 && day = firstOfMonth (month day) ->
            (iso day).Substring(0, 7) + "/" + (iso (firstOfMonth (month day + months - 1))).Substring(0, 7)
        | Frequency.Monthly -> (iso day).Substring(0, 7)
        | Frequency.Quarterly -> $"{month day / 12}Q{month day % 12 / 3 + 1}"
        | Frequency.Semiannual -> $"{month day / 12}H{month day % 12 / 6 + 1}"
        | Frequency.Annual -> string (month day / 12)
        | _ -> iso day
