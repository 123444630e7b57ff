/// Whether a series needs its seasons allowed for.
module internal StarTime.Cli.Seasons

open System
open StarTime

/// The calendar dummies that suit a target of this frequency, if any do.
let dummiesFor (frequency: Frequency) : string option =
    match frequency with
    | Frequency.Quarterly -> Some "quarter"
    | Frequency.Monthly
    | Frequency.Weekly -> Some "month"
    | _ when Frequency.isDaily frequency -> Some "weekday"
    | _ -> None

/// The share of a transformed series' variation that its seasons explain, if that is large and beyond chance.
let strength (transform: Transform) (series: TimeSeries) : float option =
    let season (day: Day) =
        if Frequency.isDaily series.Frequency then int (Day.weekday day) else Day.month day % 12

    let values = Core.Transforms.Apply((TransformSteps.code transform).Value, series.Values, 1.0)

    let known, seasons =
        Array.zip values (Array.map season series.Days)
        |> Array.filter (fst >> Double.IsFinite)
        |> Array.unzip

    let found = Core.Seasonality.Of(known, seasons)
    if (dummiesFor series.Frequency).IsSome && found.IsStrong then Some found.Share else None
