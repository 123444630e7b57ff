/// The result files that have rows for each target.
module internal StarTime.TrackSheets

open System

/// The leading columns, those of the file itself, `as_of` when the study has offsets, and the further ones.
let private sheet
    (study: Study)
    (track: Track)
    (file: string)
    (rows: 'Row[])
    (columns: (string * ('Row -> Cell)) list)
    (further: (string * ('Row -> Cell)) list)
    : Sheet =
    Sheet.ofRows
        file
        rows
        [ "target", (fun _ -> Cell.Text track.Target)
          yield! SummarySheets.settingColumns (fun _ -> track.Setting)
          yield! columns
          yield! SummarySheets.asOfColumn study (fun _ -> track.Setting)
          yield! further ]

let private status (outcome: FitStatus) : Cell =
    match outcome with
    | FitStatus.Fitted -> Cell.Text "ok"
    | FitStatus.Unconverged -> Cell.Text "unconverged"
    | FitStatus.Skipped -> Cell.Text "skipped"
    | _ -> Cell.Text "failed"

/// One model at one position of its track.
[<Struct>]
type private Forecast = { Of: ModelTrack; At: int }

/// A further column of the models, looked up once for each.
let private column (track: Track) (name: string) : Forecast -> float =
    let columns = System.Collections.Generic.Dictionary<ModelTrack, float[]>(HashIdentity.Reference)

    for model in track.Models do
        columns[model] <- model.Column name

    fun row -> columns[row.Of][row.At]

let private bounds
    (study: Study)
    (suffix: string)
    (convert: int -> float -> float)
    : (string * (Forecast -> Cell)) list =
    // A conversion with a negative slope turns the interval round.
    let ends (pick: float -> float -> float) (row: Forecast) =
        Cell.Number(pick (convert row.At row.Of.Lower[row.At]) (convert row.At row.Of.Upper[row.At]))

    if study.Evaluation.Interval.IsSome then
        [ "lower" + suffix, ends min; "upper" + suffix, ends max ]
    else
        []

let private reported (study: Study) (track: Track) (scale: ReportAs) : (string * (Forecast -> Cell)) list =
    let suffix = "_" + Words.spell TargetTable.scales scale

    let conversion (at: int) =
        if track.Conversions.Length > 0 then
            track.Conversions[at]
        else
            Core.Conversion(Core.Link.Identity, nan, nan)

    let variance = column track Track.variance
    let point (at: int) (value: float) = (conversion at).Point value

    [ "forecast" + suffix, (fun row -> Cell.Number((conversion row.At).Mean(row.Of.Forecasts[row.At], variance row)))
      "actual" + suffix, (fun row -> Cell.Number(point row.At track.Actuals[row.At]))
      yield! bounds study suffix point ]

/// Where `report_as` gives a geometric mean, the plain mean.
let private meanLevels (track: Track) : (string * (Forecast -> Cell)) list =
    let variance = column track Track.variance

    [ if track.Further.ContainsKey Track.meanLevel then
          let actuals, excesses = track.Further[Track.meanLevel], track.Further[Track.meanExcess]

          let geometric (row: Forecast) =
              track.Conversions[row.At].Mean(row.Of.Forecasts[row.At], variance row)

          "forecast_mean_level", fun row -> Cell.Number(geometric row * excesses[row.At])
          "actual_mean_level", fun row -> Cell.Number actuals[row.At] ]

let private forecasts (study: Study) (track: Track) : Sheet =
    let known = Array.init track.Dates.Length id |> Array.filter (fun at -> Double.IsFinite track.Actuals[at])

    let rows =
        List.toArray track.Models
        |> Array.collect (fun model -> known |> Array.map (fun at -> { Of = model; At = at }))

    sheet
        study
        track
        "forecasts.csv"
        rows
        [ "model", (fun row -> Cell.Text row.Of.Model)
          "origin", (fun row -> Sheet.day track.Frequency track.Origins[row.At])
          "date", (fun row -> Sheet.day track.Frequency track.Dates[row.At])
          "forecast", (fun row -> Cell.Number row.Of.Forecasts[row.At])
          "actual", (fun row -> Cell.Number track.Actuals[row.At])
          yield! bounds study "" (fun _ value -> value) ]
        [ yield! study.ReportAs |> Option.toList |> List.collect (reported study track)
          "status", (fun row -> status row.Of.Statuses[row.At])
          for name in Kinds.columns study @ Risks.columns study.Evaluation do
              name, column track name >> Cell.Number
          yield! meanLevels track ]

let private accuracy (study: Study) (assessment: Assessment) : Sheet =
    let row period loss model count value =
        {| Period = period; Loss = loss; Model = model; Count = count; Value = value |}

    let rows =
        [| for period, scores in List.groupBy (fun (score: Score) -> score.Period) assessment.Scores do
               let intervals = assessment.Intervals |> List.filter (fun scored -> scored.Period = period)

               for score in scores do
                   for model, mean in Seq.zip assessment.Track.Models score.Means do
                       row period score.Loss model.Model (if Double.IsNaN mean then 0 else score.Count) mean

               for scored in intervals do
                   row period "coverage" scored.Model scored.Count scored.Coverage

               for scored in intervals do
                   row period "interval-score" scored.Model scored.Count scored.Score

               for scored in assessment.Risks |> List.filter (fun scored -> scored.Period = period) do
                   row period scored.Measure scored.Model scored.Count scored.Value |]

    sheet
        study
        assessment.Track
        "accuracy.csv"
        rows
        [ "period", (fun row -> Cell.Text row.Period)
          "loss", (fun row -> Cell.Text row.Loss)
          "model", (fun row -> Cell.Text row.Model)
          "count", (fun row -> Cell.Whole row.Count)
          "value", (fun row -> Cell.Number row.Value) ]
        []

let private dieboldMariano (study: Study) (assessment: Assessment) : Sheet =
    let track = assessment.Track
    let reference = Assessment.reference study
    let untested = Core.DieboldMariano(nan, nan, 0, "one of the two models is not scored")

    let rows =
        [| for score in assessment.Scores do
               for other, model in List.indexed track.Models do
                   if other <> reference then
                       {| Score = score
                          Benchmark = model.Model
                          Test = defaultArg (score.Tests[reference][other]) untested |} |]

    sheet
        study
        track
        "diebold-mariano.csv"
        rows
        [ "period", (fun row -> Cell.Text row.Score.Period)
          "loss", (fun row -> Cell.Text row.Score.Loss)
          "model", (fun _ -> Cell.Text track.Models[reference].Model)
          "benchmark", (fun row -> Cell.Text row.Benchmark)
          "statistic", (fun row -> Cell.Number row.Test.Statistic)
          "p_value", (fun row -> Cell.Number row.Test.PValue) ]
        [ "count", (fun row -> Cell.Whole row.Score.Count)
          "note", (fun row -> Cell.Text(defaultArg (Scoring.remark track.Setting row.Test) "")) ]

let private confidenceSet (study: Study) (assessment: Assessment) (settings: Mcs) : Sheet =
    [| for score in assessment.Scores do
           for index, model in List.indexed assessment.Track.Models do
               for set in Option.toList score.Set do
                   { Study = study.Name
                     Target = assessment.Track.Target
                     Setting = assessment.Track.Setting
                     Period = score.Period
                     Loss = score.Loss
                     Model = model.Model
                     Count = score.Count
                     MeanLoss = score.Means[index]
                     PValue = set |> Result.map (fun pValues -> pValues[index]) } |]
    |> SummarySheets.confidenceSet [ study ] settings

let private failures (study: Study) (track: Track) : Sheet =
    let rows =
        [| for model in track.Models do
               for at, reason in model.Reasons -> { Of = model; At = at }, reason |]

    sheet
        study
        track
        "failures.csv"
        rows
        [ "model", (fun (row, _) -> Cell.Text row.Of.Model)
          "date", (fun (row, _) -> Sheet.day track.Frequency track.Dates[row.At])
          "status", (fun (row, _) -> status row.Of.Statuses[row.At])
          "reason", (snd >> Cell.Text) ]
        []

let private structures (study: Study) (assessment: Assessment) : Sheet list =
    let track = assessment.Track
    let day (at: int) = Sheet.day track.Frequency track.Dates[at]

    let byVariable file (parts: LagStructure -> 'Part[]) columns =
        sheet
            study
            track
            file
            [| for structure in assessment.Structures do
                   for part in parts structure -> structure, part |]
            [ "model", (fun (structure, _) -> Cell.Text structure.Model)
              "variable", (fun (structure, _) -> Cell.Text structure.Block.Variable)
              for name, cell in columns do
                  name, snd >> cell ]
            []

    let meanAgreement (structure: LagStructure) =
        Core.Losses.Mean(ReadOnlySpan(Array.filter Double.IsFinite structure.Agreement))

    [ byVariable
          "lag-groups.csv"
          _.Spans
          [ "from", (fun span -> day span.First)
            "to", (fun span -> day span.Last)
            "windows", (fun span -> Cell.Whole(span.Last - span.First + 1))
            "groups", (fun span -> Cell.Text(LagStructure.describe span.Labels)) ]
      byVariable
          "selection-rates.csv"
          Array.singleton
          [ "windows", (fun structure -> Cell.Whole structure.Windows)
            "selection_rate", (fun structure -> Cell.Number structure.Selection)
            "aggregation_rate", (fun structure -> Cell.Number structure.Aggregation)
            "mean_ari", (meanAgreement >> Cell.Number) ]
      byVariable
          "retention-rates.csv"
          (_.Retention >> Array.indexed)
          [ "lag", (fun (lag, _) -> Cell.Whole(lag + 1)); "retention_rate", (snd >> Cell.Number) ] ]

let ofAssessment (study: Study) (assessment: Assessment) : Sheet list =
    [ forecasts study assessment.Track
      accuracy study assessment
      dieboldMariano study assessment
      yield! study.Evaluation.Mcs |> Option.map (confidenceSet study assessment) |> Option.toList
      failures study assessment.Track
      yield! structures study assessment ]
