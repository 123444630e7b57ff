/// The sentences that a tracker's page opens with.
module internal StarTime.TrackerWords

open System
open System.Globalization

/// How a target's figures are put in words.
[<NoComparison; NoEquality>]
type Units = { Figure: float -> string; Move: float -> string; Verb: float -> string }

let revisions: string = "revisions"

let refitting: string = "refitting"

/// What a row of news is summed under: its category, or else its series.
let heading (row: NewsRow) : string =
    match row.Part with
    | NewsPart.Release -> if row.Category = "" then row.Item.Series else row.Category
    | NewsPart.Revision -> revisions
    | NewsPart.Refit -> refitting

let longDate (day: Day) : string =
    (Day.toDate day).ToString("d MMMM yyyy", CultureInfo.InvariantCulture)

/// Growth in percent is said as such, and any other figure as a plain number.
let unitsOf (input: Input) (calendar: StarTime.Calendar) (typical: float list) : Units =
    let decimals (count: int) (value: float) =
        (Math.Round(value, count) + 0.0).ToString("F" + string count, CultureInfo.InvariantCulture)

    let growth (count: int) (basis: string) =
        { Figure = fun value -> decimals count value + "%"
          Move = fun change -> decimals (max 2 count) change + " points"
          Verb =
            fun value -> $"""to {if value < 0.0 then "fall" else "grow"} by {decimals count (abs value)}%%{basis}""" }

    match input.Transform, input.Variable.Scale with
    | Transform.DLog, 100.0 -> growth 2 ""
    | Transform.DLog, scale when scale = 100.0 * float calendar.PerYear -> growth 1 " at an annual rate"
    | Transform.YearOnYear, 100.0 -> growth 1 " on the year before"
    | transform, _ ->
        let number = Phrases.alike (List.filter Double.IsFinite typical)
        let which = if transform = Transform.Level then "" else $" (transform: {Transform.name transform})"

        { Figure = number
          Move = number
          Verb = fun value -> "at " + number value + which }

let private move (units: Units) (before: TrackedEstimate) (now: TrackedEstimate) : string =
    let change = now.Band.Forecast - before.Band.Forecast

    let cause =
        now.News
        |> List.groupBy heading
        |> List.map (fun (name, rows) -> name, List.sumBy _.Item.Impact rows)
        |> List.sortByDescending (fun (_, impact) -> impact * float (Math.Sign change))
        |> List.tryHead

    match cause with
    | _ when units.Move(abs change) = units.Move 0.0 -> $"That is unchanged since {longDate before.AsOf}."
    | _ ->
        let why = cause |> Option.fold (fun _ (name, _) -> $", led by {name}") ""
        $"""That is {if change > 0.0 then "up" else "down"} {units.Move(abs change)} since {longDate before.AsOf}{why}."""

let private risks (units: Units) (evaluation: Evaluation) (now: TrackedEstimate) : string =
    let chance (share: float) =
        if share < 0.005 then "under 1%"
        elif share > 0.995 then "over 99%"
        else Phrases.percent share

    $"The {Phrases.level evaluation.Interval.Value} interval runs from {units.Figure now.Band.Lower} to {units.Figure now.Band.Upper}"
    + String.Concat
        [ for threshold in evaluation.Below ->
              $", and the chance of a figure below {Risks.number threshold} is {chance (Map now.Risks).[Risks.below threshold]}" ]
    + "."

/// `days` are one model's estimates of a period, oldest first.
let opening (units: Units) (evaluation: Evaluation) (period: TrackedPeriod) (days: TrackedEstimate list) : string list =
    let now, label = List.last days, Day.label period.Calendar.Frequency period.Date

    match period.Outcome with
    | Some(day, figure) ->
        [ $"The first figure for {now.Target} in {label} was {units.Figure figure}, on {longDate day}; the last estimate, of {longDate now.AsOf}, was {units.Figure now.Band.Forecast}." ]
    | None ->
        [ $"As of {longDate now.AsOf}, {now.Target} in {label} is estimated {units.Verb now.Band.Forecast}."
          [ if days.Length > 1 then
                move units days[days.Length - 2] now
            if Double.IsFinite now.Band.Lower then
                risks units evaluation now
            if period.Latest |> Option.exists (fun latest -> PeriodNowcast.isExtreme latest now.Model) then
                "The estimate is far outside the usual range, so the true uncertainty may be much larger." ]
          |> String.concat " " ]
        |> List.filter ((<>) "")
