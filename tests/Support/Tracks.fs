/// Made-up backtest results, for the stages that come after estimation.
module StarTime.Tests.Tracks

open System
open StarTime

let normals (seed: int) (count: int) =
    let random = Random seed
    Array.init count (fun _ -> MathNet.Numerics.Distributions.Normal.Sample(random, 0.0, 1.0))

/// A model with these forecasts; where one is NaN, its fit was skipped.
let internal model (name: string) (forecasts: float[]) : ModelTrack =
    { Model = name
      Forecasts = forecasts
      Lower = [||]
      Upper = [||]
      Columns = Map [ Track.variance, Array.create forecasts.Length 1.0 ]
      Statuses =
        forecasts
        |> Array.map (fun value -> if Double.IsNaN value then FitStatus.Skipped else FitStatus.Fitted)
      Reasons =
        [| for row, value in Array.indexed forecasts do
               if Double.IsNaN value then
                   row, "too many columns" |]
      Groups = None }

/// Quarterly from 2000, one period ahead.
let internal track (target: string) (actuals: float[]) (models: ModelTrack list) : Track =
    let dates = Array.init actuals.Length (fun row -> Day.firstOfMonth (2000 * 12 + 3 * row))

    { Target = target
      Frequency = Frequency.Quarterly
      Setting = { Window = 40; Horizon = 1; AsOf = None }
      Transform = Some Transform.Log
      Dates = dates
      Origins = dates |> Array.map (fun day -> day - 1)
      Actuals = actuals
      Published = actuals
      PublishedOn = Array.create actuals.Length 0
      KnownThrough = dates |> Array.map (fun day -> day - 1)
      Models = models
      Findings = []
      Conversions = [||]
      Further = Map.empty
      Warnings = [] }

/// Each model forecasts the actual value with a normal error of its own size.
let internal noisy (seed: int) (target: string) (dates: int) (sizes: (string * float) list) : Track =
    let actuals = normals seed dates

    sizes
    |> List.mapi (fun index (name, size) ->
        normals (1000 * seed + index + 500) dates
        |> Array.map2 (fun actual noise -> actual + size * noise) actuals
        |> model name)
    |> track target actuals

let internal study (models: string list) (evaluation: Evaluation -> Evaluation) : Study =
    { StudyFile.blank "made-up" with
        Models = [ for name in models -> named name Benchmark.ols ]
        Evaluation = evaluation Evaluation.table.Default }
