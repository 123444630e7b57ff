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
            yield! [ (if study.ReportAs = Some ReportAs.Level then "level" else "annualised %"); interval ] ]
      for model in models do
          if model.Reason.IsNone then
              [ model.Model
                yield! bandCells number model.Band
                yield! model.Reported |> Option.map (bandCells reported) |> Option.defaultValue [] ] ]
    |> Columns.lines 2 1
    |> fun table ->
        table
        @ [ for model in models do
                if model.Reason.IsSome then
                    $"  {model.Model} has no estimate: {model.Reason.Value}" ]

/// The first model's parts: what each series adds to its level and, with `--since`, to its change.
let private partLines (since: Day option) (number: float -> string) (model: Nowcast) : string list =
    let signed (value: float) =
        if value = 0.0 then "0"
        elif value > 0.0 then "+" + number value
        else number value

    let find (name: string) (parts: (string * float) list) =
        parts |> List.tryFind (fst >> (=) name) |> Option.map (snd >> signed)

    let change (cell: Change -> string) = model.Change |> Option.map cell |> Option.toList

    [ [ model.Model; "data to"; "contribution"; yield! change (fun _ -> "change") ]
      for earlier in Option.toList model.Change do
          [ "estimate on " + Day.iso since.Value; ""; ""; number earlier.Previous ]
      [ "baseline"; ""; number model.Baseline ]
      for name, frequency, day in model.LastObservations do
          [ name
            Day.label frequency day
            defaultArg (find name model.Contributions) ""
            yield! change (fun moved -> defaultArg (find name moved.Releases) "") ]
      for moved in Option.toList model.Change do
          [ "revisions"; ""; ""; signed moved.Revisions ]
          [ "refitting"; ""; ""; signed moved.Refit ]
      [ "estimate"; ""; number model.Band.Forecast; yield! change (fun _ -> number model.Band.Forecast) ] ]
    |> Columns.lines 2 2

let lines (study: Study) (request: NowcastRequest) (nowcasts: Nowcasts) : string list =
    [ for (target, date), models in nowcasts.Estimates |> List.groupBy (fun estimate -> estimate.Target, estimate.Date) do
          let calendar, frequency = models.Head.Calendar, models.Head.Calendar.Frequency
          let isOver = calendar.LastDay date < nowcasts.Today
          let first = calendar.LastDay(calendar.Shift(-1, date)) + 1

          let kind =
              if isOver then "backcast"
              elif first > nowcasts.Today then "forecast"
              else "nowcast"

          let known = if request.AsOf.IsSome then "as of " + Day.iso nowcasts.Today else "from all the data"

          let values =
              [ for model in models do
                    yield! [ model.Band.Forecast; model.Band.Lower; model.Band.Upper ] ]

          let number = Phrases.alike (List.filter Double.IsFinite values)
          ""
          $"{target} in {Day.label frequency date}: {kind} {known}"
          yield! estimateLines study nowcasts.Coverage number models

          for model in models |> List.filter _.Reason.IsNone |> List.truncate 1 do
              ""
              yield! partLines request.Since number model ]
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
