/// One model's nowcast in its parts, for a terminal. Of many series, those that matter are listed and the rest counted.
module internal StarTime.Cli.PartsText

open System
open StarTime

let private table (rows: string list list) : string list =
    if rows.Length > 1 then "" :: Columns.lines 2 2 rows else []

/// A few keep their order. Of more, the largest come first, and the rest are apart.
let private leading (size: 'T -> float) (items: 'T list) : 'T list * 'T list =
    if items.Length <= NewsTables.mostRows then
        items, []
    else
        let sorted = items |> List.sortByDescending size

        List.splitAt
            (sorted
             |> List.truncate NewsTables.mostRows
             |> List.filter (fun item -> size item > 0.0)
             |> List.length)
            sorted

/// What each series adds to the estimate and, from the one named `before`, to its change.
let parts (panel: Panel) (before: string) (number: float -> string) (model: Nowcast) : string list =
    let signed (value: float) =
        if value = 0.0 then "0"
        elif value > 0.0 then "+" + number value
        else number value

    let levels, moves = Map model.Contributions, Map(model.Change |> Option.fold (fun _ change -> change.Releases) [])
    let change (cell: string) = if model.Change.IsSome then [ cell ] else []
    let sum (parts: Map<string, float>) (names: string list) = names |> List.choose parts.TryFind

    let row (title: string) (last: string) (names: string list) =
        let cell (parts: Map<string, float>) =
            match sum parts names with
            | [] -> ""
            | found -> signed (List.sum found)

        [ title; last; cell levels ] @ change (cell moves)

    let dated = Map [ for name, frequency, day in model.LastObservations -> name, Day.label frequency day ]

    let names =
        List.distinct ([ for name, _, _ in model.LastObservations -> name ] @ List.map fst model.Contributions)

    let size (name: string) =
        abs (List.sum (sum levels [ name ])) + abs (List.sum (sum moves [ name ]))

    let shown, rest = leading size names

    Columns.lines
        2
        2
        [ [ model.Model; "data to"; "contribution" ] @ change "change"
          for earlier in Option.toList model.Change do
              [ before; ""; ""; number earlier.Previous ]
          [ "baseline"; ""; number model.Baseline ]
          for name in shown do
              row name (defaultArg (dated.TryFind name) "") [ name ]
          if not rest.IsEmpty then
              row $"{rest.Length} more series" "" rest
          for moved in Option.toList model.Change do
              [ "revisions"; ""; ""; signed moved.Revisions ]
              [ "refitting"; ""; ""; signed moved.Refit ]
          [ "estimate"; ""; number model.Band.Forecast ] @ change (number model.Band.Forecast) ]
    @ table
        [ [ "category"; ""; "contribution" ] @ change "change"
          for category, own in names |> List.groupBy (Panel.categoryOf panel) do
              for title in Option.toList category do
                  row title "" own ]

let private frequencyOf (model: Nowcast) (series: string) : Frequency =
    model.LastObservations
    |> List.tryPick (fun (name, frequency, _) -> if name = series then Some frequency else None)
    |> Option.defaultValue Frequency.Daily

/// The surprises behind a change, for a model that forecasts its indicators.
let news (model: Nowcast) : string list =
    let all =
        model.Change
        |> Option.fold (fun _ change -> change.News) []
        |> List.filter (fun item -> Double.IsFinite item.Weight)

    let shown, rest = leading (fun (item: NewsItem) -> abs item.Impact) all

    table
        [ [ "release"; "for"; "expected"; "actual"; "weight"; "impact" ]
          for item in shown do
              [ item.Series; Day.label (frequencyOf model item.Series) item.Observation ]
              @ List.map Phrases.brief [ item.Expected; item.Actual; item.Weight; item.Impact ]
          if not rest.IsEmpty then
              [ $"{rest.Length} more"; ""; ""; ""; ""; Phrases.brief (List.sumBy _.Impact rest) ] ]

let due (model: Nowcast) : string list =
    let shown, rest = leading _.Sway model.Due

    table
        [ [ "due next"; "for"; "on"; "expected"; "in its own units"; "weight" ]
          for one in shown |> List.sortBy _.On do
              [ one.Item.Series
                Day.label one.Frequency one.Item.Observation
                Day.iso one.On
                Phrases.brief one.Item.Expected
                Phrases.number one.ExpectedLevel
                Phrases.brief one.Item.Weight ]
          if not rest.IsEmpty then
              [ $"{rest.Length} more" ] ]
