namespace StarTime

open System
open System.Globalization

/// A mean over one period that judges a model's quantiles or probabilities.
type internal RiskScore = { Period: string; Model: string; Measure: string; Count: int; Value: float }

/// Quantiles and the chances of falling below thresholds, as named columns of a model's track, and their scores.
module internal Risks =
    let number (value: float) : string = value.ToString("R", CultureInfo.InvariantCulture)

    let quantile (level: float) : string = "quantile_" + number level

    let below (threshold: float) : string = "probability_below_" + number threshold

    let private crps: string = "crps"

    /// The probability that the forecast gave to an outcome below the actual one.
    let private rank: string = "pit"

    /// The columns that a study asks for.
    let columns (evaluation: Evaluation) : string list =
        List.map quantile (List.sort evaluation.Quantiles) @ List.map below evaluation.Below

    /// The columns of a model, all NaN, and the function that fills in a date from the distribution of its error.
    let describer
        (evaluation: Evaluation)
        (actuals: float[])
        (forecasts: float[])
        : (string * float[]) list * (int -> Core.ErrorDistribution -> unit) =
        let measures: (string * (int -> Core.ErrorDistribution -> float)) list =
            [ for level in evaluation.Quantiles do
                  quantile level, fun row error -> forecasts[row] + error.Quantile level
              for threshold in evaluation.Below do
                  below threshold, fun row error -> error.Below(threshold - forecasts[row])
              crps, fun row error -> error.RankedProbabilityScore(actuals[row] - forecasts[row])
              rank, fun row error -> error.Below(actuals[row] - forecasts[row]) ]

        let filled = [ for name, _ in measures -> name, Array.create forecasts.Length nan ]

        filled,
        fun row error ->
            List.iter2 (fun (_, column: float[]) (_, measure) -> column[row] <- measure row error) filled measures

    /// The levels at which calibration is measured, whatever the study's quantiles.
    let calibrated: float list = 0.05 :: [ for tenth in 1..9 -> float tenth / 10.0 ] @ [ 0.95 ]

    /// The share of outcomes that fell below the quantile at a level.
    let hitRate (level: float) : string = "hit-rate-" + number level

    /// Those of the measures for which lower is better and that sum up a whole distribution or threshold.
    let headlines (evaluation: Evaluation) : string list =
        [ crps
          if not evaluation.Quantiles.IsEmpty then
              "pinball"
          for threshold in evaluation.Below do
              "brier-" + number threshold ]

    let private measures
        (evaluation: Evaluation)
        (actuals: float[])
        (model: ModelTrack)
        : (string * (int -> float)) list =
        let happened (holds: bool) = if holds then 1.0 else 0.0
        let ranks = model.Column rank

        let pinballs =
            [ for level in List.sort evaluation.Quantiles do
                  let column = model.Column(quantile level)
                  "pinball-" + number level, fun row -> Core.Losses.Pinball(actuals[row], column[row], level) ]

        let briers =
            [ for threshold in evaluation.Below do
                  let column = model.Column(below threshold)
                  fun row -> Core.Losses.Squared(happened (actuals[row] < threshold), column[row]) ]

        let overall =
            [ Array.get (model.Column crps)
              if not pinballs.IsEmpty then
                  fun row -> pinballs |> List.averageBy (fun (_, loss) -> loss row) ]

        List.zip (headlines evaluation) (overall @ briers)
        @ pinballs
        @ [ for level in List.sort (List.distinct (calibrated @ evaluation.Quantiles)) ->
                hitRate level, fun row -> happened (ranks[row] < level) ]

    /// On the rows at which every model that is compared has a distribution.
    let scores (evaluation: Evaluation) (track: Track) (scored: bool[]) (period: string, rows: int[]) : RiskScore list =
        let compared =
            [ for index, model in List.indexed track.Models do
                  if scored[index] then
                      model.Column rank ]

        let described =
            rows |> Array.filter (fun row -> compared |> List.forall (fun ranks -> Double.IsFinite ranks[row]))

        [ for index, model in List.indexed track.Models do
              let own = if scored[index] then described else [||]

              for measure, value in measures evaluation track.Actuals model ->
                  { Period = period
                    Model = model.Model
                    Measure = measure
                    Count = own.Length
                    Value = Core.Losses.Mean(ReadOnlySpan(Array.map value own)) } ]
