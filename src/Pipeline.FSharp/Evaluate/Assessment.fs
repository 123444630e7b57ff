namespace StarTime

open System

type internal Assessment =
    { Track: Track
      Rows: int[]
      Scores: Score list
      Intervals: IntervalScore list
      Risks: RiskScore list
      Structures: LagStructure list
      Warnings: (string * int) list }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Assessment =
    let reference (study: Study) : int =
        study.Listed
        |> List.tryFindIndex (fun model -> Some model.Name = study.Evaluation.Reference)
        |> Option.defaultValue 0

    let count (outcome: FitStatus) (model: ModelTrack) : int =
        model.Statuses |> Array.sumBy (fun own -> if own = outcome then 1 else 0)

    let private fitWarnings (study: Study) (model: ModelTrack) : (string * int) list =
        [ for row, reason in model.Reasons do
              let verb = if model.Statuses[row] = FitStatus.Skipped then "was skipped" else "failed"
              $"{model.Model} {verb}: {reason}", 1
          $"{model.Model} stopped at its iteration limit", count FitStatus.Unconverged model
          if model.Lower.Length > 0 then
              let coverage = defaultArg study.Evaluation.Interval Evaluation.usualCoverage

              let unbounded forecast lower =
                  if Double.IsFinite forecast && Double.IsNaN lower then 1 else 0

              IntervalsAndCombinations.tooFewErrors coverage,
              Array.map2 unbounded model.Forecasts model.Lower |> Array.sum ]

    let private sampleWarnings (track: Track) (scored: bool[]) (rows: int[]) : (string * int) list =
        let known = track.Actuals |> Array.sumBy (fun actual -> if Double.IsFinite actual then 1 else 0)

        [ for index, model in List.indexed track.Models do
              if known > 0 && not scored[index] then
                  $"{model.Model} is not scored: it has no forecast on the dates that the other models share", 1
          if rows.Length > 0 then
              "a date is left out of all scores because some model has no forecast for it", known - rows.Length ]

    let private testWarnings (reference: int) (setting: BacktestCase) (score: Score) : (string * int) list =
        let place = if score.Period = ScoredDates.whole then "" else $" for the period {score.Period}"

        [ if score.Count = 0 then
              $"there is no date to score{place}", 1
          else
              for test in Array.choose id score.Tests[reference] do
                  for remark in Option.toList (Scoring.remark setting test) do
                      $"Diebold-Mariano{place}: {remark}", 1

              match score.Set with
              | Some(Error cause) -> $"no confidence set{place}: {cause}", 1
              | _ -> ()

              if Array.exists Double.IsInfinity score.Means then
                  $"the {score.Loss} loss is not finite{place}", 1 ]

    let ofTrack (study: Study) (fitted: Track) : Assessment =
        let track = IntervalsAndCombinations.apply study fitted
        let scored, rows = ScoredDates.common track.Actuals [| for model in track.Models -> model.Forecasts |]
        let periods = ScoredDates.periods study.Evaluation track.Frequency track.Dates rows

        let scores =
            [ for period in periods do
                  for loss in study.Evaluation.Losses -> Scoring.score study track scored period loss ]

        let unlisted =
            [ for model in fitted.Models do
                  if not (study.Listed |> List.exists (fun one -> one.Name = model.Model)) then
                      model ]

        { Track = track
          Rows = rows
          Scores = scores
          Intervals =
            [ for coverage in Option.toList study.Evaluation.Interval do
                  yield! List.collect (Scoring.intervals coverage track scored) periods ]
          Risks =
            if Evaluation.hasRisks study.Evaluation then
                List.collect (Risks.scores study.Evaluation track scored) periods
            else
                []
          Structures = LagStructure.ofTrack study fitted
          Warnings =
            [ for warning in track.Warnings -> warning, 1
              yield! List.collect (fitWarnings study) (track.Models @ unlisted)
              yield! sampleWarnings track scored rows
              yield! List.collect (testWarnings (reference study) track.Setting) scores ]
            |> List.filter (fun (_, times) -> times > 0) }
