/// What `fit` found, in words.
module internal StarTime.FitText

open System

let private heading (model: Model) (fit: Core.TunedFit) : string =
    let gap = fit.Gap()

    [ if Estimation.selects model then
          Phrases.counted fit.Groups "group"
          + (if isNull fit.Average then "" else " in the best of the averaged structures")
      if model.Kind.IsStarTime then
          "lambda1 " + Phrases.number fit.Lambda1
      if Double.IsFinite fit.Lambda2 then
          (if model.Kind.IsStarTime then "lambda2 " else "lambda ") + Phrases.number fit.Lambda2
      if not (isNull fit.Grid) then
          GridCells.status fit.Status
          + " (duality gap "
          + gap.ToString("0.#e+0", Globalization.CultureInfo.InvariantCulture)
          + ")"
      elif fit.Status = Core.FitStatus.IterationLimit then
          GridCells.status fit.Status ]
    |> String.concat ", "
    |> fun details -> if details = "" then model.Name else model.Name + ": " + details

let private groupRows (variable: VariableFinding) : string list list =
    [ for words, lags in LagWords.groups variable do
          let coefficients = List.map (Array.get variable.Coefficients) lags

          let shares (weights: float[]) (among: int list) =
              among |> List.map (Array.get weights) |> List.min |> Phrases.percent

          [ words
            Phrases.number (List.average coefficients)
            if lags.Length > 1 then
                "each, " + Phrases.number (List.sum coefficients) + " in all"
            if variable.LagWeights.Length > 0 then
                "kept " + shares variable.LagWeights lags

                match lags |> List.filter (fun lag -> List.contains (lag + 1) lags) with
                | [] -> ()
                | joints -> "fused " + shares variable.FusionWeights joints ]
      match LagWords.minor variable with
      | [] -> ()
      | lags ->
          [ LagWords.listed lags + " in other structures"
            Phrases.number (List.sumBy (Array.get variable.Coefficients) lags)
            "in all"
            "kept up to " + Phrases.percent (lags |> List.map (Array.get variable.LagWeights) |> List.max) ] ]

let private gridLines (model: Model) (fit: Core.TunedFit) : string list =
    [ [ "cell"; "status"; "lambda1"; "lambda2"; "iterations"; "groups"; "criterion" ]
      for index, cell, groups, _ in GridCells.all model fit do
          let struct (lambda1, lambda2) = fit.Grid.Grid[index]

          [ string index + (if index = fit.Choice.Selected then "*" else "")
            GridCells.status cell.Status
            Phrases.number lambda1
            Phrases.number lambda2
            string cell.Iterations
            string groups
            Phrases.number fit.Choice.Scores[index] ] ]
    |> fun rows -> if rows.Length = 1 then [] else Columns.lines 2 2 rows

let private modelLines (study: Study) (target: TargetFit) (withGrid: bool) (model: ModelFit) : string list =
    match model.Attempt with
    | Attempt.Skipped reason -> [ model.Model.Name + ": skipped, as " + reason ]
    | Attempt.Failed reason -> [ model.Model.Name + ": failed, as " + reason ]
    | Attempt.Fitted trained ->
        let fit = trained.Estimate.Fit

        let kept, dropped =
            (Finding.ofFit model.Model trained).Variables
            |> List.partition (fun one -> Array.exists ((<>) 0) one.Groups || not (LagWords.minor one).IsEmpty)

        let skipped =
            if isNull fit.Grid then
                0
            else
                fit.Grid.Cells |> Seq.filter (fun cell -> cell.Status = Core.FitStatus.Skipped) |> Seq.length

        let period = Day.label target.Design.Target.Frequency target.Next

        [ heading model.Model fit
          for variable in kept do
              "  " + variable.Variable + ": " + LagWords.sentence variable
              yield! Columns.lines 6 1 (groupRows variable)
          if (Estimation.selects model.Model || model.Model.Kind.IsOls) && not dropped.IsEmpty then
              "  dropped: " + String.concat ", " (dropped |> List.map _.Variable)
          if skipped > 0 then
              $"  {skipped} of {fit.Grid.Cells.Length} cells were far past the cap and were skipped"
          if Double.IsFinite model.Forecast then
              let what = if study.MeanOverHorizon then "the mean up to " + period else period
              let scale = if study.ReportAs = Some ReportAs.Level then "as a level" else "percent at an annual rate"

              let reported =
                  if Double.IsFinite model.Reported then
                      $" ({Phrases.number model.Reported} {scale})"
                  else
                      ""

              $"  forecast for {what}: {Phrases.number model.Forecast}{reported}"
          else
              $"  no forecast for {period}: the data lack some of its lags"
          if withGrid then
              yield! gridLines model.Model fit ]

let lines (panel: Panel) (withGrid: bool) (target: TargetFit) : string list =
    let design = target.Design
    let label = Day.label design.Target.Frequency
    let input = panel.Targets |> Array.find (fun input -> input.Series.Name = design.Target.Name)
    let transform = Variable.transformName (Regular.transformOf input.Variable input.Series)
    let keys = design.Training.Periods
    let span = if keys.Length = 0 then "" else $" from {label keys[0]} to {label (Array.last keys)}"

    [ $"""{design.Target.Name} ({Frequency.name design.Target.Frequency}{if transform = "none" then "" else ", " + transform}), horizon {target.Horizon}: """
      + $"""{Phrases.counted keys.Length "row"}{span}, {Phrases.counted design.Rows.Columns "lag"}"""
      "Lag 1 is the latest value used. Coefficients are on the data's own scale."
      for model in target.Models do
          ""
          yield! modelLines panel.Study target withGrid model ]
