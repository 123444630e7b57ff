/// From a series as it was read to one with a slot for every period, transformed.
module internal StarTime.Transformation

open System

/// The variable's transform, or else the file's own code, or else none.
let transformOf (variable: Variable) (series: TimeSeries) : Transform =
    match variable.Transform, series.Code with
    | Some transform, _ -> transform
    | None, Some code -> snd Transform.names[code - 1]
    | None, None -> Transform.Level

/// None for a script's own function.
let code (transform: Transform) : Core.TransformCode option =
    Transform.names
    |> List.tryFindIndex (fun (_, known) -> known = transform)
    |> Option.map (fun index -> enum<Core.TransformCode>(index + 1))

let private withSlotsForGaps (calendar: Calendar) (series: TimeSeries) : Day[] * float[] =
    let missingBefore (index: int) =
        calendar.MissingBetween(series.Days[index - 1], series.Days[index])

    let mutable missing = 0

    for index in 1 .. series.Days.Length - 1 do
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

let private carriedForward (levels: float[]) : float[] =
    let filled = Array.copy levels

    for slot in 1 .. filled.Length - 1 do
        if Double.IsNaN filled[slot] then
            filled[slot] <- filled[slot - 1]

    filled

let private applyOwn
    (own: Own<Deedle.Series<DateTime, float> -> Deedle.Series<DateTime, float>>)
    (days: Day[])
    (levels: float[])
    : float[] =
    let keys = days |> Array.map (fun day -> (Day.toDate day).ToDateTime TimeOnly.MinValue)
    let result = Own.guard "transform" own (fun apply -> apply (Deedle.Series<DateTime, float>(keys, levels)))

    keys
    |> Array.map (fun key ->
        let found = result.TryGet key
        if found.HasValue then found.Value else nan)

let private transformed (variable: Variable) (series: TimeSeries) (days: Day[]) (levels: float[]) : float[] =
    let transform = transformOf variable series
    let name = Transform.name transform

    let refuse (slot: int) (cause: string) =
        let value = levels[slot].ToString Globalization.CultureInfo.InvariantCulture
        let place = Day.label series.Frequency days[slot]
        let date = if Frequency.months series.Frequency = None then "" else $" ({Day.iso days[slot]})"
        Problem.inFile series.File $"{series.Name} is {value} at {place}{date}, {cause}"

    let values =
        match transform, code transform with
        | Transform.Own own, _ ->
            Core.Transforms.Apply(Core.TransformCode.Level, applyOwn own days levels, variable.Scale)
        | _, known ->
            match Core.Transforms.FirstInvalid(known.Value, levels) with
            | -1 -> Core.Transforms.Apply(known.Value, levels, variable.Scale)
            | slot when transform = Transform.DGrowth -> refuse slot "so it has no growth rate for \"dgrowth\""
            | slot -> refuse slot $"which has no logarithm for \"{name}\"; choose another transform"

    // Larger values would overflow when squared and summed.
    match values |> Array.tryFindIndex (fun value -> abs value > 1e140) with
    | Some slot -> refuse slot $"which is too large to fit under \"{name}\"; rescale it"
    | None -> values

/// Refuses a value that the transform cannot take, naming its series and date.
let apply (study: Study) (variable: Variable) (calendar: Calendar) (series: TimeSeries) : Regular =
    let gaps = defaultArg variable.Gaps study.Gaps
    let days, levels = withSlotsForGaps calendar series
    let values = transformed variable series days (if gaps = Gaps.Fill then carriedForward levels else levels)

    { Name = series.Name
      File = series.File
      Calendar = calendar
      Days = days
      Ends = days |> Array.map calendar.LastDay
      Levels = levels
      Values = values
      First = values |> Array.tryFindIndex Double.IsFinite |> Option.defaultValue values.Length
      Gaps = gaps
      DueThrough = Int32.MaxValue }
