namespace StarTime

open System

type internal Regular =
    { Name: string
      File: string
      Frequency: Frequency
      Days: Day[]
      Ends: Day[]
      Levels: float[]
      Values: float[]
      First: int
      Gaps: Gaps }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Regular =
    let transformOf (variable: Variable) (series: TimeSeries) : Transform =
        match variable.Transform, series.Code with
        | Some transform, _ -> transform
        | None, Some code -> snd Variable.transforms[code - 1]
        | None, None -> Transform.Level

    let code (transform: Transform) : Core.TransformCode option =
        Variable.transforms
        |> List.tryFindIndex (fun (_, known) -> known = transform)
        |> Option.map (fun index -> enum<Core.TransformCode>(index + 1))

    let private hasGaps (series: TimeSeries) : bool =
        let mutable found = false

        for index in 1 .. series.Days.Length - 1 do
            found <- found || Periods.missingBetween series.Frequency series.Days[index - 1] series.Days[index] > 0

        found

    let private withSlotsForGaps (series: TimeSeries) : Day[] * float[] =
        let days = ResizeArray<Day> series.Days.Length
        let levels = ResizeArray<float> series.Days.Length

        for index in 0 .. series.Days.Length - 1 do
            if index > 0 then
                let previous = series.Days[index - 1]

                for ahead in 1 .. Periods.missingBetween series.Frequency previous series.Days[index] do
                    days.Add(Periods.shift series.Frequency ahead previous)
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
        let name = Variable.transformName transform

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

    let ofSeries (study: Study) (variable: Variable) (series: TimeSeries) : Regular =
        let gaps = defaultArg variable.Gaps study.Gaps
        let days, levels = if hasGaps series then withSlotsForGaps series else series.Days, series.Values
        let values = transformed variable series days (if gaps = Gaps.Fill then carriedForward levels else levels)

        { Name = series.Name
          File = series.File
          Frequency = series.Frequency
          Days = days
          Ends = days |> Array.map (Periods.lastDay study.WeekEnds series.Frequency)
          Levels = levels
          Values = values
          First = values |> Array.tryFindIndex Double.IsFinite |> Option.defaultValue values.Length
          Gaps = gaps }

    let mean (study: Study) (name: string) (variable: Variable) (through: Day) (members: Regular[]) : Regular =
        let dates = Collections.Generic.SortedDictionary<Day, Day>()

        for series in members do
            Array.iter2 (fun last day -> dates[last] <- day) series.Ends series.Days

        let ends = Seq.toArray dates.Keys

        let onEveryPeriod (series: Regular) =
            let values = Array.create ends.Length nan

            Array.iter2
                (fun last value -> values[Periods.countThrough ends last - 1] <- value)
                series.Ends
                series.Values

            values

        let days, means =
            Core.Moments.MeanAcross(Array.map onEveryPeriod members)
            |> Array.zip (Seq.toArray dates.Values)
            |> Array.truncate (Periods.countThrough ends through)
            |> Array.filter (snd >> Double.IsFinite)
            |> Array.unzip

        { Name = name
          File = members[0].File
          Frequency = members[0].Frequency
          Days = days
          Values = means
          Releases = [||]
          Code = None
          FormerNames = []
          IsFrequencyStated = false
          LastWeekday = None }
        |> ofSeries study variable

    let dayOf (series: Regular) (slot: int) : Day =
        let inside = Math.Clamp(slot, 0, series.Days.Length - 1)

        if slot = inside then
            series.Days[slot]
        else
            Periods.shift series.Frequency (slot - inside) series.Days[inside]

    let endOf (study: Study) (series: Regular) (slot: int) : Day =
        if slot >= 0 && slot < series.Ends.Length then
            series.Ends[slot]
        else
            Periods.lastDay study.WeekEnds series.Frequency (dayOf series slot)

    let slotHolding (study: Study) (series: Regular) (day: Day) : int =
        let number = Periods.ended study.WeekEnds series.Frequency
        let last = series.Ends.Length - 1

        if day > series.Ends[last] then last + number (day - 1) + 1 - number series.Ends[last]
        elif day < series.Ends[0] then number (day - 1) + 1 - number series.Ends[0]
        else Periods.countThrough series.Ends (day - 1)
