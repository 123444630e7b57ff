/// What each variable adds to a nowcast, and why the nowcast moved.
module internal StarTime.Attribution

open System

let private rowOf (trained: Trained) (slot: int) : int = (Alignment.rowOf trained.Design slot).Value

/// By variable, how much a fit's forecast rises when its row goes from one set of values to another.
let private effects (trained: Trained) (before: float[]) (after: float[]) : (string * float) list =
    match trained.Estimate.Fit.Coefficients with
    | [||] -> []
    | coefficients ->
        List.zip
            (List.map (fun (block: Block) -> block.Name) trained.Design.Blocks)
            (List.ofArray (trained.Window.Effects(coefficients, before, after)))

let private weightedSum (parts: (float * (string * float) list) list) : (string * float) list =
    [ for weight, named in parts do
          for name, effect in named -> name, weight * effect ]
    |> List.groupBy fst
    |> List.map (fun (name, effects) -> name, List.sumBy snd effects)

/// Each variable's coefficients times its lags' distance from their centres in training.
let contributions (study: Study) (reckoning: Reckoning) (model: string) : (string * float) list =
    weightedSum
        [ for weight, _, trained in Reckoning.members study reckoning model ->
              weight, effects trained trained.Window.Centres (trained.Design.Rows.Row(rowOf trained reckoning.Slot)) ]

/// The earlier row with the same dates, but the values that later data give them.
let private revised (earlier: Design) (row: int) (later: Design) : float[] =
    let sources =
        [| for block, series in List.zip later.Blocks later.Series do
               for _ in 1 .. block.Tree.Lags -> series.Head |]

    (earlier.Rows.Row row, Alignment.rowDays earlier row, sources)
    |||> Array.map3 (fun value (_, day) series ->
        let slot = Periods.countThrough series.Days day - 1

        if slot >= 0 && series.Days[slot] = day && Double.IsFinite series.Values[slot] then
            series.Values[slot]
        else
            value)

/// The earlier fit is held fixed while first its inputs are revised and then each series' lags move up to its new
/// releases. What is left is the effect of fitting again. None unless the model has a forecast at both dates.
let change (study: Study) (earlier: Reckoning) (later: Reckoning) (model: string) : Change option =
    let forecast (reckoning: Reckoning) = Array.last (Reckoning.model reckoning model).Forecasts

    let steps =
        [ for weight, name, before in Reckoning.members study earlier model do
              match later.Fits |> List.find (fst >> (=) name) with
              | _, Attempt.Fitted(after, _) ->
                  let row = rowOf before earlier.Slot
                  let restated = revised before.Design row after.Design

                  (weight, effects before (before.Design.Rows.Row row) restated),
                  (weight, effects before restated (after.Design.Rows.Row(rowOf after later.Slot)))
              | _ -> () ]

    let revisions = steps |> List.map fst |> weightedSum |> List.sumBy snd
    let releases = steps |> List.map snd |> weightedSum

    if Double.IsNaN(forecast earlier + forecast later) then
        None
    else
        Some
            { Previous = forecast earlier
              Releases = releases
              Revisions = revisions
              Refit = forecast later - (forecast earlier + List.sumBy snd releases + revisions) }
