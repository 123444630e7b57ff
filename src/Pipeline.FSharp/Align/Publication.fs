/// When each value became known: from its vintage, or else some days after its period.
module internal StarTime.Publication

open System

let private firstVintage (series: TimeSeries) : Day option =
    if series.Releases.Length = 0 then
        None
    else
        Some(series.Releases |> Seq.map _.From |> Seq.min)

let private periodEnd (panel: Panel) (series: TimeSeries) (day: Day) : Day =
    Periods.lastDay panel.Study.WeekEnds series.Frequency day

let private vintage (series: TimeSeries) (day: Day) : TimeSeries =
    let valid = series.Releases |> Array.filter (fun release -> release.From <= day && day <= release.Until)

    { series with
        Days = valid |> Array.map _.Day
        Values = valid |> Array.map _.Value
        Releases = [||] }

let private firstOnes (count: int) (series: TimeSeries) : TimeSeries =
    { series with
        Days = series.Days[.. count - 1]
        Values = series.Values[.. count - 1] }

/// How far a series lags its first vintage, or without one the end of the newest period in its file.
let inferredDelay (panel: Panel) (series: TimeSeries) : int =
    match firstVintage series with
    | Some first -> first - periodEnd panel series (Array.last (vintage series first).Days)
    | None ->
        let newest =
            panel.Dataset.Series
            |> Seq.filter (fun other -> other.File = series.File && other.Days.Length > 0)
            |> Seq.map (fun other -> periodEnd panel other (Array.last other.Days))
            |> Seq.max

        newest - periodEnd panel series (Array.last series.Days)

/// The series as it stood at the end of any day.
let history (panel: Panel) (input: Input) : Day -> TimeSeries =
    let series = input.Series
    let delay = input.Variable.Delay |> Option.defaultWith (fun () -> inferredDelay panel series)
    let first = firstVintage series
    let earliest = first |> Option.map (vintage series) |> Option.defaultValue series
    let revealed = earliest.Days |> Array.map (fun day -> periodEnd panel series day + delay)

    fun day ->
        match first with
        | Some from when day >= from -> { vintage series day with File = series.File + " as of " + Day.iso day }
        | _ -> firstOnes (Periods.countThrough revealed day) earliest

/// Without the periods from a day on.
let before (day: Day) (series: TimeSeries) : TimeSeries =
    firstOnes (Periods.countThrough series.Days (day - 1)) series

/// The day of a period's nth release, changed or not, or of its last if it had fewer. None if it has no vintage.
let releaseDay (series: TimeSeries) (number: int) : Day -> Day option =
    let vintages = series.Releases |> Array.map _.From |> Array.distinct |> Array.sort
    let periods = series.Releases |> Array.map _.Day

    let rec dayOf (index: int) (later: int) =
        let release = series.Releases[index]

        if later > release.Repeats && Array.tryItem (index + 1) periods = Some release.Day then
            dayOf (index + 1) (later - release.Repeats - 1)
        else
            let place = Periods.countThrough vintages release.From + min later release.Repeats
            vintages[min place (Periods.countThrough vintages release.Until) - 1]

    fun period ->
        let first = Periods.countThrough periods (period - 1)
        if Array.tryItem first periods = Some period then Some(dayOf first (number - 1)) else None

/// The newest day that the files know of: a vintage, or the date of an observation.
let today (panel: Panel) : Day =
    Panel.inputs panel
    |> List.map (fun input ->
        input.Series.Releases
        |> Array.fold (fun newest release -> max newest release.From) (Array.last input.Series.Days))
    |> List.max

/// The delays that the study leaves open and that matter on a day, for the user to check.
let delayNotes (panel: Panel) (earliest: Day) : string list =
    let inferred =
        Panel.inputs panel
        |> List.filter (fun input ->
            input.Variable.Delay.IsNone && Option.forall ((<) earliest) (firstVintage input.Series))
        |> List.distinctBy _.Series.Name
        |> List.map (fun input -> input.Series.Name + " " + string (inferredDelay panel input.Series))

    [ if not inferred.IsEmpty then
          "inferred delays, in days from the end of a period (set `delay` to change one): "
          + String.Join(", ", inferred) ]
