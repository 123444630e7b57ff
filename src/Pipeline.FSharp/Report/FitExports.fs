/// What `fit` found, as a table and as figures.
module internal StarTime.FitExports

open System.IO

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
