/// Which dates are scored.
module internal StarTime.ScoredDates

open System

/// The period that holds every date.
let whole: string = "all"

/// A target period belongs to a range when its first day does. An undated row belongs to none.
let private within (frequency: Frequency) (range: DateRange) (day: Day) : bool =
    frequency <> Frequency.Undated && Day.ofDate range.First <= day && day <= Day.ofDate range.Last

/// The rows of every date, of each named period, and of its complement.
let periods (evaluation: Evaluation) (frequency: Frequency) (dates: Day[]) (rows: int[]) : (string * int[]) list =
    [ whole, rows
      for name, range in evaluation.Periods do
          let inside, outside = rows |> Array.partition (fun row -> within frequency range dates[row])
          name, inside
          "not-" + name, outside ]

/// Which models can be compared, and the rows at which all of those have a forecast of a known value.
/// The models with the fewest forecasts are left out while they would leave no row at all.
let common (actuals: float[]) (forecasts: float[][]) : bool[] * int[] =
    let known = Array.init actuals.Length id |> Array.filter (fun row -> Double.IsFinite actuals[row])

    let narrowed (model: int) (rows: int[]) =
        rows |> Array.filter (fun row -> Double.IsFinite(forecasts[model][row]))

    let scored = Array.create forecasts.Length false
    let mutable rows = known

    for model in List.init forecasts.Length id |> List.sortBy (fun model -> -(narrowed model known).Length) do
        match narrowed model rows with
        | [||] -> ()
        | left ->
            scored[model] <- true
            rows <- left

    scored, (if Array.contains true scored then rows else [||])
