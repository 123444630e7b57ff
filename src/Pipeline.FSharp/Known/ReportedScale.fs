/// The way from a forecast back to the level or rate that `report_as` asks for.
module internal StarTime.ReportedScale

open System

/// The conversion of a forecast `ahead` periods past the last known level. It is given the levels of the two periods
/// before the one forecast (before the first of them, for a mean), NaN where they are not known.
let conversion (study: Study) (target: Input) (perYear: int) : (int -> float -> float -> Core.Conversion) option =
    let transform = target.Transform

    let refuse (needs: string) =
        $"report_as needs {needs}, but {target.Series} has the transform \"{Transform.name transform}\""
        |> StudyLocation.refuse study.WrittenAt "target.report_as"

    let scale = target.Variable.Scale

    match study.ReportAs, TransformSteps.code transform with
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
        Some(fun _ previous beforeThat -> Core.Transforms.ToAnnualRate(code, scale, perYear, previous, beforeThat))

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
