namespace StarTime

open System.Collections.Generic
open StarTime.Core

/// Loss and agreement with the reference grouping over time, across the targets of one setting.
type internal LossHistory =
    {
        Setting: BacktestCase
        Frequency: Frequency
        Targets: int
        /// Points on either side over which agreements were averaged.
        Reach: int
        /// By model, the running sum of the study's first loss less that of the reference model, if there is another.
        Losses: (string * CrossSection) list
        Agreements: (string * CrossSection) list
    }

/// One target's share of a history. Single precision is ample for a figure, and halves what is kept.
type private TargetLines =
    { Ordinal: int
      Frequency: Frequency
      Dates: Day[]
      Losses: (string * float32[]) list
      Agreements: (string * float32[]) list }

/// Keeps an evenly spread sample of the targets for the first settings, so memory does not grow with a study.
type internal LossHistories(study: Study) =
    let mostTargets = 64
    let mostSettings = 12
    let kept = OrderedDictionary<BacktestCase, ResizeArray<TargetLines>>(HashIdentity.Structural)
    let mutable stride = 1

    let linesOf (ordinal: int) (assessment: Assessment) : TargetLines =
        let track = assessment.Track

        let losses (model: ModelTrack) =
            LossFunction.over
                (LossFunction.ofTrack study track study.Evaluation.Losses.Head)
                track.Actuals
                model.Forecasts
                assessment.Rows

        let reference = Assessment.reference study

        let ofReference =
            if track.Models.Length = 1 then
                Array.zeroCreate assessment.Rows.Length
            else
                losses track.Models[reference]

        { Ordinal = ordinal
          Frequency = track.Frequency
          Dates = assessment.Rows |> Array.map (Array.get track.Dates)
          Losses =
            [ for index, model in List.indexed track.Models do
                  if
                      (index <> reference || track.Models.Length = 1)
                      && not (System.Double.IsNaN assessment.Scores.Head.Means[index])
                  then
                      model.Model, Losses.CumulativeDifference(losses model, ofReference) |> Array.map float32 ]
          Agreements =
            [ for structure in assessment.Structures do
                  if structure.Agreement.Length > 0 then
                      structure.Model, assessment.Rows |> Array.map (fun row -> float32 structure.Agreement[row]) ] }

    let history (setting: BacktestCase) (targets: ResizeArray<TargetLines>) : LossHistory =
        // The paper's 21 days, and no smoothing of a sample short enough to read date by date.
        let reach = min 10 ((targets |> Seq.map _.Dates.Length |> Seq.max) / 100)

        let sections (reach: int) (pick: TargetLines -> (string * float32[]) list) =
            [ for target in targets do
                  for model, values in pick target -> model, (target.Dates, values) ]
            |> List.groupBy fst
            |> List.map (fun (model, lines) ->
                let dates, values = lines |> List.map snd |> List.toArray |> Array.unzip
                model, CrossSection.Of(dates, values).Smoothed reach)

        { Setting = setting
          Frequency = targets[0].Frequency
          Targets = targets.Count
          Reach = reach
          Losses = sections 0 _.Losses
          Agreements = sections reach _.Agreements }

    member _.All: LossHistory list =
        [ for entry in kept do
              if entry.Value.Count > 0 then
                  history entry.Key entry.Value ]

    /// `ordinal` counts targets from 0.
    member _.Add(ordinal: int, assessment: Assessment) : unit =
        let setting = assessment.Track.Setting

        if ordinal >= mostTargets * stride then
            stride <- 2 * stride

            for targets in kept.Values do
                targets.RemoveAll(fun target -> target.Ordinal % stride <> 0) |> ignore

        if kept.Count < mostSettings then
            kept.TryAdd(setting, ResizeArray()) |> ignore

        if ordinal % stride = 0 && assessment.Rows.Length > 0 && kept.ContainsKey setting then
            kept[setting].Add(linesOf ordinal assessment)
