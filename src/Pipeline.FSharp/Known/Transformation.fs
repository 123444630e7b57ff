/// From a series as it was read to one with a slot for every period, transformed.
module internal StarTime.Transformation

open System

/// The variable's transform, or else the file's own code, or else none.
let transformOf (variable: Variable) (series: TimeSeries) : Transform =
    match variable.Transform, series.Code with
    | Some transform, _ -> transform
    | None, Some code -> snd Transform.names[code - 1]
    | None, None -> Transform.Level

let private withSlotsForGaps (calendar: Calendar) (series: TimeSeries) : Day[] * float[] =
    let missingBefore (index: int) =
        calendar.MissingBetween(series.Days[index - 1], series.Days[index])

    let mutable missing = 0

    // The calendar is slow to ask, and a step of up to so many days passes over no period.
    let longest =
        match Frequency.months calendar.Frequency with
        | Some months -> 31 * months
        | None -> if calendar.Frequency.IsUndated then 1 else 10

    for index in 1 .. series.Days.Length - 1 do
        if series.Days[index] - series.Days[index - 1] > longest then
            missing <- missing + missingBefore index

    if missing = 0 then
        series.Days, series.Values
    else
        let days, levels = ResizeArray [ series.Days[0] ], ResizeArray [ series.Values[0] ]

        for index in 1 .. series.Days.Length - 1 do
            for ahead in 1 .. missingBefore index do
                days.Add(calendar.Shift(ahead, series.Days[index - 1]))
                levels.Add nan

            days.Add series.Days[index]
            levels.Add series.Values[index]

        days.ToArray(), levels.ToArray()

let private lastDays (calendar: Calendar) (days: Day[]) : Day[] =
    if Frequency.isDaily calendar.Frequency then days else days |> Array.map calendar.LastDay

let private carriedForward (levels: float[]) : float[] =
    let filled = Array.copy levels

    for slot in 1 .. filled.Length - 1 do
        if Double.IsNaN filled[slot] then
            filled[slot] <- filled[slot - 1]

    filled

let private refuse (series: TimeSeries) (day: Day) (value: float) (cause: string) : 'T =
    let date = if Frequency.months series.Frequency = None then "" else $" ({Day.iso day})"
    let shown = value.ToString Globalization.CultureInfo.InvariantCulture
    Problem.inFile series.File $"{series.Name} is {shown} at {Day.label series.Frequency day}{date}, {cause}"

/// The transformed values, and the slots whose value some step could not take.
let private transformed
    (variable: Variable)
    (gaps: Gaps)
    (calendar: Calendar)
    (series: TimeSeries)
    (days: Day[])
    (levels: float[])
    : float[] * int[] =
    let transform, invalid = transformOf variable series, ResizeArray<int>()
    let filled (values: float[]) = if gaps = Gaps.Fill then carriedForward values else values

    let take (values: float[]) (step: Transform) =
        let before = invalid.Count

        for slot in 0 .. values.Length - 1 do
            // Every step takes a positive value.
            match
                if values[slot] > 0.0 then
                    None
                else
                    TransformSteps.objection step (slot = values.Length - 1) values[slot]
            with
            | None -> ()
            | Some _ when variable.InvalidIsMissing = Some true -> invalid.Add slot
            | Some cause ->
                $"{cause} for \"{Transform.name step}\"; choose another transform, or set invalid = \"missing\" to make it a gap"
                |> refuse series days[slot] values[slot]

        let taken = if invalid.Count = before then values else Array.copy values

        for index in before .. invalid.Count - 1 do
            taken[invalid[index]] <- nan

        TransformSteps.apply calendar days step (filled taken)

    let unscaled: float[] = List.fold take (filled levels) (Transform.steps transform)
    let values = Core.Transforms.Apply(Core.TransformCode.Level, unscaled, variable.Scale)

    // Larger values would overflow when squared and summed.
    match values |> Array.tryFindIndex (fun value -> abs value > 1e140) with
    | Some slot ->
        refuse
            series
            days[slot]
            levels[slot]
            $"which is too large to fit under \"{Transform.name transform}\"; rescale it"
    | None ->
        values,
        invalid
        |> Seq.filter (fun slot -> Double.IsFinite levels[slot])
        |> Seq.distinct
        |> Seq.sort
        |> Seq.toArray

/// Refuses a value that the transform cannot take, naming its series and date, unless the variable makes it a gap.
let rec apply (study: Study) (variable: Variable) (calendar: Calendar) (series: TimeSeries) : Regular =
    let gaps = defaultArg variable.Gaps study.Gaps
    let isClosed = gaps = Gaps.Closed && Frequency.isDaily calendar.Frequency
    let days, levels = if isClosed then series.Days, series.Values else withSlotsForGaps calendar series
    let values, invalid = transformed variable gaps calendar series days levels
    let invalidDays = Array.map (Array.get days) invalid

    if isClosed && invalid.Length > 0 then
        let kept, valid =
            Array.zip days levels
            |> Array.filter (fun (day, _) -> Array.BinarySearch(invalidDays, day) < 0)
            |> Array.unzip

        { apply study variable calendar { series with Days = kept; Values = valid } with
            Invalid = invalidDays }
    else
        { Name = series.Name
          File = series.File
          Calendar = calendar
          Days = days
          Ends = lastDays calendar days
          Levels = invalid |> Array.fold (fun known slot -> Array.updateAt slot nan known) levels
          Values = values
          First = values |> Array.tryFindIndex Double.IsFinite |> Option.defaultValue values.Length
          Gaps =
            match gaps with
            // Whoever makes invalid values gaps has said that those gaps are no error.
            | Gaps.Error
            | Gaps.Closed when invalid.Length > 0 && days.Length = series.Days.Length -> Gaps.Drop
            | Gaps.Closed -> Gaps.Error
            | _ -> gaps
          Invalid = invalidDays
          DueThrough = Int32.MaxValue }
