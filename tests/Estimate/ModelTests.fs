module StarTime.Tests.ModelTests

open System
open Expecto
open StarTime
open StarTime.Tests.Studies

let private daily name seed count =
    dated name Frequency.Weekdays "2001-01-01" (autoregression seed 0.8 count)

let private model (kind: string) (keys: string) =
    $"[[model]]\nname = \"{kind}\"\nkind = \"{kind}\"\n{keys}\n"

let private own (lags: int) = $"[target]\nseries = \"y\"\nlags = {lags}\n"

[<Tests>]
let tests =
    testList
        "models"
        [ test "a direct AR(1) at horizon 4 has the fourth power of the slope" {
              let fit, _ = fitOf ("horizon = 4\n" + own 1 + model "ar" "order = 1") [ daily "y" 1 20000 ]
              expectClose 0.03 (rawCoefficients fit.Models.Head).[0] 0.41 "slope"
          }

          test "HAR with an intercept is least squares by hand, under every scaling" {
              let series = daily "y" 2 300

              let terms (last: int) =
                  [| for days in [ 1; 5; 10 ] -> Array.average series.Values[last - days + 1 .. last] |]

              let beta = leastSquares (Array.map terms [| 9..298 |]) series.Values[10..]

              for scaling in [ "series"; "columns"; "none" ] do
                  let fit, _ =
                      fitOf
                          ($"standardize = \"{scaling}\"\n"
                           + own 10
                           + model "har" "periods = [1, 5, 10]\nintercept = true")
                          [ series ]

                  expectClose
                      1e-10
                      fit.Models.Head.Forecast
                      (beta[0] + Array.sum (Array.map2 (*) beta[1..] (terms 299)))
                      scaling
          }

          test "a window trains on W - h + 1 rows, rolling or expanding, and the random walk repeats the last value" {
              let series = daily "y" 3 80

              for expanding in [ false; true ] do
                  let backtest =
                      $"""[backtest]{'\n'}window = 30{'\n'}expanding = {if expanding then "true" else "false"}{'\n'}"""

                  let track =
                      (backtestOf
                          ("horizon = 3\n" + own 2 + backtest + model "ols" "intercept = true" + model "random-walk" "")
                          [ series ])
                          .Head

                  Expect.equal (track.Dates, track.Origins) (series.Days[34..], series.Days[31..76]) "dates"
                  Expect.equal track.Models[1].Forecasts series.Values[31..76] "random walk"
                  let rows = [| (if expanding then 4 else 49) .. 76 |]

                  let beta =
                      leastSquares
                          (rows |> Array.map (fun at -> [| series.Values[at - 3]; series.Values[at - 4] |]))
                          (Array.map (Array.get series.Values) rows)

                  expectClose
                      1e-10
                      (Array.last track.Models[0].Forecasts)
                      (beta[0] + beta[1] * series.Values[76] + beta[2] * series.Values[75])
                      "last"
          }

          test "with 34 series on 40 quarters StarTime fits, and least squares is skipped with the reason" {
              let indicators =
                  [ for index in 1..34 -> dated $"x{index}" Frequency.Monthly "2000-01-01" (noise index 123) ]

              let names = String.Join(", ", indicators |> List.map (fun series -> $"\"{series.Name}\""))

              let study =
                  "horizon = 0\n"
                  + own 0
                  + $"[[predictor]]\nseries = [{names}]\nlags = 3\n"
                  + model "startime" ""
                  + model "ols" ""

              let fit, warnings = fitOf study (dated "y" Frequency.Quarterly "2000-01-01" (noise 99 40) :: indicators)
              Expect.isTrue (Double.IsFinite fit.Models[0].Forecast) "StarTime"

              Expect.exists
                  warnings
                  _.Contains(
                      "ols is skipped: least squares needs more rows than coefficients, but there are 40 rows for 102"
                  )
                  "reason"
          }

          test "a series constant in some windows gives finite fits and one warning" {
              let flat =
                  { daily "x" 5 150 with
                      Values = noise 5 150 |> Array.mapi (fun index value -> if index < 90 then 0.1 else value) }

              for scaling in [ "series"; "columns" ] do
                  let study =
                      $"standardize = \"{scaling}\"\n"
                      + own 2
                      + "[[predictor]]\nseries = \"x\"\nlags = 4\n[backtest]\nwindow = 40\n"

                  let track =
                      (backtestOf
                          (study + model "startime" "" + model "ols" "" + model "ridge" "")
                          [ daily "y" 4 150; flat ])
                          .Head

                  Expect.all (track.Models |> Seq.collect _.Forecasts) Double.IsFinite "finite"
                  Expect.equal (track.Warnings |> List.map _.Contains("x is constant")) [ true ] "one warning"
          }

          test "two identical series give a finite fit and one warning" {
              let study =
                  own 1 + "[[predictor]]\nseries = [\"a\", \"b\"]\nlags = 3\n" + model "startime" "" + model "ols" ""

              let fit, warnings = fitOf study [ daily "y" 6 200; daily "a" 7 200; daily "b" 7 200 ]
              Expect.all fit.Models (fun fitted -> Double.IsFinite fitted.Forecast) "finite"
              Expect.equal (warnings |> List.map _.Contains("a and b are identical")) [ true ] "one warning"
          }

          test "a horizon or a window longer than the sample is refused with both numbers" {
              expectRefusal [ "70"; "50 values" ] (fun () -> fitOf ("horizon = 70\n" + own 1) [ daily "y" 1 50 ])

              expectRefusal [ "window 90"; "50 values" ] (fun () ->
                  backtestOf (own 1 + "[backtest]\nwindow = 90") [ daily "y" 1 50 ])
          }

          test "a predictor that stops short leaves the others at the horizon" {
              let months name seed count =
                  dated name Frequency.Monthly "2000-01-01" (noise seed count)

              let study = own 1 + "[[predictor]]\nseries = [\"x\", \"short\"]\nlags = 3\n" + model "ols" ""

              let forecast (count: int) =
                  (fst (
                      fitOf
                          study
                          [ dated "y" Frequency.Quarterly "2000-01-01" (noise 1 60)
                            months "x" 20 count
                            months "short" 300 179 ]
                  ))
                      .Models.Head.Forecast

              Expect.equal (forecast 186) (forecast 180) "later months of x"
          }

          test "settings that cannot take effect get a warning" {
              let said (top: string) (keys: string) (kind: string) =
                  fitOf (top + "\n" + own 2 + keys + "\n" + kind) [ daily "y" 1 100 ] |> snd

              Expect.exists (said "" "weight = 2" (model "ridge" "")) _.Contains("weight applies") "weights"
              Expect.exists (said "" "" (model "ridge" "cap = 0.5")) _.Contains("cap does not") "cap"
              Expect.exists (said "" "" (model "lasso" "folds = 3")) _.Contains("only with") "folds"
              Expect.exists (said "" "level_weights = [1, 1, 1]" "") _.Contains("has 2 levels") "levels"
              Expect.isEmpty (said "" "level_weights = [1, 2]" (model "lasso" "folds = 3\ncriterion = \"cv\"")) "in use"

              Expect.exists
                  (said "standardize = \"none\"" "scale = 1e4" (model "startime" "solver = \"admm\""))
                  _.Contains("standardize")
                  "scale"
          }

          test "a fit too large for memory is refused before it starts" {
              expectRefusal [ "20000 lags"; "limit" ] (fun () -> archiveOf (own 20000) [ daily "y" 1 50000 ])
          }

          test "a window that fails is recorded with its reason, and the run goes on" {
              let panel = archiveOf (own 1 + "[backtest]\nwindow = 20") [ daily "y" 8 60 ]

              let moody (window: TrainingWindow) =
                  if window.Next[0] > 0.0 then
                      failwith "too high"
                  else
                      { Forecast = 0.0; Coefficients = [||] }

              let track =
                  (tracksOf (
                      Archive.under { panel.Panel.Study with Models = [ ownModel "moody" moody; Benchmark.ar 1 ] } panel
                  ))
                      .Head

              Expect.equal
                  (Array.distinct track.Models[0].Statuses |> Array.sort)
                  [| FitStatus.Fitted; FitStatus.Failed |]
                  "outcomes"

              Expect.allEqual (Array.map snd track.Models[0].Reasons) "too high" "reasons"
              Expect.all track.Models[1].Forecasts Double.IsFinite "the other model"
          }

          test "a benchmark with longer lags, or a predictor that a model leaves out, changes no other forecast" {
              let series = [ daily "y" 9 120; daily "x" 10 120 ]

              let first study =
                  (backtestOf (own 5 + "[backtest]\nwindow = 50\n" + study) series).Head.Models.Head.Forecasts

              let alone = first (model "startime" "")
              Expect.equal (first (model "startime" "" + model "har" "periods = [1, 5, 22]")) alone "a longer benchmark"

              expectAllClose
                  1e-12
                  (first ("[[predictor]]\nseries = \"x\"\nlags = 3\n" + model "startime" "predictors = []"))
                  alone
                  "an unused predictor"
          }

          test "a benchmark with longer lags is skipped until it too fills the window" {
              for window in [ "window = 24"; "window = 24\nexpanding = true" ] do
                  let track =
                      (backtestOf
                          (own 1 + $"[backtest]\n{window}\n" + model "ols" "" + model "har" "")
                          [ daily "y" 9 60 ])
                          .Head

                  Expect.equal
                      track.Models[1].Statuses
                      (Array.append (Array.create 19 FitStatus.Skipped) (Array.create 16 FitStatus.Fitted))
                      window
          }

          test "a pegged target is forecast by its peg, and does not move the pool" {
              let pooled (series: TimeSeries list) =
                  backtestOf
                      ("[target]\nseries = \"*\"\nlags = 2\n[[predictor]]\nseries = \"x\"\nlags = 2\n[backtest]\nwindow = 40\n"
                       + model "ols" "pooled = true")
                      (daily "x" 3 60 :: series)
                  |> List.map _.Models.Head.Forecasts

              let moving = [ daily "a" 1 60; daily "b" 2 60 ]
              let all = pooled (moving @ [ dated "peg" Frequency.Weekdays "2001-01-01" (Array.create 60 0.01) ])
              expectAllClose 1e-15 all[2] (Array.create 18 0.01) "the peg"
              Expect.equal all[..1] (pooled moving) "the others"
          }

          test "an average calls no variable dropped that its forecast uses" {
              let study = own 3 + "[[predictor]]\nseries = \"x\"\nlags = 3\n" + model "startime" "average = true"
              let series = [ daily "y" 1 200; dated "x" Frequency.Weekdays "2001-01-01" (noise 77 200) ]
              let fit, _ = fitOf study series
              let lines = Cli.FitText.lines (archiveOf study series).Panel.Study false fit
              Expect.notEqual (rawCoefficients fit.Models.Head).[..2] [| 0.0; 0.0; 0.0 |] "the average uses x"
              Expect.contains lines "  x: dropped in the best structure" "its words"
              Expect.exists lines _.Contains("lags 1-3 in other structures") "its weight"
          }

          test "refinement keeps a list of penalties that reaches zero" {
              Expect.equal (Core.PenaltyGrid.EndingAt([| 4.0; 0.1; 0.0 |], 2)) [| 4.0; 0.1; 0.0 |] "to zero"
              expectAllClose 1e-15 (Core.PenaltyGrid.EndingAt([| 4.0; 1.0; 0.0 |], 1)) [| 4.0; 2.0; 1.0 |] "short of it"
          }

          test "an average of Simple fits is refused" {
              expectRefusal [ "average"; "post = true" ] (fun () ->
                  archiveOf (own 2 + model "startime" "post = false\naverage = true") [ daily "y" 1 50 ])
          }

          test "a pooled fit is least squares on the stacked, separately standardised rows of an unbalanced panel" {
              let late =
                  { daily "b" 12 200 with
                      Values = autoregression 12 0.5 200 |> Array.map (fun value -> 40.0 + 9.0 * value) }

              let panel = [ daily "a" 11 200; keeping ((<=) late.Days[120]) late ]
              let fit, _ = fitOf ("[target]\nseries = \"*\"\nlags = 1\n" + model "ols" "pooled = true") panel

              let pairs (series: TimeSeries) =
                  let deviation = MathNet.Numerics.Statistics.Statistics.StandardDeviation series.Values

                  series.Values
                  |> Array.map (fun value -> (value - Array.average series.Values) / deviation)
                  |> Array.pairwise

              let stacked = Seq.collect pairs panel
              let slope = Seq.sumBy (fun (x, y) -> x * y) stacked / Seq.sumBy (fun (x, _) -> x * x) stacked
              expectClose 1e-12 (rawCoefficients fit.Models.Head).[0] slope "slope"
          }

          test "forecasts turn back into levels with the variance correction, and into annual rates" {
              let levels =
                  dated
                      "y"
                      Frequency.Quarterly
                      "1990-01-01"
                      (noise 13 80 |> Array.scan (fun level shock -> level * exp (0.01 + 0.05 * shock)) 100.0)

              let reported (scale: string) =
                  let fit, _ =
                      fitOf
                          (own 1
                           + $"transform = \"dlog\"\nscale = 100\nreport_as = \"{scale}\"\n"
                           + model "ar" "order = 1")
                          [ levels ]

                  fit.Models.Head.Reported,
                  fit.Models.Head.Forecast / 100.0,
                  (fittedOf fit.Models.Head).Variance.Value / 1e4

              let level, growth, variance = reported "level"
              let rate, _, _ = reported "annualized"
              expectClose 1e-9 level (Array.last levels.Values * exp (growth + variance / 2.0)) "level"
              expectClose 1e-9 rate (100.0 * (exp (4.0 * growth + 8.0 * variance) - 1.0)) "annual rate"
          } ]
