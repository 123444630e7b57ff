/// Nowcasts for a terminal, and their changes as figures.
module internal StarTime.Cli.NowcastText

open System
open System.IO
open StarTime

let private bandCells (number: float -> string) (band: Band) : string list =
    [ number band.Forecast
      (if Double.IsNaN band.Lower then "" else number band.Lower + " to " + number band.Upper) ]

let private estimateLines
    (study: Study)
    (coverage: float)
    (number: float -> string)
    (models: Nowcast list)
    : string list =
    let interval = Phrases.level coverage + " interval"

    let reported =
        Phrases.alike (models |> List.choose _.Reported |> List.map _.Forecast |> List.filter Double.IsFinite)

    [ [ "model"
        "estimate"
        interval
        if study.ReportAs.IsSome then
            yield!
                [ (match study.ReportAs with
                   | Some ReportAs.Level -> "level"
                   | Some ReportAs.YearOnYear -> "% on the year"
                   | _ -> "annualised %")
                  interval ]
        for level in List.sort study.Evaluation.Quantiles do
            Phrases.level level + " quantile"
        for threshold in study.Evaluation.Below do
            "below " + Risks.number threshold ]
      for model in models do
          if model.Reason.IsNone then
              [ model.Model
                yield! bandCells number model.Band
                yield! model.Reported |> Option.map (bandCells reported) |> Option.defaultValue []
                for index, (_, value) in List.indexed model.Risks do
                    if index < study.Evaluation.Quantiles.Length then number value else Phrases.percent value ] ]
    |> Columns.lines 2 1
    |> fun table ->
        table
        @ [ for model in models do
                if model.Reason.IsSome then
                    $"  {model.Model} has no estimate: {model.Reason.Value}" ]

let lines (panel: Panel) (request: NowcastRequest) (nowcasts: Nowcasts) : string list =
    let assumed =
        [ for one, frequency in nowcasts.Assumed ->
              $"{one.Series} is {Risks.number one.Value} in {Day.label frequency one.Period}" ]

    let before = request.Since |> Option.fold (fun _ since -> "estimate on " + Day.iso since) "estimate without it"

    [ if not assumed.IsEmpty then
          ""
          "Scenario, not a nowcast: assuming that " + String.concat ", and " assumed
      for (target, date), models in nowcasts.Estimates |> List.groupBy (fun estimate -> estimate.Target, estimate.Date) do
          let calendar, frequency = models.Head.Calendar, models.Head.Calendar.Frequency
          let isOver = calendar.LastDay date < nowcasts.Today
          let first = calendar.LastDay(calendar.Shift(-1, date)) + 1

          let kind =
              if not assumed.IsEmpty then "scenario"
              elif isOver then "backcast"
              elif first > nowcasts.Today then "forecast"
              else "nowcast"

          let known = if request.AsOf.IsSome then "as of " + Day.iso nowcasts.Today else "from all the data"

          let values =
              [ for model in models do
                    yield! [ model.Band.Forecast; model.Band.Lower; model.Band.Upper ] ]

          let number = Phrases.alike (List.filter Double.IsFinite values)
          ""
          $"{target} in {Day.label frequency date}: {kind} {known}"
          yield! estimateLines panel.Study nowcasts.Coverage number models

          for model in models |> List.filter _.Reason.IsNone |> List.truncate 1 do
              ""
              yield! PartsText.parts panel before number model
              yield! PartsText.news model
              yield! PartsText.due model ]
    |> List.tail

/// Saves a waterfall for each change, and returns the paths.
let waterfalls (folder: string) (nowcasts: Nowcasts) : string list =
    Directory.CreateDirectory folder |> ignore

    [ for index, nowcast in List.indexed nowcasts.Estimates do
          for change in Option.toList nowcast.Change do
              let period = Day.label nowcast.Calendar.Frequency nowcast.Date
              let name = $"change-{index + 1}-{Plot.slug nowcast.Target}-{Plot.slug period}-{Plot.slug nowcast.Model}"
              let path = Path.Combine(folder, name + ".svg")
              File.WriteAllText(path, ChangeFigure.svg $"{nowcast.Target} in {period}, {nowcast.Model}" change)
              path ]
