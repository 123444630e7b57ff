/// A report's tables of intervals, targets, selections, simulations and joint confidence sets.
module internal StarTime.Tables

open System

let intervals (coverage: float) (standings: IntervalStanding list) : ReportTable =
    let entry (standing: IntervalStanding) =
        ReportTable.plain (
            if standing.Coverage.Count = 0 then
                "–"
            else
                $"{Phrases.finePercent standing.Coverage.Value} ({Phrases.number standing.Score.Value})"
        )

    [ for (setting, period), own in standings |> List.groupBy (fun standing -> standing.Setting, standing.Period) ->
          ReportTable.settingKeys setting @ [ "Period", period ], List.map entry own ]
    |> ReportTable.keyed
        "intervals"
        $"Coverage and score of the {Phrases.level coverage} intervals"
        ("The share of actual values inside the interval, and the mean interval score, for which lower is better. "
         + $"A dash means {IntervalsAndCombinations.tooFewErrors coverage}.")
        (standings |> List.map _.Model |> List.distinct)

/// Each target's first score under one setting.
let byTarget (study: Study) (setting: BacktestCase) (total: int) (scores: (string * Score) list) : ReportTable =
    let cut =
        if scores.Length < total then
            $" These are the first {scores.Length} of {total} targets; accuracy.csv has all."
        else
            ""

    [ for target, score in scores -> [ "Target", target ], ReportTable.ranked Phrases.number (List.ofArray score.Means) ]
    |> ReportTable.keyed
        "targets"
        $"Mean {Phrases.loss (snd scores.Head).Loss} by target, {Phrases.setting setting}"
        ("The least is bold." + cut)
        (study.Listed |> List.map _.Name)

/// One model's variables, those selected most often first.
let selection (name: string) (structures: LagStructure list) : ReportTable =
    let threshold, most = 0.35, 40

    let often (structure: LagStructure) =
        LagStructure.ranges
            [ for lag, rate in Array.indexed structure.Retention do
                  if rate >= threshold then
                      lag + 1 ]

    [ for structure in structures |> List.sortByDescending _.Selection |> List.truncate most ->
          [ "Variable", structure.Block.Variable ],
          List.map
              ReportTable.plain
              [ Phrases.percent structure.Selection
                Phrases.percent structure.Aggregation
                Plot.text 40 (often structure) ] ]
    |> ReportTable.keyed
        name
        $"What {structures.Head.Model} selected"
        ("Shares of windows in which some lag is kept, and in which two or more are kept and all share one coefficient; "
         + $"then the lags kept in {Phrases.percent threshold} of windows or more."
         + (if structures.Length > most then " selection-rates.csv has the other variables." else ""))
        [ "Selected"; "Aggregated"; "Lags" ]

let simulation (rows: SimulationRow list) : ReportTable list =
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
              ReportTable.ranked (fun value -> format (sign * value)) [ for model in models -> sign * fst (find model) ] ]
        |> ReportTable.keyed
            name
            title
            "Means over the replications; the best is bold. simulation.csv has their standard errors."
            models

    [ table "mse" "Mean squared error of the coefficients" 1.0 Phrases.number _.Mse
      table "ari" "Adjusted Rand index of the groups" -1.0 Phrases.ratio _.Ari
      table "f1" "F1 score of the selected lags" -1.0 Phrases.ratio _.F1 ]

/// The members of a joint set for one target and window.
let jointSet (settings: Mcs) (index: int) ((target: string, window: int), members: SetMember list) : ReportTable list =
    let models = members |> List.map _.Model |> List.distinct

    let table (name: string) (title: string) (note: string) (entry: SetMember -> Shown) =
        [ for (loss, period, study, setting), own in
              members |> List.groupBy (fun row -> row.Loss, row.Period, row.Study, row.Setting) do
              let find (model: string) =
                  own
                  |> List.tryFind (fun row -> row.Model = model)
                  |> Option.fold (fun _ -> entry) (ReportTable.plain "")

              [ "Loss", loss; "Period", period; "Study", study ] @ List.tail (ReportTable.settingKeys setting),
              List.map find models ]
        |> ReportTable.keyed
            $"{name}-{index + 1}-{Plot.slug target}-w{window}"
            $"{title}: {target}, window {window}"
            note
            models

    let pValue (row: SetMember) =
        let p = Result.defaultValue Double.NaN row.PValue
        { Text = Phrases.pValue p; Bold = p >= settings.Level }

    [ table
          "confidence-set"
          "Model confidence set"
          $"One set for each loss and period. The models in the {Phrases.level (1.0 - settings.Level)} set are bold."
          pValue
      table "accuracy" "Mean loss" "On the dates that all models share." (fun row ->
          ReportTable.plain (Phrases.number row.MeanLoss)) ]
