namespace StarTime

open System

/// What a target's forecasts are scored against, and when each outcome came out.
[<Sealed>]
type internal Actuals(archive: Archive, target: int) =
    let study, input = archive.Panel.Study, archive.Panel.Targets[target]
    let publication = archive.Publication input
    let hasVintages = publication.FirstVintage.IsSome

    let transformed (calendar: Calendar, series: TimeSeries) : Regular =
        Transformation.apply study input.Variable calendar series

    let latest = lazy (transformed (publication.Latest publication.Series.Days.Length))

    /// The mean of so many periods up to one, if that one is published.
    let outcome (span: int) (period: Day) (series: Regular) : float =
        let slot = Periods.countThrough series.Days period - 1

        if slot + 1 >= span && series.Days[slot] = period && not (Double.IsNaN series.Levels[slot]) then
            Array.average series.Values[slot - span + 1 .. slot]
        else
            nan

    let outcomeOn (span: int) (period: Day) (day: Day) : float =
        outcome span period (if hasVintages then transformed (publication.On(day, Int32.MaxValue)) else latest.Value)

    /// Every period that was ever published. Its values only say whether a period has an outcome.
    member val Periods: Lazy<Regular> =
        if hasVintages then
            lazy (transformed (latest.Value.Calendar, publication.Ever))
        else
            latest

    /// The first day on which a period had an outcome, and that outcome. Only this can shape a later forecast.
    member _.First(period: Day) : Day * float =
        publication.DaysFrom period
        |> Seq.map (fun day -> day, outcomeOn 1 period day)
        |> Seq.tryFind (snd >> Double.IsFinite)
        |> Option.defaultValue (Int32.MaxValue, nan)

    /// The latest outcome of a period: for one that was withdrawn, the last that it had.
    member _.Latest(period: Day) : float =
        match outcome 1 period latest.Value with
        | value when Double.IsFinite value -> value
        | _ ->
            publication.DaysFrom period
            |> Seq.rev
            |> Seq.map (outcomeOn 1 period)
            |> Seq.tryFind Double.IsFinite
            |> Option.defaultValue nan

    /// The outcome in the release that the backtest asks for, transformed inside that vintage, or else `latest`.
    member _.Scored(actual: Actual, period: Day, span: int, latest: float) : float =
        match actual with
        | Actual.Release number when hasVintages ->
            publication.ReleaseDay(period, number)
            |> Option.map (outcomeOn span period)
            |> Option.filter Double.IsFinite
            |> Option.defaultValue latest
        | _ -> latest
