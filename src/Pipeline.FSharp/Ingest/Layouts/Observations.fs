/// Puts the dated values of one series in order, and finds its frequency.
module internal StarTime.Ingest.Observations

open System
open System.Globalization
open StarTime

/// One series as a table gave it: in any order, perhaps with repeats, and NaN where a value is missing.
[<NoEquality; NoComparison>]
type Observations =
    {
        Name: string
        File: string
        Days: Day[]
        Values: float[]
        /// The line of each observation.
        Line: int -> int
        /// The length of what each date names: `Daily` for plain dates.
        Label: Frequency
        /// What the labels or the table's other dates suggest, for a series too short to tell.
        Fallback: Frequency option
        Code: int option
        /// Is told of two values for one period, with the line of the later, so that all are refused together.
        Clash: int -> string -> unit
    }

/// The frequency of these rising dates, unless the source declares one.
let private frequencyOf (reading: Reading) (given: Observations) (days: Day[]) : Frequency =
    match reading.Source.Frequency, given.Fallback with
    | _, Some Frequency.Undated -> Frequency.Undated
    | Some declared, _ -> declared
    | None, _ ->
        match Spacing.infer days, given.Fallback with
        | Some inferred, _ -> inferred
        | None, Some fallback when days.Length < 2 -> fallback
        | None, _ ->
            let isMonth = days.Length = 1 && Spacing.dayOf Frequency.Monthly days[0] = days[0]
            let guess = if isMonth then Frequency.Monthly else Frequency.Daily

            reading.Note(
                $"{given.File}: the dates of {given.Name} show no frequency, "
                + $"so it is taken as {Frequency.name guess}; set frequency to change that"
            )

            guess

/// A series with no values yet, and the day that stands for each date's period.
let calendarOf (reading: Reading) (given: Observations) (days: Day[]) : TimeSeries * (Day -> Day) =
    let frequency = frequencyOf reading given days
    let yearEnds = Fiscal.yearEnd reading given.File given.Label given.Fallback frequency days
    let isLabelled = frequency = given.Label && not frequency.IsDaily

    { TimeSeries.create given.Name given.File frequency [||] [||] with
        Code = given.Code
        IsFrequencyStated = reading.Source.Frequency.IsSome || isLabelled
        LastWeekday = if isLabelled && frequency.IsWeekly then Some DayOfWeek.Sunday else None },
    Fiscal.firstDay yearEnds frequency

/// Of two different values for one period, the position of the one that counts. Without the source's `duplicates`
/// that is a clash.
let settle
    (reading: Reading)
    (given: Observations)
    (frequency: Frequency)
    (one: int)
    (other: int)
    (detail: string)
    : int =
    let first, second = min one other, max one other

    let shown (index: int) =
        given.Values[index].ToString("R", CultureInfo.InvariantCulture)

    let period =
        if given.Days[first] = given.Days[second] then
            Day.iso given.Days[first]
        else
            ($"one {Frequency.name frequency} period ({Day.iso given.Days[first]} and {Day.iso given.Days[second]}; "
             + "set frequency if that is wrong)")

    match reading.Source.Duplicates with
    | Some keep ->
        let word = if keep.IsFirst then "first" else "last"
        reading.Note $"{given.File}: where a period of {given.Name} has several values, the {word} in the file counts"
    | None ->
        ($"{given.Name} has two values for {period}{detail}: "
         + $"{shown first} on line {given.Line first} and {shown second} on line {given.Line second}")
        |> given.Clash(given.Line second)

    if reading.Source.Duplicates = Some Keep.Last then second else first

/// The positions of the values that are not missing, by date.
let private present (given: Observations) : int[] =
    let found = ResizeArray<int> given.Values.Length
    let mutable rising = true

    for index in 0 .. given.Values.Length - 1 do
        if not (Double.IsNaN given.Values[index]) then
            rising <- rising && (found.Count = 0 || given.Days[found[found.Count - 1]] <= given.Days[index])
            found.Add index

    let order = found.ToArray()

    if not rising then
        Array.Sort<int, int>(order |> Array.map (fun index -> given.Days[index]), order)

    order

/// From the values at these positions. None when there are none.
let private ofPresent (reading: Reading) (given: Observations) (order: int[]) : TimeSeries option =
    match order with
    | [||] -> None
    | _ ->
        let series, dayOf =
            calendarOf reading given (order |> Array.map (fun index -> given.Days[index]) |> Spacing.distinct)

        let frequency = series.Frequency
        let days = ResizeArray<Day> order.Length
        let values = ResizeArray<float> order.Length
        let mutable previous = -1
        let mutable repeats = 0
        let mutable previousSlot = Int32.MinValue

        for index in order do
            let day = dayOf given.Days[index]
            let slot = Spacing.slot frequency day

            if slot <> previousSlot then
                days.Add day
                values.Add given.Values[index]
                previous <- index
                previousSlot <- slot
            elif given.Values[index] <> given.Values[previous] then
                previous <- settle reading given frequency previous index ""
                values[values.Count - 1] <- given.Values[previous]
            else
                repeats <- repeats + 1
                previous <- (if reading.Source.Duplicates = Some Keep.Last then max else min) previous index

        if repeats > 0 then
            reading.Note $"{given.File}: {given.Name} has {repeats} repeated values, which count once"

        Some { series with Days = days.ToArray(); Values = values.ToArray() }

/// The first position of each run of values and of each run of missing ones.
let private runs (values: float[]) : int list =
    let mutable found = []
    let mutable isMissing = true

    for index in 0 .. values.Length - 1 do
        if Double.IsNaN values[index] <> isMissing then
            isMissing <- not isMissing
            found <- index :: found

    found

/// Where a series' values are in its column.
type private Order =
    | Run of first: int * length: int
    | Scattered of places: int[]

/// Makes series of columns that have the same dates, or None where every value is missing. Columns with values in
/// the same rows have the same calendar, which is worked out once.
let toSeries (reading: Reading) : Observations -> TimeSeries option =
    let known = Collections.Generic.Dictionary<int list, Order * TimeSeries>(HashIdentity.Structural)

    fun given ->
        let pattern = runs given.Values

        match known.TryGetValue pattern with
        | true, (order, alike) ->
            let values =
                match order with
                | Run(_, length) when length = given.Values.Length -> given.Values
                | Run(first, length) -> Array.sub given.Values first length
                | Scattered places -> Array.map (Array.get given.Values) places

            Some { alike with Name = given.Name; Code = given.Code; Values = values }
        | _ ->
            let order, isRemarked = present given, ref false

            let note (text: string) =
                isRemarked.Value <- true
                reading.Note text

            let found = ofPresent { reading with Note = note } given order

            if not isRemarked.Value && found |> Option.exists (fun series -> series.Days.Length = order.Length) then
                let isRun =
                    ReadOnlySpan(order).SequenceEqual(ReadOnlySpan [| order[0] .. order[0] + order.Length - 1 |])

                known[pattern] <- ((if isRun then Run(order[0], order.Length) else Scattered order), found.Value)

            found
