namespace StarTime

open System

/// Why a nowcast moved between two dates. The parts add up to the new figure.
type internal Change =
    { Previous: float
      Releases: (string * float) list
      Revisions: float
      Refit: float }

/// What each variable adds to a nowcast, and why the nowcast moved.
module internal Attribution =
    let private weightedSum (parts: (float * (string * float) list) list) : (string * float) list =
        [ for weight, named in parts do
              for name, effect in named -> name, weight * effect ]
        |> List.groupBy fst
        |> List.map (fun (name, effects) -> name, List.sumBy snd effects)

    let contributions (nowcast: PeriodNowcast) (model: string) : (string * float) list =
        weightedSum
            [ for weight, fitted in nowcast.Members model do
                  for explanation in Option.toList fitted.Explanation -> weight, explanation.Contributions() ]

    /// The earlier fits are held fixed while their inputs become the later ones. Refitting is the step from there to
    /// the later forecast. None unless the model has a forecast at both dates.
    let change (earlier: PeriodNowcast) (later: PeriodNowcast) (model: string) : Change option =
        let before, after = PeriodNowcast.forecast earlier model, PeriodNowcast.forecast later model

        let updates =
            [ for weight, fitted in earlier.Members model ->
                  weight,
                  fitted.Explanation
                  |> Option.bind (fun explanation -> explanation.Update later.Origin)
                  |> Option.defaultValue { Revisions = 0.0; Releases = []; Updated = fitted.Mean } ]

        if Double.IsNaN(before + after) then
            None
        else
            Some
                { Previous = before
                  Releases = weightedSum [ for weight, update in updates -> weight, update.Releases ]
                  Revisions = updates |> List.sumBy (fun (weight, update) -> weight * update.Revisions)
                  Refit = after - (updates |> List.sumBy (fun (weight, update) -> weight * update.Updated)) }
