/// The tables of a report.
module internal StarTime.Tables

open System

let private settingKeys (setting: Setting) : (string * string) list =
    [ "Window", string setting.Window
      match setting.AsOf with
      | Some days -> "Day", string days
      | None -> "Horizon", string setting.Horizon ]

let private keyed
    (name: string)
    (title: string)
    (note: string)
    (columns: string list)
    (rows: ((string * string) list * Shown list) list)
    : Table =
    // A period column that only ever says "all" is noise.
    let isWhole = rows |> List.forall (fst >> List.contains ("Period", Sample.whole))

    let kept (keys: (string * string) list) =
        keys |> List.filter (fun (heading, _) -> heading <> "Period" || not isWhole)

    { Name = name
      Title = title
      Note = note
      Keys = rows |> List.truncate 1 |> List.collect (fst >> kept >> List.map fst)
      Columns = columns
      Rows = [ for keys, entries in rows -> List.map snd (kept keys), entries ] }

let private ofLoss (study: Study) (targets: int) (index: int) (loss: string, standings: Standing list) : Table list =
    let models = List.ofArray standings.Head.Models
    let reference = Assessment.reference study
    let others = [ 0 .. models.Length - 1 ] |> List.filter (fun model -> model <> reference)
    let measure = Phrases.loss loss
    let level = Phrases.level Scoring.significance

    let suffix =
        if List.contains loss [ "squared"; "absolute"; "qlike" ] then
            loss
        else
            $"{index + 1}-{Plot.slug loss}"

    let table name title note columns (entries: Showing[] -> Standing -> Shown list) =
        [ for standing in standings ->
              settingKeys standing.Setting @ [ "Period", standing.Period ], entries standing.Showings standing ]
        |> keyed $"{name}-{suffix}" title note columns

    let each (entry: Showing -> Shown) (showings: Showing[]) (_: Standing) =
        [ for showing in showings -> entry showing ]

    let against (entry: Rivalry -> Shown) (showings: Showing[]) (_: Standing) =
        [ for other in others -> entry showings[reference].Against[other] ]

    let rivals = List.map (fun other -> models[other]) others

    let tested (rivalry: Rivalry) =
        { Text =
            if rivalry.PValue.Count = 0 then
                "–"
            else
                $"{Phrases.ratio rivalry.Statistic.Value} ({Phrases.pValue rivalry.PValue.Value})"
          Bold = rivalry.PValue.Value < Scoring.significance }

    let record (rivalry: Rivalry) =
        Table.plain $"{Phrases.percent rivalry.Wins.Value} / {Phrases.percent rivalry.Defeats.Value}"

    [ table
          "accuracy"
          $"Mean {measure}"
          ("On the dates at which every model has a forecast"
           + (if targets > 1 then $", averaged over {targets} targets" else "")
           + ". The least is bold.")
          ("Dates" :: models)
          (fun showings standing ->
              Table.plain (string (int (round standing.Dates.Value)))
              :: Table.ranked Phrases.number [ for showing in showings -> showing.Loss.Value ])
      if not others.IsEmpty then
          table
              "ratios"
              $"{Phrases.capital measure} relative to {models[reference]}"
              ((if targets > 1 then "The mean over targets of each model's" else "Each model's")
               + $" mean loss divided by that of {models[reference]}; below 1 is better.")
              rivals
              (fun showings _ ->
                  [ for other in others -> Table.plain (Phrases.ratio showings[other].Against[reference].Ratio.Value) ])

          if targets > 1 then
              table
                  "win-rates"
                  $"Wins / losses of {models[reference]}, {measure}"
                  $"The shares of targets on which {models[reference]} is significantly better / worse, by Diebold-Mariano tests at {level}."
                  rivals
                  (against record)
          else
              table
                  "diebold-mariano"
                  $"Diebold-Mariano tests of {models[reference]}, {measure}"
                  $"The statistic and its two-sided p-value. A negative statistic favours {models[reference]}; bold is significant at {level}."
                  rivals
                  (against tested)
      for settings in Option.toList study.Evaluation.Mcs do
          let set = $"{Phrases.level (1.0 - settings.Level)} model confidence set"

          if targets > 1 then
              table
                  "inclusion-rates"
                  $"Inclusion rates, {measure}"
                  $"The share of targets on which a model is in the {set}."
                  models
                  (each (fun showing -> Table.plain (Phrases.percent showing.Included.Value)))
          else
              table
                  "confidence-set"
                  $"Model confidence set, {measure}"
                  $"Each model's p-value. Those in the {set} are bold."
                  models
                  (each (fun showing ->
                      { Text = Phrases.pValue showing.SetPValue.Value
                        Bold = showing.Included.Sum > 0.0 })) ]

let accuracy (study: Study) (targets: int) (standings: Standing list) : Table list =
    standings |> List.groupBy _.Loss |> List.mapi (ofLoss study targets) |> List.concat

let intervals (coverage: float) (standings: IntervalStanding list) : Table =
    let entry (standing: IntervalStanding) =
        Table.plain (
            if standing.Coverage.Count = 0 then
                "–"
            else
                $"{Phrases.finePercent standing.Coverage.Value} ({Phrases.number standing.Score.Value})"
        )

    [ for (setting, period), own in standings |> List.groupBy (fun standing -> standing.Setting, standing.Period) ->
          settingKeys setting @ [ "Period", period ], List.map entry own ]
    |> keyed
        "intervals"
        $"Coverage and score of the {Phrases.level coverage} intervals"
        $"The share of actual values inside the interval, and the mean interval score, for which lower is better. A dash means {Completion.tooFewErrors coverage}."
        (standings |> List.map _.Model |> List.distinct)

/// Each target's first score under one setting.
let byTarget (study: Study) (setting: Setting) (total: int) (scores: (string * Score) list) : Table =
    let cut =
        if scores.Length < total then
            $" These are the first {scores.Length} of {total} targets; accuracy.csv has all."
        else
            ""

    [ for target, score in scores -> [ "Target", target ], Table.ranked Phrases.number (List.ofArray score.Means) ]
    |> keyed
        "targets"
        $"Mean {Phrases.loss (snd scores.Head).Loss} by target, {Phrases.setting setting}"
        ("The least is bold." + cut)
        (study.Models |> List.map _.Name)

/// One model's variables, those selected most often first.
let selection (name: string) (structures: LagStructure list) : Table =
    let threshold, most = 0.35, 40

    let often (structure: LagStructure) =
        LagStructure.ranges
            [ for lag, rate in Array.indexed structure.Retention do
                  if rate >= threshold then
                      lag + 1 ]

    [ for structure in structures |> List.sortByDescending _.Selection |> List.truncate most ->
          [ "Variable", structure.Block.Variable ],
          List.map
              Table.plain
              [ Phrases.percent structure.Selection
                Phrases.percent structure.Aggregation
                Plot.text 40 (often structure) ] ]
    |> keyed
        name
        $"What {structures.Head.Model} selected"
        ($"Shares of windows in which some lag is kept, and in which two or more are kept and all share one coefficient; then the lags kept in {Phrases.percent threshold} of windows or more."
         + (if structures.Length > most then " selection-rates.csv has the other variables." else ""))
        [ "Selected"; "Aggregated"; "Lags" ]

let simulation (rows: SimulationRow list) : Table list =
    let models = rows |> List.map _.Model |> List.distinct

    let table
        (name: string)
        (title: string)
        (sign: float)
        (format: float -> string)
        (measure: SimulationRow -> float * float)
        =
        [ for (design, size), own in rows |> List.groupBy (fun row -> row.Dgp, row.Size) do
              let find (model: string) =
                  own |> List.tryFind (fun row -> row.Model = model) |> Option.fold (fun _ -> measure) (nan, nan)

              [ "Design", design; "n", string size ],
              Table.ranked (fun value -> format (sign * value)) [ for model in models -> sign * fst (find model) ] ]
        |> keyed
            name
            title
            "Means over the replications; the best is bold. simulation.csv has their standard errors."
            models

    [ table "mse" "Mean squared error of the coefficients" 1.0 Phrases.number _.Mse
      table "ari" "Adjusted Rand index of the groups" -1.0 Phrases.ratio _.Ari
      table "f1" "F1 score of the selected lags" -1.0 Phrases.ratio _.F1 ]

/// The members of a joint set for one target and window.
let jointSet (settings: Mcs) (index: int) ((target: string, window: int), members: SetMember list) : Table list =
    let models = members |> List.map _.Model |> List.distinct

    let table (name: string) (title: string) (note: string) (entry: SetMember -> Shown) =
        [ for (loss, period, study, setting), own in
              members |> List.groupBy (fun row -> row.Loss, row.Period, row.Study, row.Setting) do
              let find (model: string) =
                  own |> List.tryFind (fun row -> row.Model = model) |> Option.fold (fun _ -> entry) (Table.plain "")

              [ "Loss", loss; "Period", period; "Study", study ] @ List.tail (settingKeys setting), List.map find models ]
        |> keyed $"{name}-{index + 1}-{Plot.slug target}-w{window}" $"{title}: {target}, window {window}" note models

    let pValue (row: SetMember) =
        let p = Result.defaultValue Double.NaN row.PValue
        { Text = Phrases.pValue p; Bold = p >= settings.Level }

    [ table
          "confidence-set"
          "Model confidence set"
          $"One set for each loss and period. The models in the {Phrases.level (1.0 - settings.Level)} set are bold."
          pValue
      table "accuracy" "Mean loss" "On the dates that all models share." (fun row ->
          Table.plain (Phrases.number row.MeanLoss)) ]
