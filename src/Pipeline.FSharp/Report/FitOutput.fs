/// What `fit` found, in words and as JSON.
module internal StarTime.FitOutput

open System
open System.IO
open System.Text.Json

let private status (value: Core.FitStatus) : string =
    match value with
    | Core.FitStatus.Optimal -> "optimal"
    | Core.FitStatus.Converged -> "converged"
    | Core.FitStatus.IterationLimit -> "iteration-limit"
    | _ -> "skipped"

/// One row for each cell of a model's grid. The coefficients are put off, as they may need a refit.
let private cells (model: Model) (fit: Core.TunedFit) : (int * Core.Cell * int * (unit -> float[] option)) list =
    match model.Kind with
    | Kind.StarTime settings
    | Kind.Lasso settings ->
        let candidates = Core.GridCandidates(fit.Grid, Settings.penalised 1.0 settings)

        [ for index, cell in Array.indexed fit.Grid.Cells ->
              index,
              cell,
              (if settings.Post || settings.Average then cell.PostGroups else cell.Groups),
              fun () ->
                  if candidates.Groups index < 0 then
                      None
                  else
                      Some(fit.InDesign(candidates.Coefficients index)) ]
    | _ -> []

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
          status fit.Status
          + " (duality gap "
          + gap.ToString("0.#e+0", Globalization.CultureInfo.InvariantCulture)
          + ")"
      elif fit.Status = Core.FitStatus.IterationLimit then
          status fit.Status ]
    |> String.concat ", "
    |> fun details -> if details = "" then model.Name else model.Name + ": " + details

let private groupRows (variable: VariableFinding) : string list list =
    [ for words, lags in LagWords.groups variable ->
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
                | joints -> "fused " + shares variable.FusionWeights joints ] ]

let private gridLines (model: Model) (fit: Core.TunedFit) : string list =
    [ [ "cell"; "status"; "lambda1"; "lambda2"; "iterations"; "groups"; "criterion" ]
      for index, cell, groups, _ in cells model fit do
          let struct (lambda1, lambda2) = fit.Grid.Grid[index]

          [ string index + (if index = fit.Choice.Selected then "*" else "")
            status cell.Status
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
            (Finding.ofFit model.Model trained).Variables |> List.partition (_.Groups >> Array.exists ((<>) 0))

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
          if Estimation.selects model.Model && not dropped.IsEmpty then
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

let private writeVariable (json: Utf8JsonWriter) (variable: VariableFinding) : unit =
    json.WriteString("name", variable.Variable)
    json.WriteString("description", LagWords.sentence variable)
    json.Numbers("coefficients", variable.Coefficients)
    json.Numbers("labels", Array.map float variable.Groups)

    if variable.LagWeights.Length > 0 then
        json.Numbers("lag_weights", variable.LagWeights)
        json.Numbers("fusion_weights", variable.FusionWeights)

let private writeFit (json: Utf8JsonWriter) (withGrid: bool) (model: Model) (trained: Trained) : unit =
    let fit = trained.Estimate.Fit
    let finding = Finding.ofFit model trained
    let isGrouped = Estimation.selects model || model.Kind.IsRidge
    json.Numbers("coefficients", fit.Coefficients)
    json.Number("lambda1", fit.Lambda1)
    json.Number("lambda2", fit.Lambda2)

    json.WriteNumber(
        "groups",
        if isGrouped then fit.Groups else finding.Variables |> List.sumBy (_.Groups >> Array.max)
    )

    json.WriteString("status", status fit.Status)
    json.Number("gap", fit.Gap())
    json.WriteNumber("rows", trained.Window.Rows)
    json.Number("intercept", trained.Window.RawIntercept(trained.Window.RawCoefficients fit.Coefficients))
    json.Objects("variables", finding.Variables, writeVariable json)

    let writeCell (index: int, cell: Core.Cell, groups: int, coefficients: unit -> float[] option) =
        let struct (lambda1, lambda2) = fit.Grid.Grid[index]
        json.Number("lambda1", lambda1)
        json.Number("lambda2", lambda2)
        json.WriteString("status", status cell.Status)
        json.WriteNumber("iterations", cell.Iterations)
        json.WriteNumber("groups", groups)
        json.Number("criterion", fit.Choice.Scores[index])
        json.Number("gap", if cell.Status = Core.FitStatus.Skipped then nan else fit.Grid.Gap index)

        match coefficients () with
        | Some values -> json.Numbers("coefficients", values)
        | None -> json.WriteNull "coefficients"

        json.Flush()

    if withGrid && not (isNull fit.Grid) then
        json.WriteNumber("selected", fit.Choice.Selected)
        json.Objects("grid", cells model fit, writeCell)

let json (output: Stream) (withGrid: bool) (targets: TargetFit list) : unit =
    let writeModel (json: Utf8JsonWriter) (target: TargetFit, model: ModelFit) =
        let writeMiss (outcome: string) (reason: string) =
            List.iter
                (fun (name: string) -> json.WriteNull name)
                [ "coefficients"; "lambda1"; "lambda2"; "groups"; "gap" ]

            json.WriteString("status", outcome)
            json.WriteString("reason", reason)

        json.WriteString("name", model.Model.Name)
        json.WriteString("target", target.Design.Target.Name)
        json.WriteNumber("horizon", target.Horizon)
        json.WriteString("date", Day.text target.Design.Target.Frequency target.Next)
        json.Number("forecast", model.Forecast)

        if Double.IsFinite model.Reported then
            json.Number("reported", model.Reported)

        match model.Attempt with
        | Attempt.Fitted trained -> writeFit json withGrid model.Model trained
        | Attempt.Skipped reason -> writeMiss "skipped" reason
        | Attempt.Failed reason -> writeMiss "failed" reason

    writeJson output (fun json ->
        json.Objects(
            "models",
            [ for target in targets do
                  for model in target.Models -> target, model ],
            writeModel json
        ))

let private findings (target: TargetFit) : (ModelFit * ModelFinding) list =
    [ for model in target.Models do
          match model.Attempt with
          | Attempt.Fitted trained -> model, Finding.ofFit model.Model trained
          | _ -> () ]

/// A row for each lag, counted from 0, with its coefficient on the data's scale.
let sheet (targets: TargetFit list) : Sheet =
    let rows =
        [| for target in targets do
               for model, finding in findings target do
                   for variable in finding.Variables do
                       for lag in 0 .. variable.Groups.Length - 1 ->
                           {| Target = target.Design.Target.Name
                              Fit = model
                              Variable = variable
                              Lag = lag |} |]

    Sheet.ofRows
        "fit.csv"
        rows
        [ "target", (fun row -> Cell.Text row.Target)
          "model", (fun row -> Cell.Text row.Fit.Model.Name)
          "variable", (fun row -> Cell.Text row.Variable.Variable)
          "lag", (fun row -> Cell.Whole row.Lag)
          "coefficient", (fun row -> Cell.Number row.Variable.Coefficients[row.Lag])
          "group", (fun row -> Cell.Whole row.Variable.Groups[row.Lag])
          "forecast", (fun row -> Cell.Number row.Fit.Forecast) ]

/// Saves the figures, in a folder for each target if there are several, and returns their paths.
let figures (folder: string) (targets: TargetFit list) : string list =
    [ for index, target in List.indexed targets do
          let own = Plot.slug $"{index + 1}-{target.Design.Target.Name}"

          yield!
              FitFigures.write
                  (if targets.Length = 1 then folder else Path.Combine(folder, own))
                  (List.map snd (findings target)) ]
