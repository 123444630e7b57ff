namespace StarTime

open System
open System.Collections.Generic
open StarTime.Core

/// A mean that values are added to one at a time.
type internal Average() =
    let mutable sum = 0.0
    let mutable count = 0

    member _.Count: int = count
    member _.Sum: float = sum

    /// NaN while there is no value.
    member _.Value: float = sum / float count

    /// NaN is not a value.
    member _.Add(value: float) : unit =
        if not (Double.IsNaN value) then
            sum <- sum + value
            count <- count + 1

    member this.Add(happened: bool) : unit = this.Add(if happened then 1.0 else 0.0)

/// One model against another, over targets.
type internal Rivalry =
    { Ratio: Average
      Wins: Average
      Defeats: Average
      Statistic: Average
      PValue: Average }

/// One model over targets.
type internal ModelSummary = { Loss: Average; Included: Average; SetPValue: Average; Against: Rivalry[] }

/// All models under one setting, period and loss, over targets.
type internal Standing =
    { Setting: BacktestCase
      Period: string
      Loss: string
      Models: string[]
      Dates: Average
      Summaries: ModelSummary[] }

/// One model's intervals under one setting and period, over targets.
type internal IntervalStanding =
    { Setting: BacktestCase
      Period: string
      Model: string
      Coverage: Average
      Score: Average }

/// Means and rates across targets. Its size does not depend on how many there are.
type internal Standings(study: Study) =
    let standings = OrderedDictionary<BacktestCase * string * string, Standing>(HashIdentity.Structural)
    let intervals = OrderedDictionary<BacktestCase * string * string, IntervalStanding>(HashIdentity.Structural)

    let risks = OrderedDictionary<BacktestCase * string * string * string, Average>(HashIdentity.Structural)

    let fresh (track: Track) (score: Score) : Standing =
        let models = [| for model in track.Models -> model.Model |]

        let rivalry _ =
            { Ratio = Average()
              Wins = Average()
              Defeats = Average()
              Statistic = Average()
              PValue = Average() }

        let summary _ =
            { Loss = Average()
              Included = Average()
              SetPValue = Average()
              Against = Array.map rivalry models }

        { Setting = track.Setting
          Period = score.Period
          Loss = score.Loss
          Models = models
          Dates = Average()
          Summaries = Array.map summary models }

    let addSummary (score: Score) (model: int) (summary: ModelSummary) : unit =
        summary.Loss.Add score.Means[model]

        match score.Set, study.Evaluation.Mcs with
        | Some(Ok pValues), Some settings when not (Double.IsNaN pValues[model]) ->
            summary.SetPValue.Add pValues[model]
            summary.Included.Add(pValues[model] >= settings.Level)
        | _ -> ()

        for other, rivalry in Array.indexed summary.Against do
            match score.Tests[model][other] with
            | Some test when score.Count > 0 ->
                rivalry.Ratio.Add(Losses.Ratio(score.Means[model], score.Means[other]))
                rivalry.Statistic.Add test.Statistic
                rivalry.PValue.Add test.PValue
                rivalry.Wins.Add(test.PValue < Scoring.significance && test.Statistic < 0.0)
                rivalry.Defeats.Add(test.PValue < Scoring.significance && test.Statistic > 0.0)
            | _ -> ()

    member _.All: Standing list = List.ofSeq standings.Values
    member _.Intervals: IntervalStanding list = List.ofSeq intervals.Values

    /// By setting, period, model and measure.
    member _.Risks: ((BacktestCase * string * string * string) * float) list =
        [ for entry in risks -> entry.Key, entry.Value.Value ]

    member _.Add(assessment: Assessment) : unit =
        let setting = assessment.Track.Setting

        for score in assessment.Scores do
            let key = setting, score.Period, score.Loss

            if not (standings.ContainsKey key) then
                standings[key] <- fresh assessment.Track score

            standings[key].Dates.Add(float score.Count)
            standings[key].Summaries |> Array.iteri (addSummary score)

        for scored in assessment.Risks do
            let key = setting, scored.Period, scored.Model, scored.Measure
            risks.TryAdd(key, Average()) |> ignore
            risks[key].Add scored.Value

        for scored in assessment.Intervals do
            let key = setting, scored.Period, scored.Model

            if not (intervals.ContainsKey key) then
                intervals[key] <-
                    { Setting = setting
                      Period = scored.Period
                      Model = scored.Model
                      Coverage = Average()
                      Score = Average() }

            intervals[key].Coverage.Add scored.Coverage
            intervals[key].Score.Add scored.Score

module internal Standing =
    /// The models whose mean loss is not finite. While there is one, no model can be called the best.
    let unbounded (standing: Standing) : string list =
        [ for model, summary in Array.zip standing.Models standing.Summaries do
              if summary.Loss.Count > 0 && not (Double.IsFinite summary.Loss.Value) then
                  model ]

    /// The model whose worst mean loss ratio to a rival is least, and that rival. With one target: the least loss and
    /// the next. None when no model has a score, or some loss is not finite.
    let leaders (standing: Standing) : (int * int option) option =
        let ratio (model: int) (other: int) = standing.Summaries[model].Against[other].Ratio

        let scored =
            List.init standing.Models.Length id
            |> List.filter (fun model -> standing.Summaries[model].Loss.Count > 0 && (unbounded standing).IsEmpty)

        let closest (model: int) =
            scored
            |> List.filter (fun other -> (ratio model other).Count > 0)
            |> List.sortByDescending (fun other -> (ratio model other).Value)
            |> List.tryHead

        scored
        |> List.map (fun model -> model, closest model)
        |> List.sortBy (fun (model, rival) -> rival |> Option.fold (fun _ other -> (ratio model other).Value) infinity)
        |> List.tryHead
