/// What a date cell names: a day, or a period.
module internal StarTime.Ingest.Stamps

open System
open System.Globalization
open StarTime

/// The first day of what a cell names, and how long that is: `Daily` for a plain date.
[<Struct>]
type Stamp = { Day: Day; Period: Frequency }

let date (year: int) (month: int) (day: int) : Stamp voption =
    if
        year >= 1
        && year <= 9999
        && month >= 1
        && month <= 12
        && day >= 1
        && day <= DateTime.DaysInMonth(year, month)
    then
        ValueSome { Day = DateOnly(year, month, day).DayNumber; Period = Frequency.Daily }
    else
        ValueNone

let period (frequency: Frequency) (year: int) (number: int) : Stamp voption =
    match Frequency.months frequency with
    | _ when year < 1000 || year > 2999 || number < 1 -> ValueNone
    | Some months ->
        date year ((number - 1) * months + 1) 1
        |> ValueOption.map (fun first -> { first with Period = frequency })
    | None when number <= ISOWeek.GetWeeksInYear year ->
        let monday = DateOnly.FromDateTime(ISOWeek.ToDateTime(year, number, DayOfWeek.Monday))
        ValueSome { Day = monday.DayNumber; Period = frequency }
    | None -> ValueNone
