/// Finds the day on which an instant falls. Parquet, Feather and R files store times as instants in UTC.
module internal StarTime.Ingest.Clocks

open System
open System.Text.RegularExpressions
open NodaTime
open StarTime

/// A zone by its name, by its city alone, or as an offset such as +01:00.
let private zoneNamed (name: string) : DateTimeZone option =
    let offset = Regex.Match(name, "^(?:UTC|GMT)?([+-])(0[0-9]|1[0-4]):?([0-5][0-9])?$")
    let plain (text: string) = "/" + text.Replace("_", "").ToLowerInvariant()

    if offset.Success then
        let minutes = 60 * int offset.Groups[2].Value + int ("0" + offset.Groups[3].Value)
        Some(DateTimeZone.ForOffset(Offset.FromSeconds((if offset.Groups[1].Value = "-" then -60 else 60) * minutes)))
    else
        let zones = DateTimeZoneProviders.Tzdb

        [ (fun id -> id = name)
          (fun id -> (plain id).EndsWith(plain name, StringComparison.Ordinal))
          (fun id -> id.Contains '/' && (plain name).EndsWith(plain id, StringComparison.Ordinal)) ]
        |> List.tryPick (fun isMeant -> Seq.tryFind isMeant zones.Ids)
        |> Option.map (fun id -> zones[id])

let private inZone (file: string) (name: string) : DateTime -> DateTime =
    match (if name = "UTC" || name = "GMT" then Some DateTimeZone.Utc else zoneNamed name) with
    | Some zone ->
        fun instant ->
            let seconds =
                zone.GetUtcOffset(Instant.FromDateTimeUtc(DateTime.SpecifyKind(instant, DateTimeKind.Utc))).Seconds
            // Some programs round the odd offsets of the time before standard zones to minutes.
            instant.AddSeconds(float (if seconds % 60 = 0 then seconds else seconds + 30))
    | None ->
        Problem.inFile
            file
            $"the time zone {Wording.quote name} is unknown; set time_zone to one such as \"Europe/Paris\""

let private toMidnight (instant: DateTime) : DateTime = instant.AddHours 13.0

let private avoidWeekends (instants: DateTime[]) (clock: DateTime -> DateTime) : bool =
    instants
    |> Array.forall (fun instant -> not (Day.isWeekend (DateOnly.FromDateTime(clock instant)).DayNumber))

let private openMonths (instants: DateTime[]) (clock: DateTime -> DateTime) : bool =
    instants |> Array.forall (fun instant -> (clock instant).Day = 1)

/// New York closes at 20:00 or 21:00 UTC, and a zone's midnight moves only with summer time and reforms.
let private couldBeMidnights (instants: DateTime[]) : bool =
    let times = instants |> Array.map _.TimeOfDay |> Array.distinct
    times.Length <= 4 && not (times |> Array.forall (fun time -> time.Hours = 20 || time.Hours = 21))

let private decision (file: string) (instants: DateTime[]) (clock: DateTime -> DateTime) : string =
    let first = instants |> Array.find (fun instant -> instant.Hour >= 11)
    let written = first.ToString("yyyy-MM-dd HH:mm", Globalization.CultureInfo.InvariantCulture)

    $"{file}: the times have no zone, and {written} UTC was taken for "
    + $"{Day.iso (DateOnly.FromDateTime(clock first)).DayNumber}; set time_zone, such as \"Europe/Paris\", to settle it"

/// For instants that were dated in UTC: warns if they look like the midnights of a zone to the east.
let warnOfMidnights (reading: Reading) (file: string) (instants: DateTime[]) : unit =
    let isMidnightSomewhere (instant: DateTime) =
        (instant.Hour >= 11 || instant.Hour = 0) && instant.TimeOfDay.TotalMinutes % 15.0 = 0.0

    let suitUtc () =
        openMonths instants id || avoidWeekends instants id && not (avoidWeekends instants toMidnight)

    if
        Array.forall isMidnightSomewhere instants
        && instants |> Array.exists (fun instant -> instant.Hour >= 11)
        && (openMonths instants toMidnight
            || avoidWeekends instants toMidnight && not (avoidWeekends instants id)
            || couldBeMidnights instants && not (suitUtc ()))
    then
        reading.Warn(decision file instants id)

/// Instants with no zone are either midnights somewhere, or times of day whose date is that in UTC.
let private guessed
    (reading: Reading)
    (file: string)
    (areUsuallyMidnights: bool)
    (instants: DateTime[])
    : DateTime -> DateTime =
    let avoidsWeekends = avoidWeekends instants

    let decide (tell: string -> unit) (areMidnights: bool) =
        let clock = if areMidnights then toMidnight else id
        tell (decision file instants clock)
        clock

    if instants |> Array.forall (fun instant -> instant.Hour < 11) then
        id
    elif openMonths instants toMidnight then
        decide reading.Note true
    elif avoidsWeekends toMidnight <> avoidsWeekends id then
        decide reading.Note (avoidsWeekends toMidnight)
    else
        decide reading.Warn (areUsuallyMidnights && couldBeMidnights instants)

/// The clock time of a column's instants: in the source's `time_zone`, or else in the zone that the file gives.
let ofColumn
    (reading: Reading)
    (file: string)
    (zone: string option)
    (areUsuallyMidnights: bool)
    (instants: DateTime seq)
    : DateTime -> DateTime =
    match reading.Source.TimeZone |> Option.orElse zone |> Option.filter ((<>) "") with
    | Some name -> inZone file name
    | None -> guessed reading file areUsuallyMidnights (instants |> Seq.truncate 2000 |> Array.ofSeq)

/// The instant of a day and a second on a clock with an offset such as +01:00 or Z.
let atOffset (day: Day) (second: float) (offset: string) : DateTime =
    let digits = offset.Replace(":", "")

    let minutes =
        if Char.IsLetter digits[0] then
            0
        else
            int (digits[0..2]) * 60 + int (digits[0..0] + digits[3..4])

    (Day.toDate day).ToDateTime(TimeOnly.MinValue).AddSeconds(second - 60.0 * float minutes)

/// The instant that is so many parts of a second after 1970.
let sinceEpoch (perSecond: int64) (count: int64) : DateTime =
    let ticks = Int128.op_Implicit count * Int128.op_Implicit TimeSpan.TicksPerSecond / Int128.op_Implicit perSecond
    DateTime.UnixEpoch.AddTicks(Int64.CreateChecked ticks)
