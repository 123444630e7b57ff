/// One step of a transform, on a series that has a slot for every period.
module internal StarTime.TransformSteps

open System

/// FRED-MD's code, if it is one of those seven.
let code (transform: Transform) : Core.TransformCode option =
    List.take 7 Transform.names
    |> List.tryFindIndex (fun (_, known) -> known = transform)
    |> Option.map (fun index -> enum<Core.TransformCode>(index + 1))

let private pointwise (transform: Transform) : Core.Pointwise option =
    match transform with
    | Transform.Sqrt -> Some Core.Pointwise.Sqrt
    | Transform.Log1p -> Some Core.Pointwise.Log1p
    | Transform.Abs -> Some Core.Pointwise.Abs
    | Transform.Square -> Some Core.Pointwise.Square
    | Transform.Negative -> Some Core.Pointwise.Negative
    | Transform.Positive -> Some Core.Pointwise.Positive
    | _ -> None

/// The slot a year before one: 52 weeks, or in daily data the last value on or before that date. It may be negative.
let yearBefore (calendar: Calendar) (days: Day[]) (slot: int) (day: Day) : int =
    if Frequency.isDaily calendar.Frequency then
        Periods.countThrough days (if day < 366 then -1 else Day.ofDate ((Day.toDate day).AddYears -1)) - 1
    else
        slot - calendar.PerYear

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

/// Why the step cannot take a value, if it cannot.
let objection (transform: Transform) (isLast: bool) (value: float) : string option =
    match transform with
    | Transform.Log
    | Transform.DLog
    | Transform.DLog2 when value <= 0.0 -> Some "which has no logarithm"
    | Transform.Log1p when Core.Reshaping.CannotTake(Core.Pointwise.Log1p, value) -> Some "which has no logarithm"
    | Transform.Sqrt when Core.Reshaping.CannotTake(Core.Pointwise.Sqrt, value) -> Some "which has no square root"
    | Transform.DGrowth when value = 0.0 && not isLast -> Some "so it has no growth rate"
    | Transform.YearOnYear when value <= 0.0 -> Some "so it has no growth rate"
    | _ -> None

let apply (calendar: Calendar) (days: Day[]) (transform: Transform) (values: float[]) : float[] =
    let againstLastYear (asGrowth: bool) =
        Core.Reshaping.Against(
            values,
            Array.mapi (fun slot day -> max -1 (yearBefore calendar days slot day)) days,
            asGrowth
        )

    match transform, pointwise transform with
    | _, Some known -> Core.Reshaping.Apply(known, values)
    | Transform.YearOnYear, _ -> againstLastYear true
    | Transform.YearOnYearDiff, _ -> againstLastYear false
    | Transform.Own own, _ -> applyOwn own days values
    | _ -> Core.Transforms.Apply((code transform).Value, values, 1.0)
