/// Fits and nowcasts as tables.
module internal StarTime.EstimateSheets

/// A row for each lag, counted from 0, with its coefficient on the data's scale.
let ofFits (targets: TargetFit list) : Sheet =
    let rows =
        [| for target in targets do
               for model, finding in Fitting.findings target do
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

let ofNowcasts (nowcasts: Nowcasts) : Sheet =
    Sheet.ofRows
        "nowcast.csv"
        (List.toArray nowcasts.Estimates)
        [ "target", (fun row -> Cell.Text row.Target)
          "model", (fun row -> Cell.Text row.Model)
          "date", (fun row -> Cell.Date row.Date)
          "forecast", (fun row -> Cell.Number row.Band.Forecast)
          "lower", (fun row -> Cell.Number row.Band.Lower)
          "upper", (fun row -> Cell.Number row.Band.Upper)
          for index, (name, _) in nowcasts.Estimates |> List.truncate 1 |> List.collect _.Risks |> List.indexed do
              name, (fun row -> Cell.Number(snd row.Risks[index])) ]
