/// What is done about an uneven panel, said once.
module internal StarTime.PanelReview

open System

let private some (what: string) (names: string list) : string list =
    [ if not names.IsEmpty then
          $"{what}: {Ingest.Wording.some names}" ]

/// The values that a transform could not take.
let invalidValues (known: Known) : string list =
    [ for series in Known.all known do
          if series.Invalid.Length > 0 then
              let count =
                  if series.Invalid.Length = 1 then
                      "1 value that its transform cannot take is"
                  else
                      $"{series.Invalid.Length} values that its transform cannot take are"

              $"{series.Name}: {count} treated as missing, from {Day.label series.Frequency series.Invalid[0]} on" ]

/// As things stand at the end of a view, in its last `rolling` rows if those are all that is trained on.
/// `trim` is the strictest fence that a model sets for outcomes.
let notes (designs: Designs) (target: int) (rolling: int option) (trim: float option) : string list =
    let known = designs.Known
    let panel, series = known.Panel, Known.target known target
    let completes = panel.IsCompleted

    let estimated =
        [ for index, (predictor, own) in Seq.indexed (Seq.zip panel.Predictors (known.Predictors target)) do
              if designs.IsEstimated(index, completes) && series.Days.Length > 0 then
                  { own.Value.Head with Name = predictor.Name } ]

    let first, last =
        if estimated.IsEmpty then
            0, 0
        else
            Coverage.span series (designs.Start(target, Int32.MaxValue, completes)) Int32.MaxValue rolling

    let silent, heard = estimated |> List.partition (Coverage.silentIn known target)
    let kept, left = heard |> List.partition (Coverage.isUsable first last)
    let stopped, short = left |> List.partition (Coverage.hasStopped last)
    let named (holds: Regular -> bool) (all: Regular list) = all |> List.filter holds |> List.map _.Name

    let hasHoles (one: Regular) =
        Array.FindIndex(one.Values, one.First, Predicate Double.IsNaN) >= 0

    let hasOutliers (one: Regular) =
        Array.contains true (Core.Reshaping.Outliers(one.Values, 10.0))

    let trimmed = Exclusion.outliers trim (fun _ -> true) known target |> List.map (Regular.label series)

    some
        "these predictors start late or have holes, and their missing values are estimated"
        (named (fun one -> one.Days[one.First] > first || hasHoles one) kept)
    @ some
        $"these predictors are left out while they have values for under {100.0 * Coverage.leastShare}%% of the periods trained on"
        (named (fun _ -> true) short)
    @ some "these predictors have stopped, and are left out" (named (fun _ -> true) stopped)
    @ some
        "these predictors have fallen silent, and are left out of the periods after their last value"
        (named (fun _ -> true) silent)
    @ some
        "values beyond ten interquartile ranges are set aside while missing values are estimated, in"
        (named hasOutliers kept)
    @ some $"{series.Name} has outliers, which are not trained on" trimmed
