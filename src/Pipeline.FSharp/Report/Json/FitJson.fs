/// What `fit` found, as JSON.
module internal StarTime.FitJson

open System
open System.IO
open System.Text.Json

let private writeVariable (json: Utf8JsonWriter) (variable: VariableFinding) : unit =
    json.WriteString("name", variable.Variable)
    json.WriteString("description", LagWords.sentence variable)
    json.Numbers("coefficients", variable.Coefficients)
    json.Numbers("labels", Array.map float variable.Groups)

    if variable.LagWeights.Length > 0 then
        json.Numbers("lag_weights", variable.LagWeights)
        json.Numbers("fusion_weights", variable.FusionWeights)

let private writeLags (json: Utf8JsonWriter) (withGrid: bool) (model: Model) (lags: LagFit) : unit =
    let fit, window = lags.Estimate.Fit, lags.Window.Own
    let finding = Findings.ofFit model.Name lags
    let isGrouped = not (isNull fit.Choice)
    json.Numbers("coefficients", fit.Coefficients)
    json.Number("lambda1", fit.Lambda1)
    json.Number("lambda2", fit.Lambda2)

    json.WriteNumber(
        "groups",
        if isGrouped then fit.Groups else finding.Variables |> List.sumBy (_.Groups >> Array.max)
    )

    json.WriteString("status", LagWords.status fit.Status)
    json.Number("gap", fit.Gap())
    json.WriteNumber("rows", window.Rows)
    json.Number("intercept", window.RawIntercept(window.RawCoefficients fit.Coefficients))
    json.Objects("variables", finding.Variables, writeVariable json)

    let writeCell (index: int, { Cell = cell; Groups = groups; Coefficients = coefficients }: GridCell) =
        let struct (lambda1, lambda2) = fit.Grid.Grid[index]
        json.Number("lambda1", lambda1)
        json.Number("lambda2", lambda2)
        json.WriteString("status", LagWords.status cell.Status)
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
        json.Objects("grid", List.indexed (lags.Estimate.Grid()), writeCell)

let private writeFit (json: Utf8JsonWriter) (withGrid: bool) (model: ModelFit) (fitted: Fitted) : unit =
    match fitted.Lags with
    | Some lags -> writeLags json withGrid model.Model lags
    | None ->
        json.Numbers("coefficients", [||])

        for name in [ "lambda1"; "lambda2"; "gap" ] do
            json.WriteNull name

        json.WriteNumber("groups", 0)
        json.WriteString("status", if fitted.IsConverged then "converged" else "iteration-limit")
        json.Objects("variables", [], writeVariable json)
        List.iter json.Number fitted.Columns

        if not model.Weights.IsEmpty then
            json.Object("members", fun () -> List.iter json.Number model.Weights)

let write (output: Stream) (withGrid: bool) (targets: TargetFit list) : unit =
    let writeModel (json: Utf8JsonWriter) (target: TargetFit, model: ModelFit) =
        let writeMiss (outcome: string) (reason: string) =
            for name in [ "coefficients"; "lambda1"; "lambda2"; "groups"; "gap" ] do
                json.WriteNull name

            json.WriteString("status", outcome)
            json.WriteString("reason", reason)

        json.WriteString("name", model.Model.Name)
        json.WriteString("target", target.Design.Target.Name)
        json.WriteNumber("horizon", target.Horizon)
        json.WriteString("date", Day.text target.Design.Target.Frequency target.Next)
        json.Number("forecast", model.Forecast)

        if Double.IsFinite model.Reported then
            json.Number("reported", model.Reported)

        if Double.IsFinite model.MeanLevel then
            json.Number("mean_level", model.MeanLevel)

        match model.Attempt with
        | Attempt.Fitted fitted -> writeFit json withGrid model fitted
        | Attempt.Skipped reason -> writeMiss "skipped" reason
        | Attempt.Failed reason -> writeMiss "failed" reason

    writeJson output (fun json ->
        json.Objects(
            "models",
            [ for target in targets do
                  for model in target.Models -> target, model ],
            writeModel json
        ))
