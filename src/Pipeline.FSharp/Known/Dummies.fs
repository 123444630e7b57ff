/// Regressors that follow from the target's dates alone.
module internal StarTime.Dummies

open System

let private numbered (prefix: string) (count: int) (number: Day -> int) : (string * (Day -> Day -> bool)) list =
    [ for season in 2..count -> $"{prefix}{season}", (fun first _ -> number first = season - 1) ]

/// Each column's suffix, and whether it is 1 in the period from one day to another. The first season has no column,
/// since the others and the mean say all of it.
let private indicators (calendar: Calendar) (weekdays: int) (feed: Feed) : (string * (Day -> Day -> bool)) list =
    match feed with
    | Feed.Seasons Season.Weekday ->
        [ for day in 0..6 do
              if weekdays &&& (1 <<< day) <> 0 then
                  "_" + (string (Day.weekday day)).ToLowerInvariant(), (fun (first: Day) _ -> first % 7 = day) ]
        |> List.tail
    | Feed.Seasons Season.Month -> numbered "_" 12 (fun day -> Day.month day % 12)
    | Feed.Seasons Season.Quarter -> numbered "_" 4 (fun day -> (Day.month day - calendar.Phase) % 12 / 3)
    | Feed.Spans ranges ->
        [ "",
          fun first last ->
              ranges
              |> List.exists (fun range -> first <= Day.ofDate range.Last && last >= Day.ofDate range.First) ]
    | _ -> []

/// A series for each column, to `beyond` periods past the target's end. Where the mean of `span` periods is forecast,
/// a dummy is its mean over those too. `weekdays` has a bit for each day of the week that is told apart.
let create (predictor: Predictor) (target: Regular) (weekdays: int) (span: int) (beyond: int) : Regular list =
    let slots = if target.Days.Length = 0 then 0 else target.Days.Length + beyond
    let days, ends = Array.init slots (Regular.dayOf target), Array.init slots (Regular.endOf target)

    let firsts =
        if target.Frequency = Frequency.Weekly then
            ends |> Array.map (fun last -> last - 6)
        else
            days

    [ for suffix, holds in indicators target.Calendar weekdays predictor.Feed ->
          let ones =
              Array.map2 (fun first last -> if holds first last then predictor.Variable.Scale else 0.0) firsts ends

          let values = Core.Reshaping.RunningSums(ones, span, 1.0 / float span)

          { target with
              Name = predictor.Name + suffix
              Days = days
              Ends = ends
              Levels = values
              Values = values
              First = min slots (span - 1)
              Invalid = [||]
              DueThrough = Int32.MaxValue } ]
