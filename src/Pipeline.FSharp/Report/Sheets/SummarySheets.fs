namespace StarTime

open System

/// One model's place in a confidence set.
type internal SetMember =
    {
        Study: string
        Target: string
        Setting: BacktestCase
        Period: string
        Loss: string
        Model: string
        Count: int
        MeanLoss: float
        /// NaN for a model that is not scored; an error when there is no set at all.
        PValue: Result<float, string>
    }

/// The result files that span targets, studies or replications.
module internal SummarySheets =
    let settingColumns (setting: 'Row -> BacktestCase) : (string * ('Row -> Cell)) list =
        [ "window", (fun row -> Cell.Whole (setting row).Window)
          "horizon", (fun row -> Cell.Whole (setting row).Horizon) ]

    let asOfColumn (study: Study) (setting: 'Row -> BacktestCase) : (string * ('Row -> Cell)) list =
        let offset (row: 'Row) =
            match (setting row).AsOf with
            | Some days -> Cell.Whole days
            | None -> Cell.Number nan

        if study.Backtest |> Option.exists (fun backtest -> not backtest.AsOf.IsEmpty) then
            [ "as_of", offset ]
        else
            []

    let confidenceSet (studies: Study list) (settings: Mcs) (members: SetMember[]) : Sheet =
        let pValue (row: SetMember) = Result.defaultValue nan row.PValue

        let included (p: float) =
            Cell.Flag(
                if Double.IsNaN p then nan
                elif p >= settings.Level then 1.0
                else 0.0
            )

        let note (row: SetMember) =
            match row.PValue with
            | Error cause -> "no set: " + cause
            | Ok p -> if Double.IsNaN p then "the model is not scored" else ""

        Sheet.ofRows
            "confidence-set.csv"
            members
            [ "study", (fun row -> Cell.Text row.Study)
              "target", (fun row -> Cell.Text row.Target)
              yield! settingColumns (fun (row: SetMember) -> row.Setting)
              "period", (fun row -> Cell.Text row.Period)
              "loss", (fun row -> Cell.Text row.Loss)
              "model", (fun row -> Cell.Text row.Model)
              "p_value", (pValue >> Cell.Number)
              "included", (pValue >> included)
              yield!
                  studies
                  |> List.collect (fun study -> asOfColumn study (fun (row: SetMember) -> row.Setting))
                  |> List.truncate 1
              "count", (fun row -> Cell.Whole row.Count)
              "mean_loss", (fun row -> Cell.Number row.MeanLoss)
              "note", (note >> Cell.Text) ]

    let private byStanding
        (study: Study)
        (standings: Standing list)
        (file: string)
        (parts: Standing -> ModelSummary -> 'Part[])
        (columns: (string * ('Part -> Cell)) list)
        : Sheet =
        let setting (standing: Standing, _, _) = standing.Setting

        Sheet.ofRows
            file
            [| for standing in standings do
                   for model, summary in Array.zip standing.Models standing.Summaries do
                       for part in parts standing summary -> standing, model, part |]
            [ yield! settingColumns setting
              "period", (fun (standing, _, _) -> Cell.Text standing.Period)
              "loss", (fun (standing, _, _) -> Cell.Text standing.Loss)
              "model", (fun (_, model, _) -> Cell.Text model)
              for name, cell in columns do
                  name, (fun (_, _, part) -> cell part)
              yield! asOfColumn study setting ]

    let acrossTargets (study: Study) (standings: Standing list) : Sheet list =
        let rivals (standing: Standing) (summary: ModelSummary) =
            Array.zip standing.Models summary.Against
            |> Array.filter (fun (_, rivalry) -> rivalry.Wins.Count > 0)

        [ byStanding
              study
              standings
              "comparisons.csv"
              rivals
              [ "benchmark", (fst >> Cell.Text)
                "targets", (fun (_, rivalry) -> Cell.Whole rivalry.Wins.Count)
                "mean_ratio", (fun (_, rivalry) -> Cell.Number rivalry.Ratio.Value)
                "win_rate", (fun (_, rivalry) -> Cell.Number rivalry.Wins.Value)
                "loss_rate", (fun (_, rivalry) -> Cell.Number rivalry.Defeats.Value) ]
          if study.Evaluation.Mcs.IsSome then
              byStanding
                  study
                  standings
                  "inclusion-rates.csv"
                  (fun _ summary -> [| summary.Included |])
                  [ "targets", (fun included -> Cell.Whole included.Count)
                    "inclusion_rate", (fun included -> Cell.Number included.Value) ] ]

    let simulation (rows: SimulationRow list) : Sheet =
        let mean (name: string) (measure: SimulationRow -> float * float) = name, measure >> fst >> Cell.Number
        let error (name: string) (measure: SimulationRow -> float * float) = name + "_se", measure >> snd >> Cell.Number

        Sheet.ofRows
            "simulation.csv"
            (List.toArray rows)
            [ "dgp", (fun row -> Cell.Text row.Dgp)
              "n", (fun row -> Cell.Whole row.Size)
              "model", (fun row -> Cell.Text row.Model)
              for column in [ mean; error ] do
                  column "mse" _.Mse
                  column "ari" _.Ari
                  column "f1" _.F1
              for column in [ mean; error ] do
                  column "prediction_error" _.PredictionError
                  column "estimation_error" _.EstimationError
              "columns", (fun row -> Cell.Whole row.Columns)
              "replications", (fun row -> Cell.Whole row.Replications)
              "unconverged", (fun row -> Cell.Whole row.Unconverged) ]
