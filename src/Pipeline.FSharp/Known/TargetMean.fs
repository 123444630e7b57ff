/// The mean across targets, as a series of its own.
module internal StarTime.TargetMean

open System

/// The last day that every target has reached, but for those so far behind that they have left the panel.
/// A mean of the early ones alone would not be the series that a model was trained on.
let reachedByAll (targets: Regular[]) : Day =
    let calendar = targets[0].Calendar
    let patience = if Frequency.isDaily calendar.Frequency then 10 else min 4 calendar.PerYear
    let ends = targets |> Array.choose (_.Ends >> Array.tryLast)
    let newest = Array.fold max 0 ends

    ends
    |> Array.filter (fun last -> calendar.Ended newest - calendar.Ended last <= patience)
    |> Array.fold min newest

/// The first day from which the mean is that of whole series, although these were cut before `since`.
let sharedFrom (since: Day) (members: Regular[]) : Day =
    members
    |> Array.filter (fun series -> series.Days.Length > 0 && series.Days[0] < since)
    |> Array.map (fun series ->
        Array.tryItem series.First series.Ends |> Option.defaultValue (Array.last series.Ends + 1))
    |> Array.fold max since

/// The mean, period by period from one day to another, of those series that have a value. They have one frequency.
let create (study: Study) (predictor: Predictor) (from: Day) (through: Day) (members: Regular[]) : Regular =
    let dates = Collections.Generic.SortedDictionary<Day, Day>()

    // Most targets have the dates of the next, which then need not be gathered.
    let repeats (index: int) =
        index + 1 < members.Length
        && ReadOnlySpan(members[index].Ends).SequenceEqual(ReadOnlySpan members[index + 1].Ends)

    for index, series in Array.indexed members do
        if not (repeats index) then
            Array.iter2 (fun last day -> dates[last] <- day) series.Ends series.Days

    let ends = Seq.toArray dates.Keys

    let onEveryPeriod (series: Regular) =
        let values = Array.create ends.Length nan
        let mutable place = 0

        for slot in 0 .. series.Ends.Length - 1 do
            while ends[place] < series.Ends[slot] do
                place <- place + 1

            // Only a later value shows that a target had a gap and had not left, so one that was filled does not count.
            if ends[place] >= from && (members.Length = 1 || not (Double.IsNaN series.Levels[slot])) then
                values[place] <- series.Values[slot]

        values

    let days, means =
        Core.Moments.MeanAcross(Array.map onEveryPeriod members)
        |> Array.zip (Seq.toArray dates.Values)
        |> Array.truncate (Periods.countThrough ends through)
        |> Array.filter (snd >> Double.IsFinite)
        |> Array.unzip

    // Markets with different weekends trade, between them, on all their days.
    let calendar =
        members
        |> Array.map _.Calendar
        |> Array.reduce (fun all own -> { all with TradingDays = all.TradingDays ||| own.TradingDays })

    let inherited = study.Target.Value.Gaps |> Option.filter (fun gaps -> gaps.IsClosed || gaps.IsFill)

    TimeSeries.create predictor.Name members[0].File calendar.Frequency days means
    |> Transformation.apply
        study
        { predictor.Variable with
            Gaps = predictor.Variable.Gaps |> Option.orElse inherited }
        calendar
