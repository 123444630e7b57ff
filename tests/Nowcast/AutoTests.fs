module StarTime.Tests.AutoTests

open System
open System.IO
open Expecto
open StarTime
open StarTime.Tests.Studies

let private cycle = autoregression 7 0.7 360

let private indicators = indicatorsOf cycle "1990-01-01" 6 0.6

let private triangle (values: float[]) (quarter: int) =
    [ 1.0; 2.0; 3.0; 2.0; 1.0 ]
    |> List.indexed
    |> List.sumBy (fun (lag, weight) -> weight * defaultArg (Array.tryItem (3 * quarter + 2 - lag) values) 0.0)

let private growth =
    noise 4 119
    |> Array.mapi (fun quarter shock -> triangle cycle quarter / 3.0 + 0.5 * shock)
    |> dated "y" Frequency.Quarterly "1990-01-01"

let private study (names: string) (rest: string) =
    $"horizon = 0\n[target]\nseries = \"y\"\nlags = 1\ndelay = 28\n[[predictor]]\nseries = {names}\ndelay = 10\n{rest}"

let private squaredError (track: Track) (model: int) =
    Array.map2 (fun actual forecast -> (actual - forecast) ** 2.0) track.Actuals track.Models[model].Forecasts
    |> Array.average

[<Tests>]
let tests =
    testList
        "auto and its rivals"
        [ testCase "a bridge is least squares on the triangle of its indicator" (fun () ->
              let fit, _ =
                  fitOf (study "\"x1\"" "[[model]]\nkind = \"bridge\"\nown_lags = 0\n") [ growth; indicators.Head ]

              let sumOf = triangle indicators.Head.Values
              let line = leastSquares [| for quarter in 1..118 -> [| sumOf quarter |] |] growth.Values[1..]
              expectClose 1e-9 fit.Models.Head.Forecast (line[0] + line[1] * sumOf 119) "the forecast"

              Expect.stringContains
                  (LagWords.sentence (snd (Fitting.findings fit).Head).Variables.Head)
                  "bridge equation"
                  "in words")

          testCase "rows weigh half as much every half-life" (fun () ->
              let fit, _ =
                  fitOf
                      "[target]\nseries = \"y\"\nlags = 1\n[[model]]\nkind = \"ols\"\nintercept = true\nhalf_life = 10\n"
                      [ growth ]

              let values = growth.Values

              let line =
                  MathNet.Numerics.LinearRegression.WeightedRegression.Weighted(
                      [| for value in values[..117] -> [| value |] |],
                      values[1..],
                      Array.init 118 (fun row -> 0.5 ** (float (117 - row) / 10.0)),
                      true
                  )

              expectClose 1e-9 fit.Models.Head.Forecast (line[0] + line[1] * values[118]) "the forecast")

          testCase
              "series that start late, stop or have holes cost auto no forecast, and it beats an autoregression"
              (fun () ->
                  let uneven =
                      indicators
                      |> List.mapi (fun index ->
                          keeping (fun at ->
                              match index with
                              | 0 -> at >= day "2016-01-01"
                              | 1 -> at < day "2005-01-01"
                              | 2 -> Day.month at % 17 <> 0
                              | _ -> true))

                  let models =
                      "[[model]]\nkind = \"auto\"\n[[model]]\nkind = \"ar\"\n[backtest]\nwindow = 60\nexpanding = true\nas_of = -15\nfrom = 2012-01-01\n"

                  let track = (backtestOf (study "\"*\"" models) (growth :: uneven)).Head
                  Expect.equal [ for model in track.Models -> model.Model ] [ "auto"; "ar" ] "the listed models"
                  Expect.equal track.Dates.Length 31 "every quarter from 2012"
                  Expect.isLessThan (squaredError track 0) (0.3 * squaredError track 1) "the squared error")

          testCase "a series that fills a rolling window is not said to be left out" (fun () ->
              let late = indicators[0] |> keeping (fun at -> at >= day "2005-01-01")

              let leftOut (backtest: string) =
                  archiveOf
                      (study "\"*\"" ("[[model]]\nkind = \"bridge\"\n" + backtest))
                      (growth :: late :: indicators.Tail)
                  |> nowcastsOf None None
                  |> _.Notes
                  |> List.exists _.Contains("left out")

              Expect.equal
                  (leftOut "", leftOut "[backtest]\nwindow = 40\n")
                  (true, false)
                  "on all rows, and on the last 40")

          testCase "an outside forecast counts from its delay on" (fun () ->
              let survey = { growth with Name = "survey"; Values = growth.Values |> Array.map ((+) 1.0) }

              let models =
                  "[[model]]\nkind = \"outside\"\nseries = \"survey\"\ndelay = -45\n[backtest]\nwindow = 100\nas_of = [-46, -45]\n"

              match backtestOf (study "\"x1\"" models) [ growth; indicators.Head; survey ] with
              | [ early; late ] ->
                  Expect.all early.Models.Head.Forecasts Double.IsNaN "the day before"
                  expectClose 1e-12 (squaredError late 0) 1.0 "on its day"
              | tracks -> failtest $"{tracks.Length} tracks")

          testCase "a run spells out what auto chose, and verifies" (fun () ->
              use scratch = new Scratch()

              startime
                  scratch.Root
                  [ "run"
                    inRepository "pipelines/gdp-auto.toml"
                    "--out"
                    "out"
                    "--set"
                    "backtest.from=2015-07-01" ]
              |> succeeded
              |> ignore

              let kept = File.ReadAllText(scratch.Path "out/study.toml")
              Expect.isFalse (kept.Contains "kind = \"auto\"") "the shorthand"
              Expect.stringContains kept "name = \"auto-dfm\"" "a member"
              startime scratch.Root [ "verify"; "out" ] |> succeeded |> ignore)

          testCase "what auto chose for a script comes back from its record" (fun () ->
              let archive = archiveOf (study "\"*\"" "[[model]]\nkind = \"auto\"\n") (growth :: indicators)
              let chosen = archive.Panel.Study
              let written = { chosen with Models = [ StarTime.auto ] }

              Expect.equal
                  (StudyFile.withChoices (StudyFile.choices written chosen.Models) written).Models
                  chosen.Models
                  "the models") ]
