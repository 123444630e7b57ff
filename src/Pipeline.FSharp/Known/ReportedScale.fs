/// The way from a forecast back to the level or rate that `report_as` asks for.
module internal StarTime.ReportedScale

open System

/// The conversion of a forecast for a slot, which lies so many periods past the last known level, from the levels of
/// earlier slots. Those are NaN where they are not known.
type Way = int -> int -> (int -> float) -> Core.Conversion

let private yearBefore (series: Regular) (slot: int) : int =
    TransformSteps.yearBefore series.Calendar series.Days slot (Regular.dayOf series slot)

/// The way to the level of one period. None if the transform cannot be undone.
let toLevel (input: Input) (series: Regular) : Way option =
    let scale = input.Variable.Scale
    let plainly (link: Core.Link) : Way option = Some(fun _ _ _ -> Core.Conversion(link, 0.0, 1.0 / scale))

    let fromLastYear (slope: float -> float) : Way option =
        Some(fun slot _ level ->
            let before = level (yearBefore series slot)
            Core.Conversion(Core.Link.Identity, before, slope before / scale))

    match input.Transform with
    | Transform.Sqrt -> plainly Core.Link.Square
    | Transform.Log1p -> plainly Core.Link.ExponentialLessOne
    | Transform.YearOnYear -> fromLastYear id
    | Transform.YearOnYearDiff -> fromLastYear (fun _ -> 1.0)
    | Transform.Chain [ Transform.Log; Transform.YearOnYearDiff ] ->
        Some(fun slot _ level ->
            Core.Conversion(Core.Link.Exponential, log (level (yearBefore series slot)), 1.0 / scale))
    | other ->
        TransformSteps.code other
        |> Option.map (fun code slot _ level ->
            Core.Transforms.ToLevel(code, scale, level (slot - 1), level (slot - 2)))

/// None unless the study has `report_as`.
let way (study: Study) (target: Input) (series: Regular) : Way option =
    let code, scale, isMean = TransformSteps.code target.Transform, target.Variable.Scale, study.MeanOverHorizon

    let refuse (needs: string) =
        $"report_as needs {needs}, but {target.Series} has the transform \"{Transform.name target.Transform}\""
        |> StudyLocation.refuse study.WrittenAt "target.report_as"

    match study.ReportAs, toLevel target series, code with
    | None, _, _ -> None
    | Some _, None, _ -> refuse "a transform that can be undone"
    | Some _, _, None when isMean -> refuse "one of the seven coded transforms under a mean"
    | Some _, _, Some code when isMean && Core.Transforms.Reach code > 1 -> refuse "at most one difference under a mean"
    | Some ReportAs.Level, _, Some code when isMean ->
        // The mean of several changes leads to the level at their end.
        Some(fun slot ahead level ->
            let changes = if Core.Transforms.Reach code = 1 then ahead else 1
            Core.Transforms.ToLevel(code, scale / float changes, level (slot - ahead), nan))
    | Some ReportAs.Level, level, _ -> level
    | Some ReportAs.YearOnYear, _, _ when isMean || series.Frequency.IsUndated ->
        StudyLocation.refuse study.WrittenAt "target.report_as" "growth on the year before is of one dated period"
    | Some ReportAs.YearOnYear, _, _ when target.Transform = Transform.Sqrt || target.Transform = Transform.Log1p ->
        refuse "levels, logarithms or their changes for growth on the year before"
    | Some ReportAs.YearOnYear, _, _ when target.Transform = Transform.YearOnYear ->
        Some(fun _ _ _ -> Core.Conversion(Core.Link.Identity, 0.0, 100.0 / scale))
    | Some ReportAs.YearOnYear, Some toLevel, _ ->
        Some(fun slot ahead level -> (toLevel slot ahead level).GrowthOn(level (yearBefore series slot)))
    | Some ReportAs.Annualized, _, Some Core.TransformCode.Log when isMean ->
        refuse "\"dlog\" for the annual rate of a mean"
    | Some ReportAs.Annualized, _, Some code when Core.Transforms.TakesLogs code ->
        Some(fun slot _ level ->
            Core.Transforms.ToAnnualRate(code, scale, series.Calendar.PerYear, level (slot - 1), level (slot - 2)))
    | Some ReportAs.Annualized, _, _ -> refuse "logarithms for an annual rate"

/// A series' levels up to a slot, and NaN after it.
let levelsThrough (series: Regular) (last: int) (slot: int) : float =
    if slot >= 0 && slot <= last && slot < series.Levels.Length then
        series.Levels[slot]
    else
        nan

/// The conversion of a forecast for a slot, from the levels known `ahead` periods before it.
let direct (way: Way) (series: Regular) (slot: int) (ahead: int) : Core.Conversion =
    way slot ahead (levelsThrough series (slot - ahead))

/// The conversion of the forecast that follows a path of forecasts, which starts after the series' last value. Each
/// step of the path is a forecast and its variance, and gives the level that the next rests on.
let chained (way: Way) (target: Input) (series: Regular) (path: (float * float) list) : Core.Conversion =
    let levels, toLevel = ResizeArray series.Levels, (toLevel target series).Value

    let level (slot: int) =
        if slot >= 0 && slot < levels.Count then levels[slot] else nan

    for mean, variance in path do
        levels.Add((toLevel levels.Count 1 level).Mean(mean, variance))

    way levels.Count 1 level

/// Whether the reported level is the geometric mean of several periods, beside which their plain mean is given.
let isGeometric (study: Study) (transform: Transform) : bool =
    study.MeanOverHorizon && study.ReportAs = Some ReportAs.Level && transform = Transform.Log

let warnings (conversion: Core.Conversion) : string list =
    [ if Double.IsNaN conversion.Shift then
          "report_as gives no value where the level of the period before is not known at the origin" ]
