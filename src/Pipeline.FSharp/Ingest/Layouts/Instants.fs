/// Dates that are written as instants or as counts of days, whose day depends on a zone or on a program.
module internal StarTime.Ingest.Instants

open System
open StarTime
open StarTime.Ingest.Dates
open StarTime.Ingest.Stamps

/// The instant of a Unix time, or of a time with an offset from UTC, and whether it was written in UTC.
let private instantOf (text: string) (stamp: Stamp) : (DateTime * bool) option =
    match unixSeconds (Numbers.read '.' (text.AsSpan())) with
    | ValueSome seconds when Dates.read Serial 0 text = ValueSome stamp ->
        Some(DateTime.UnixEpoch.AddSeconds seconds, true)
    // The first and last days of the calendar are placeholders, which no zone can move.
    | _ when text.Contains ':' && stamp.Day > 7 && stamp.Day < DateOnly.MaxValue.DayNumber - 7 ->
        match PriceRows.splitTime text with
        | Some(_, second, offset) when offset <> "" ->
            Some(Clocks.atOffset stamp.Day second offset, not (offset.AsSpan().ContainsAnyInRange('1', '9')))
        | _ -> None
    | _ -> None

/// An instant falls on its day in the source's `time_zone`.
let inTimeZone (reading: Reading) (file: string) (text: int -> string) (stamps: Stamp[]) : Stamp[] =
    let clock = lazy (Clocks.ofColumn reading file None false [])

    let local (index: int) (stamp: Stamp) =
        match instantOf (text index) stamp with
        | Some(instant, _) -> { stamp with Day = DateOnly.FromDateTime(clock.Value instant).DayNumber }
        | None -> stamp

    if reading.Source.TimeZone.IsSome then Array.mapi local stamps else stamps

/// Warns of numbers and times that another program, or another zone, would mean differently.
let warnOfOtherDays (reading: Reading) (file: string) (text: int -> string) (stamps: Stamp[]) : unit =
    let count (index: int) = Numbers.read '.' ((text index).AsSpan())
    let some () = Array.init (min stamps.Length 2000) id

    if reading.Source.TimeZone.IsNone && (instantOf (text 0) stamps[0]).IsSome then
        let instants = some () |> Array.choose (fun index -> instantOf (text index) stamps[index])

        if Array.forall snd instants then
            Clocks.warnOfMidnights reading file (Array.map fst instants)

    // Excel's day 30000 is in 1982, and that of SAS in 2042.
    let isEarlyCount (index: int) =
        count index < 30000.0 && Dates.read Serial 0 (text index) = ValueSome stamps[index]

    if
        reading.Source.DateFormat.IsNone
        && count 0 > 0.0
        && Seq.forall isEarlyCount (seq { 0 .. stamps.Length - 1 })
    then
        let dayOf (year: int) (index: int) = DateOnly(year, 1, 1).DayNumber + int (count index)

        let oddities (_: string, year: int) =
            let days = Array.map (dayOf year) (some ())
            Array.exists (fun day -> Spacing.dayOf Frequency.Monthly day <> day) days, Array.exists Day.isWeekend days

        let others =
            [ for format, year in List.sortBy oddities [ "\"sas\" or \"stata\"", 1960; "\"r\"", 1970 ] ->
                  $"date_format = {format} if it is {Day.iso (dayOf year 0)}" ]
            |> String.concat ", "

        reading.Warn
            $"{file}: took {text 0} for {Day.iso stamps[0].Day}, as Excel counts days; set {others}, or else date_format = \"excel\""
