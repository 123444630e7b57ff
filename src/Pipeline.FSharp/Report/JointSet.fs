module internal StarTime.JointSet

open System
open System.Collections.Generic

let private mostTables: int = 40

/// One model of one study under one setting.
[<NoComparison; NoEquality>]
type private Contender =
    { Study: string
      Target: string
      Frequency: Frequency
      Setting: BacktestCase
      Model: string
      Dates: Day[]
      Actuals: float[]
      Forecasts: float[]
      Cost: Loss -> float -> float -> float }

let private contenders (study: Study, tracks: Track seq) : Contender list =
    [ for track in Seq.map (IntervalsAndCombinations.apply study) tracks do
          for model in track.Models do
              { Study = study.Name
                Target = track.Target
                Frequency = track.Frequency
                Setting = track.Setting
                Model = model.Model
                Dates = track.Dates
                Actuals = track.Actuals
                Forecasts = model.Forecasts
                Cost = LossFunction.ofTrack study track } ]

let private onDates (dates: Day[]) (contender: Contender) (values: float[]) : float[] =
    let byDate = Dictionary(Seq.map2 (fun date value -> KeyValuePair(date, value)) contender.Dates values)
    dates |> Array.map (fun date -> byDate.GetValueOrDefault(date, nan))

/// Losses can only be compared when they are losses in forecasting the same thing.
let private requireSameActuals (dates: Day[]) (field: Contender[]) (actuals: float[]) : unit =
    let size =
        actuals
        |> Array.filter Double.IsFinite
        |> Array.fold (fun largest value -> max largest (abs value)) 0.0

    for other in field do
        let theirs = onDates dates other other.Actuals

        for row in 0 .. dates.Length - 1 do
            if abs (theirs[row] - actuals[row]) > 1e-9 * size then
                Problem.refuse (
                    $"a joint confidence set needs one target, but {other.Target} in "
                    + $"{Day.label other.Frequency dates[row]} is {Phrases.number actuals[row]} in the study "
                    + $"{field[0].Study} and {Phrases.number theirs[row]} in {other.Study}"
                )

let private compete (first: Study) (settings: Mcs) (field: Contender[]) : SetMember list =
    let dates = field[0].Dates
    let actuals = field[0].Actuals
    requireSameActuals dates field actuals
    let forecasts = field |> Array.map (fun contender -> onDates dates contender contender.Forecasts)
    let scored, shared = ScoredDates.common actuals forecasts

    [ for period, rows in ScoredDates.periods first.Evaluation field[0].Frequency dates shared do
          for loss in first.Evaluation.Losses do
              let losses = Scoring.lossesOf (field[0].Cost loss) actuals forecasts scored rows
              let set = Scoring.confidenceSet settings first.Seed losses

              for index, contender in Array.indexed field do
                  { Study = contender.Study
                    Target = contender.Target
                    Setting = contender.Setting
                    Period = period
                    Loss = Evaluation.lossName loss
                    Model = contender.Model
                    Count = rows.Length
                    MeanLoss = Scoring.meanLoss losses[index]
                    PValue = set |> Result.map (fun pValues -> pValues[index]) } ]

let private answer (settings: Mcs) (members: SetMember list) : string list =
    [ for (target, window), field in members |> List.groupBy (fun row -> row.Target, row.Setting.Window) do
          let leading = field |> List.filter (fun row -> row.Period = field.Head.Period && row.Loss = field.Head.Loss)
          let included = leading |> List.filter (fun row -> Result.exists (fun p -> p >= settings.Level) row.PValue)

          match included |> List.sortBy _.MeanLoss with
          | [] -> $"{target}, window {window}: there is no confidence set."
          | best :: _ ->
              $"{target}, {Phrases.setting best.Setting}: {best.Model} of {best.Study} is best; "
              + $"{included.Length} of {leading.Length} models are in the "
              + $"{Phrases.level (1.0 - settings.Level)} confidence set." ]

let write (settings: Mcs) (folder: string) (runs: (Study * Track seq) list) : RunSummary =
    let studies = List.map fst runs

    let fields =
        List.collect contenders runs
        |> List.toArray
        |> Array.groupBy (fun one -> one.Target, one.Setting.Window)

    let members =
        [ for _, field in fields do
              yield! compete studies.Head settings field ]

    let warnings =
        [ for (target, window), field in fields do
              for study in studies do
                  if field |> Array.forall (fun one -> one.Study <> study.Name) then
                      $"the study {study.Name} has no forecasts of {target} with window {window}, so it is not in that set",
                      1
          for row in members |> List.distinctBy (fun row -> row.Target, row.Setting.Window, row.Period, row.Loss) do
              match row.PValue with
              | Error cause -> $"no confidence set for the period {row.Period}: {cause}", 1
              | Ok _ -> () ]

    let summary =
        RunSummary.warn warnings { RunSummary.empty with Lines = Verdict.shortened (answer settings members) }

    use output = new ResultFolder(folder)
    output.Append(SummarySheets.confidenceSet studies settings (List.toArray members))
    output.FinishAll()
    let byField = members |> List.groupBy (fun row -> row.Target, row.Setting.Window)
    let tables = byField |> List.truncate mostTables |> List.mapi (Tables.jointSet settings) |> List.concat

    let scope =
        $"""One set over {String.Join(", ", studies |> List.map _.Name)}. confidence-set.csv holds every number."""

    Page.write
        output
        "Joint model confidence set"
        scope
        summary
        [ { Heading = "Models"; Tables = tables; Figures = [] } ]

    summary
