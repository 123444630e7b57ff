/// A nowcast on the scale of `report_as`, where it may rest on the nowcasts of the periods before it.
module internal StarTime.ReportedPath

/// A model's past errors, by the last day whose outcome was known when each was made.
let private errorsByOrigin (study: Study) (nowcast: PeriodNowcast) (model: string) : Map<Day, float> =
    let track = nowcast.Track.Value
    let past = PastErrors(study, track)

    Map(
        Seq.zip
            (past.Order |> Seq.map (Array.get track.KnownThrough))
            (past.ForIntervals(PeriodNowcast.modelTrack nowcast model))
    )

/// The interval of the last period, widened by the errors that were made from the same origins in those before it.
/// Each of those counts by how far it moves the last period's level.
let private jointBand
    (study: Study)
    (before: (float * PeriodNowcast) list)
    (last: PeriodNowcast)
    (model: string)
    : Band =
    let track, own = last.Track.Value, PeriodNowcast.modelTrack last model
    let errors = [ for reach, nowcast in before -> reach, errorsByOrigin study nowcast model ]

    let carried (origin: Day) =
        errors |> List.sumBy (fun (reach, past) -> reach * defaultArg (past.TryFind origin) nan)

    let forecasts =
        own.Forecasts
        |> Array.mapi (fun row forecast ->
            if row = own.Forecasts.Length - 1 then
                PeriodNowcast.forecast last model
            else
                forecast - carried track.KnownThrough[row])

    let joint =
        IntervalsAndCombinations.withUncertainty
            study
            track
            (lazy (PastErrors(study, track)))
            { own with Forecasts = forecasts }

    { Forecast = Array.last forecasts
      Lower = Array.last joint.Lower
      Upper = Array.last joint.Upper }

/// `before` holds the nowcasts of every earlier period that is not out yet, in order. None without `report_as`.
let band (before: PeriodNowcast list) (last: PeriodNowcast) (model: string) : Band option =
    let known = last.Designs.Known
    let study, input, series = known.Panel.Study, known.Panel.Targets[last.Origin.Target], last.Design.Target

    let variance (nowcast: PeriodNowcast) =
        PastForecasts.weighted _.Variance.Value (nowcast.Members model)

    let means = [ for nowcast in before -> PeriodNowcast.forecast nowcast model ]

    ReportedScale.way study input series
    |> Option.map (fun way ->
        let after (path: float list) =
            ReportedScale.chained way input series [ for mean in path -> mean, 0.0 ]

        let central, step = after means, 1e-4 * abs input.Variable.Scale

        let reach (index: int) =
            ((after (List.updateAt index (means[index] + step) means)).Shift - central.Shift)
            / (central.Slope * step)

        let band =
            match
                before
                |> List.mapi (fun index nowcast -> reach index, nowcast)
                |> List.filter (fun (reach, _) -> reach <> 0.0)
            with
            | [] -> PeriodNowcast.band last model
            | resting -> jointBand study resting last model

        let bounds = [ central.Point band.Lower; central.Point band.Upper ]

        { Forecast =
            (ReportedScale.chained way input series (List.zip means (List.map variance before)))
                .Mean(band.Forecast, variance last)
          Lower = List.min bounds
          Upper = List.max bounds })
