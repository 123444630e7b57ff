module internal StarTime.Completion

open System
open StarTime.Core

/// Periods that are left out of training say nothing about later errors either.
let private pastErrors (study: Study) (track: Track) (model: ModelTrack) : float[] =
    let span = if study.MeanOverHorizon then track.Setting.Horizon else 1

    let isExcluded (date: Day) =
        Alignment.isExcluded study track.Frequency (Periods.shift track.Frequency (1 - span) date) date

    Array.init track.Dates.Length (fun row ->
        if not study.Exclude.IsEmpty && isExcluded track.Dates[row] then
            nan
        else
            track.Published[row] - model.Forecasts[row])

/// A combination's members and their weights by date, or None for any other model.
let private membersOf (study: Study) (track: Track) (name: string) : (ModelTrack[] * float[][]) option =
    let isCombination (model: Model) = model.Kind.IsCombination

    let find (wanted: string) =
        match track.Models |> List.tryFind (fun model -> model.Model = wanted) with
        | Some model -> model
        | None -> Problem.refuse $"the combination \"{name}\" has a member, \"{wanted}\", that was not fitted"

    match study.Models |> List.tryFind (fun model -> model.Name = name) with
    | Some { Kind = Kind.Combination(named, combining) } ->
        let names =
            if named.IsEmpty then
                study.Models |> List.filter (isCombination >> not) |> List.map _.Name
            else
                named

        let members = names |> List.map find |> List.toArray
        let forecasts = members |> Array.map _.Forecasts

        match combining with
        | Combining.Equal -> Some(members, Combination.Equal forecasts)
        | Combining.PastErrors ->
            let errors = members |> Array.map (pastErrors study track)
            Some(members, Combination.FromPastErrors(forecasts, errors, track.KnownBefore))
    | _ -> None

let private combine (name: string) (members: ModelTrack[], weights: float[][]) : ModelTrack =
    let forecasts = Combination.Apply(weights, members |> Array.map _.Forecasts)
    let missing = Array.create forecasts.Length nan

    { Model = name
      Forecasts = forecasts
      Lower = [||]
      Upper = [||]
      Variances = Combination.Apply(weights, members |> Array.map _.Variances)
      Outcomes = forecasts |> Array.map (fun value -> if Double.IsNaN value then Outcome.Skipped else Outcome.Fitted)
      Reasons =
        [| for row in 0 .. forecasts.Length - 1 do
               if Double.IsNaN forecasts[row] then
                   row, "none of its members has a forecast" |]
      Lambda1 = missing
      Lambda2 = missing
      Groups = [||]
      LastCoefficients = [||] }

let private withCombinations (study: Study) (track: Track) : Track =
    let add (sofar: Track) (model: Model) =
        if sofar.Models |> List.exists (fun present -> present.Model = model.Name) then
            sofar
        else
            { sofar with
                Models =
                    sofar.Models
                    @ (membersOf study sofar model.Name |> Option.map (combine model.Name) |> Option.toList) }

    let place (model: ModelTrack) =
        study.Models |> List.tryFindIndex (fun declared -> declared.Name = model.Model)

    let complete = List.fold add track study.Models
    { complete with Models = List.sortBy place complete.Models }

/// RiskMetrics' daily weight, and a shorter memory for slower series.
let private decay (frequency: Frequency) : float =
    match Frequency.months frequency with
    | None -> 0.94
    | Some 1 -> 0.9
    | Some _ -> 0.85

let apply (study: Study) (track: Track) : Track =
    let complete = withCombinations study track

    let bounded (coverage: float) (model: ModelTrack) =
        let errors = pastErrors study track model

        let struct (lower, upper) =
            PredictionIntervals.Bounds(model.Forecasts, errors, track.KnownBefore, coverage, decay track.Frequency)

        { model with Lower = lower; Upper = upper }

    match study.Evaluation.Interval with
    | Some coverage -> { complete with Models = List.map (bounded coverage) complete.Models }
    | None -> complete

let weights (study: Study) (track: Track) (model: string) (position: int) : (string * float) list =
    match membersOf study track model with
    | None -> [ model, 1.0 ]
    | Some(members, weights) ->
        [ for part, weight in Array.zip members weights do
              if weight[position] > 0.0 then
                  part.Model, weight[position] ]

let tooFewErrors (coverage: float) : string =
    $"too few past errors for an interval, which needs {PredictionIntervals.ErrorsNeeded coverage}"
