/// What `fit` found, in words.
module internal StarTime.Cli.FitText

open System
open StarTime

let private heading (model: Model) (lags: LagFit) : string =
    let fit = lags.Estimate.Fit
    let gap = fit.Gap()

    [ if lags.Selects then
          Phrases.counted fit.Groups "group"
          + (if isNull fit.Average then "" else " in the best of the averaged structures")
      for name, penalty in lags.Estimate.Penalties do
          name + " " + Phrases.number penalty
      if not (isNull fit.Grid) then
          LagWords.status fit.Status
          + " (duality gap "
          + gap.ToString("0.#e+0", Globalization.CultureInfo.InvariantCulture)
          + ")"
      elif fit.Status = Core.FitStatus.IterationLimit then
          LagWords.status fit.Status ]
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

let private gridLines (lags: LagFit) : string list =
    let fit = lags.Estimate.Fit

    [ [ "cell"; "status"; "lambda1"; "lambda2"; "iterations"; "groups"; "criterion" ]
      for index, { Cell = cell; Groups = groups } in List.indexed (lags.Estimate.Grid()) do
          let struct (lambda1, lambda2) = fit.Grid.Grid[index]

          [ string index + (if index = fit.Choice.Selected then "*" else "")
            LagWords.status cell.Status
            Phrases.number lambda1
            Phrases.number lambda2
            string cell.Iterations
            string groups
            Phrases.number fit.Choice.Scores[index] ] ]
    |> fun rows -> if rows.Length = 1 then [] else Columns.lines 2 2 rows

let private lagLines (model: Model) (lags: LagFit) : string list =
    let fit = lags.Estimate.Fit

    let kept, dropped =
        (Findings.ofFit model.Name lags).Variables
        |> List.partition (fun one -> Array.exists ((<>) 0) one.Groups || not (LagWords.minor one).IsEmpty)

    let skipped =
        if isNull fit.Grid then
            0
        else
            fit.Grid.Cells |> Seq.filter (fun cell -> cell.Status = Core.FitStatus.Skipped) |> Seq.length

    let unused =
        dropped
        |> List.map _.Variable
        |> List.filter (fun name -> lags.Usable |> List.exists (fun block -> block.Name = name))

    let shown =
        if kept.Length > NewsTables.mostRows then
            kept |> List.sortByDescending _.Importance |> List.truncate NewsTables.mostRows
        else
            kept

    [ heading model lags
      for variable in shown do
          "  " + variable.Variable + ": " + LagWords.sentence variable
          yield! Columns.lines 6 1 (groupRows variable)
      if shown.Length < kept.Length then
          $"  {kept.Length - shown.Length} more variables have smaller coefficients, which --json lists"
      if unused.Length > NewsTables.mostRows then
          $"  dropped: {unused.Length} variables"
      elif not unused.IsEmpty then
          "  dropped: " + String.concat ", " unused
      if skipped > 0 then
          $"  {skipped} of {fit.Grid.Cells.Length} cells were far past the cap and were skipped" ]

let private forecastLine (study: Study) (target: TargetFit) (model: ModelFit) : string =
    let period = Day.label target.Design.Target.Frequency target.Next
    let what = if study.MeanOverHorizon then "the mean up to " + period else period

    let scale =
        match study.ReportAs with
        | _ when Double.IsFinite model.MeanLevel ->
            $"as a geometric mean, and {Phrases.number model.MeanLevel} as a plain mean"
        | Some ReportAs.Level -> "as a level"
        | Some ReportAs.YearOnYear -> "percent on the year before"
        | _ -> "percent at an annual rate"

    let reported =
        if Double.IsFinite model.Reported then
            $" ({Phrases.number model.Reported} {scale})"
        else
            ""

    if Double.IsFinite model.Forecast then
        $"  forecast for {what}: {Phrases.number model.Forecast}{reported}"
    else
        $"  no forecast for {period}: the data lack some of its lags"

let private modelLines (study: Study) (target: TargetFit) (withGrid: bool) (model: ModelFit) : string list =
    match model.Attempt with
    | Attempt.Skipped reason -> [ model.Model.Name + ": skipped, as " + reason ]
    | Attempt.Failed reason -> [ model.Model.Name + ": failed, as " + reason ]
    | Attempt.Fitted { Lags = Some lags } ->
        lagLines model.Model lags
        @ [ forecastLine study target model ]
        @ (if withGrid then gridLines lags else [])
    | Attempt.Fitted fitted ->
        let details =
            [ for name, weight in model.Weights -> $"{Phrases.percent weight} {name}"
              for name, value in fitted.Columns do
                  if not (System.Double.IsNaN value) then
                      yield $"{name} {value:g4}" ]

        [ model.Model.Name + (if details.IsEmpty then "" else ": " + String.concat ", " details)
          forecastLine study target model ]

let lines (study: Study) (withGrid: bool) (target: TargetFit) : string list =
    let design = target.Design
    let transform, rows = Transform.name target.Transform, design.TrainingRows
    let label (row: int) = Regular.label design.Target design.Slots[row]
    let span = if rows.Length = 0 then "" else $" from {label rows[0]} to {label (Array.last rows)}"

    [ $"""{design.Target.Name} ({Frequency.name design.Target.Frequency}{if transform = "none" then "" else ", " + transform}), horizon {target.Horizon}: """
      + $"""{Phrases.counted rows.Length "row"}{span}, {Phrases.counted design.Rows.Columns "lag"}"""
      "Lag 1 is the latest value used. Coefficients are on the data's own scale."
      for model in target.Models do
          ""
          yield! modelLines study target withGrid model ]
