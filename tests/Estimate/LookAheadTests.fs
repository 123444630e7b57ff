module StarTime.Tests.LookAheadTests

open System
open Expecto
open StarTime
open StarTime.Tests.Studies

let private models =
    [ "startime", ""
      "startime", "solver = \"admm\"\ngrid_size = 3\npost = false"
      "startime", "pooled = true\naverage = true"
      "startime", "criterion = \"cv\"\nfolds = 2\none_standard_error = true\ngrid_size = 4\nintercept = true"
      "startime", "pooled = true\ncriterion = \"cv\"\nfolds = 2\ngrid_size = 4\npredictors = [\"all\"]"
      "startime", "refine = true\ncap = 0.2"
      "lasso", "grid_size = 10"
      "ridge", "grid_size = 5\npooled = true"
      "har", "periods = [1, 3, 6]\npooled = true\npredictors = [\"all\"]"
      "midas", ""
      "sg-lasso", "grid_size = 5"
      "random-walk", ""
      "combination", "members = [\"m0\", \"m8\"]\nweights = \"past-errors\"" ]
    |> List.mapi (fun index (kind, keys) -> $"[[model]]\nname = \"m{index}\"\nkind = \"{kind}\"\n{keys}\n")
    |> String.concat ""

let private study (random: Random) =
    let pick (choices: string list) = choices[random.Next choices.Length]

    let timing, mean, asOf =
        [ "horizon = [0, 1]", "", ""
          "horizon = 3", "mean_over_horizon = true", ""
          "", "", "as_of = [-20, 12]" ][random.Next 3]

    $"""{timing}
standardize = "{pick [ "series"; "columns"; "none" ]}"
gaps = "{pick [ "fill"; "drop" ]}"
exclude = [[2001-05-01, 2001-06-30]]
[target]
series = ["a", "b", "c"]
lags = 3
delay = 8
{mean}
[[predictor]]
series = "weekly"
lags = 6
delay = 5
level_weights = [2, 0.5]
[[predictor]]
series = "quarterly"
lags = 1
delay = 30
weight = 0
[[predictor]]
target_mean = "all"
lags = 3
[backtest]
window = 24
expanding = {pick [ "true"; "false" ]}
{asOf}
[evaluation]
interval = 0.8
{models}"""

let private data (seed: int) =
    [ dated "a" Frequency.Monthly "2000-01-01" (autoregression (seed + 1) 0.6 56)
      dated "b" Frequency.Monthly "2000-09-01" (autoregression (seed + 20) 0.6 48)
      dated "c" Frequency.Monthly "2000-01-01" (autoregression (seed + 300) 0.6 50)
      |> keeping ((<>) (day "2001-02-01"))
      dated "weekly" Frequency.Weekly "1999-01-02" (noise (seed + 4000) 300)
      dated "quarterly" Frequency.Quarterly "1999-01-01" (noise (seed + 50000) 24) ]

let private outputsUpTo (cutoff: int) (tracks: Track list) =
    [ for track in tracks do
          for position, origin in Array.indexed track.Origins do
              if origin <= cutoff then
                  for model in track.Models ->
                      (track.Target, track.Setting, track.Dates[position], model.Model),
                      [ model.Forecasts[position]; model.Lower[position]; model.Upper[position] ]
                      |> List.map BitConverter.DoubleToInt64Bits ]

[<Tests>]
let tests =
    testList
        "look-ahead"
        [ law "later data never changes an earlier forecast or interval, under any option" 9 (fun (seed: int) ->
              let random = Random seed
              let toml, cutoff = study random, day "2003-09-01" + random.Next 200

              let delays =
                  if toml.Contains "as_of" then
                      Map [ "weekly", 5; "quarterly", 30; "a", 8; "b", 8; "c", 8 ]
                  else
                      Map.empty

              let rewritten (series: TimeSeries) =
                  let published (at: int) =
                      (Calendar.plain series.Frequency).LastDay at + defaultArg (delays.TryFind series.Name) 0

                  let change at value =
                      if published at > cutoff then 1e3 * random.NextDouble() else value

                  { series with Values = Array.map2 change series.Days series.Values }

              let before, after = backtestOf toml (data seed), backtestOf toml (List.map rewritten (data seed))
              Expect.isGreaterThan (outputsUpTo cutoff before).Length 200 "there are forecasts to compare"

              Expect.all
                  (before |> Seq.collect _.Models |> Seq.collect _.Statuses)
                  ((<>) FitStatus.Failed)
                  "no fit fails"

              Expect.sequenceEqual (outputsUpTo cutoff after) (outputsUpTo cutoff before) "earlier outputs"
              Expect.notEqual (outputsUpTo Int32.MaxValue after) (outputsUpTo Int32.MaxValue before) "later outputs")

          test "a backtest never sees the value that it is forecasting, even after its release" {
              let toml =
                  "[target]\nseries = \"a\"\nlags = 2\ndelay = 0\n[[predictor]]\ntarget_mean = \"all\"\nlags = 2\n[backtest]\nwindow = 20\nas_of = [45]"

              let series = (data 1).Head

              let forecasts (values: float[]) =
                  (backtestOf toml [ { series with Values = values } ]).Head.Models
                  |> List.map (fun model -> model.Forecasts[..18])

              Expect.equal
                  (forecasts (Array.updateAt 40 99.0 series.Values))
                  (forecasts series.Values)
                  "forecasts up to that month"
          }

          law "threads change nothing" 3 (fun (seed: int) ->
              let panel = archiveOf (study (Random seed)) (data seed)

              let work () = Schedule.ofArchive panel |> Work.ofSchedule

              let serial, shared = work (), work ()
              let compute (own: Work) = own.Compute Threading.CancellationToken.None

              Expect.equal
                  (Array.Parallel.init shared.Units.Length (compute shared))
                  (Array.init serial.Units.Length (compute serial))
                  "bytes") ]
