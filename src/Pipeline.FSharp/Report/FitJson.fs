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

    json.WriteString("status", GridCells.status fit.Status)
    json.Number("gap", fit.Gap())
    json.WriteNumber("rows", trained.Window.Rows)
    json.Number("intercept", trained.Window.RawIntercept(trained.Window.RawCoefficients fit.Coefficients))
    json.Objects("variables", finding.Variables, writeVariable json)

    let writeCell (index: int, cell: Core.Cell, groups: int, coefficients: unit -> float[] option) =
        let struct (lambda1, lambda2) = fit.Grid.Grid[index]
        json.Number("lambda1", lambda1)
        json.Number("lambda2", lambda2)
        json.WriteString("status", GridCells.status cell.Status)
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
        json.Objects("grid", GridCells.all model fit, writeCell)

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
