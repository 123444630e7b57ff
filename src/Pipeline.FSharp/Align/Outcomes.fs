/// What forecasts are scored against, and the way from them back to levels and rates.
module internal StarTime.Outcomes

open System

/// A period's outcome as its nth release gave it, transformed inside that vintage. `latest` stands in without vintages.
let released (panel: Panel) (target: Input) (number: int) (span: int) : Day -> float -> float =
    if target.Series.Releases.Length = 0 then
        fun _ latest -> latest
    else
        let history, releaseDay = Publication.history panel target, Publication.releaseDay target.Series number

        fun period latest ->
            match releaseDay period with
            | None -> latest
            | Some day ->
                let series = Regular.ofSeries panel.Study target.Variable (history day)
                let slot = Periods.countThrough series.Days period - 1
                let outcome = if slot + 1 >= span then Array.average series.Values[slot - span + 1 .. slot] else nan
                if Double.IsNaN outcome then latest else outcome

/// The conversion of a forecast `ahead` periods past the last known level. It is given the levels of the two periods
/// before the one forecast (before the first of them, for a mean), NaN where they are not known.
let conversion (study: Study) (target: Input) : (int -> float -> float -> Core.Conversion) option =
    let transform = Regular.transformOf target.Variable target.Series

    let refuse (needs: string) =
        $"report_as needs {needs}, but {target.Series.Name} has the transform \"{Variable.transformName transform}\""
        |> Origin.refuse study.Origin "target.report_as"

    let scale = target.Variable.Scale

    match study.ReportAs, Regular.code transform with
    | None, _ -> None
    | Some _, None -> refuse "one of the seven transforms"
    | Some _, Some code when study.MeanOverHorizon && Core.Transforms.Reach code > 1 ->
        refuse "at most one difference under a mean"
    | Some ReportAs.Level, Some code ->
        Some(fun ahead previous beforeThat ->
            // The mean of several changes leads to the level at their end.
            let changes = if study.MeanOverHorizon && Core.Transforms.Reach code = 1 then ahead else 1
            Core.Transforms.ToLevel(code, scale / float changes, previous, beforeThat))
    | Some ReportAs.Annualized, Some code when not (Core.Transforms.TakesLogs code) ->
        refuse "logarithms for an annual rate"
    | Some ReportAs.Annualized, Some Core.TransformCode.Log when study.MeanOverHorizon ->
        refuse "\"dlog\" for the annual rate of a mean"
    | Some ReportAs.Annualized, Some code ->
        let periods = Frequency.perYear target.Series.Frequency
        Some(fun _ previous beforeThat -> Core.Transforms.ToAnnualRate(code, scale, periods, previous, beforeThat))

/// The conversion of a forecast for a slot, from the levels known `ahead` periods before it.
let conversionAt
    (study: Study)
    (convert: int -> float -> float -> Core.Conversion)
    (target: Regular)
    (slot: int)
    (ahead: int)
    : Core.Conversion =
    let known = slot - ahead

    let level (at: int) =
        if at >= 0 && at <= known && at < target.Levels.Length then target.Levels[at] else nan

    let previous = if study.MeanOverHorizon then known else slot - 1
    convert ahead (level previous) (level (previous - 1))

let warnings (conversion: Core.Conversion) : string list =
    [ if Double.IsNaN conversion.Shift then
          "report_as gives no value where the level of the period before is not known at the origin" ]
