namespace StarTime

open System

/// One series of a factor model: the target or a predictor, and its weights on base periods, latest first.
type internal FactorSeries = { Name: string; Predictor: int option; Transform: Transform; Weights: float[] }

/// Lays a study's series on the periods of one base frequency, as a factor model takes them.
module internal FactorPanel =
    /// The fastest calendar of whole months that the series call for, or else the target's own.
    let baseOf (target: Regular) (predictors: Regular list) : Calendar =
        match Frequency.months target.Frequency with
        | None -> target.Calendar
        | Some months ->
            let isAlike (one: Regular) =
                one.Calendar.Phase % defaultArg (Frequency.months one.Frequency) 1 = 0

            let fastest =
                predictors
                |> List.map (fun one -> defaultArg (Frequency.months one.Frequency) 1)
                |> List.fold min months

            if
                fastest = months
                && predictors |> List.forall (fun one -> one.Calendar.Phase % months = target.Calendar.Phase)
            then
                target.Calendar
            elif fastest = 3 && List.forall isAlike (target :: predictors) && target.Calendar.Phase % 3 = 0 then
                Calendar.plain Frequency.Quarterly
            else
                Calendar.plain Frequency.Monthly

    /// A series slower than a weekly or daily base would need a state as long as its period.
    let fits (calendar: Calendar) (series: Regular) : bool =
        (Frequency.months calendar.Frequency).IsSome
        || not (Frequency.isFaster calendar.Frequency series.Frequency)

    /// A logarithm and a change over a year are not changes from one period to the next.
    let isChange (transform: Transform) : bool =
        match Transform.steps transform |> List.tryLast with
        | Some(Transform.Log | Transform.YearOnYear | Transform.YearOnYearDiff) -> false
        | _ -> true

    /// The change in a mean over k periods is the periods' changes weighted 1, 2, … k, … 2, 1 (Mariano and Murasawa,
    /// 2003). Anything else is a plain mean.
    let weights (calendar: Calendar) (ofChange: bool) (series: Regular) : float[] =
        let flat = Array.create (Blocks.perPeriod series.Calendar calendar) 1.0

        if ofChange then Core.Reshaping.ThroughSums(ReadOnlySpan flat, flat.Length) else flat

    /// A faster series enters as its mean over each base period that it has a value in, with the rest of the last one
    /// forecast. If it is a change, it is first summed over a base period.
    let private averaged (panel: Panel) (axis: Axis) (transform: Transform) (series: Regular) : float[] =
        let last = axis.Calendar.LastDay(Array.last series.Ends)

        let completed =
            Completion.fit panel panel.Study (series.Ends[series.First] - 1) last [ 0, series ]
            |> List.head
            |> Completion.series

        let span =
            if isChange transform && transform <> Transform.Level then
                Blocks.perPeriod axis.Calendar series.Calendar
            else
                1

        let summed = Regular.summedOver span (snd completed[0])

        Core.Reshaping.GroupMeans(
            summed.Values,
            summed.Ends |> Array.map (axis.Calendar.LastDay >> Axis.place axis),
            axis.Length
        )

    let values (panel: Panel) (axis: Axis) (own: FactorSeries) (series: Regular) : float[] =
        if Frequency.isFaster series.Frequency axis.Calendar.Frequency && series.First < series.Days.Length then
            averaged panel axis own.Transform series
        else
            Axis.values axis series

    /// A series with one more value, which is its forecast.
    let extended (panel: Panel) (series: Regular) : Regular =
        let slot = series.Days.Length
        let last = Regular.endOf series slot
        let group = (Completion.fit panel panel.Study (series.Ends[series.First] - 1) last [ 0, series ]).Head

        { series with
            Days = Array.append series.Days [| Regular.dayOf series slot |]
            Ends = Array.append series.Ends [| last |]
            Levels = Array.append series.Levels [| nan |]
            Values = Array.append series.Values [| Array.last group.Model.Filled[0] |] }

    /// The position of a faster series' latest value, if later data have added to that base period.
    let forming (axis: Axis) (earlier: Regular) (later: Regular) : int option =
        if Frequency.isFaster earlier.Frequency axis.Calendar.Frequency && earlier.Ends.Length > 0 then
            let last = Array.last earlier.Ends
            let ending = axis.Calendar.LastDay last

            Some(Axis.place axis ending)
            |> Option.filter (fun _ -> later.Ends |> Array.exists (fun day -> day > last && day <= ending))
        else
            None

    /// A series' mean in each season, over the periods that are not excluded. Zero without seasons.
    let seasonalMeans (seasons: int) (excluded: bool[]) (values: float[]) : float[] =
        if seasons = 1 then
            [| 0.0 |]
        else
            let groups = excluded |> Array.mapi (fun at isExcluded -> if isExcluded then -1 else at % seasons)

            Core.Reshaping.GroupMeans(values, groups, seasons)
            |> Array.map (fun mean -> if Double.IsNaN mean then 0.0 else mean)

    let inSeason (means: float[]) (at: int) : float = means[at % means.Length]

    /// With the seasonal means added, or for a sign of −1 taken away.
    let shifted (sign: float) (means: float[]) (values: float[]) : float[] =
        if means.Length = 1 then
            values
        else
            values |> Array.mapi (fun at value -> value + sign * inSeason means at)
