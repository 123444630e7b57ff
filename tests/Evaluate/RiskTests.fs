module StarTime.Tests.RiskTests

open Expecto
open MathNet.Numerics.Distributions
open StarTime
open StarTime.Tests.Studies

let private normalErrors = Array.init 999 (fun index -> Normal.InvCDF(0.0, 1.0, float (index + 1) / 1000.0))

[<Tests>]
let tests =
    testList
        "risks"
        [ testCase "normal errors give the normal's quantiles, probabilities and CRPS" (fun () ->
              let reach = 2.0 * Normal.InvCDF(0.0, 1.0, 0.95)
              let error = Core.ErrorDistribution(System.ReadOnlySpan normalErrors, 2.0, -reach, reach, 0.9)
              expectClose 1e-3 (error.Quantile 0.1) (Normal.InvCDF(0.0, 2.0, 0.1)) "a quantile"
              expectClose 1e-3 (error.Below 1.0) (Normal.CDF(0.0, 2.0, 1.0)) "a probability"
              let z = 0.75

              let exact =
                  2.0
                  * (z * (2.0 * Normal.CDF(0.0, 1.0, z) - 1.0) + 2.0 * Normal.PDF(0.0, 1.0, z)
                     - 1.0 / sqrt System.Math.PI)

              expectClose 2e-3 (error.RankedProbabilityScore 1.5) exact "the closed form")

          law "quantiles never cross, and meet the interval's bounds" 200 (fun (seed: int) (count: byte) ->
              let sorted = noise seed (9 + int count) |> Array.map (fun shock -> exp shock - 1.0) |> Array.sort
              let error = Core.ErrorDistribution(System.ReadOnlySpan sorted, 1.0, -0.7, 2.5, 0.8)
              let quantiles = [ for step in 1..999 -> error.Quantile(float step / 1000.0) ]
              Expect.isAscending quantiles "the quantiles"
              expectAllClose 1e-9 [ error.Quantile 0.1; error.Quantile 0.9 ] [ -0.7; 2.5 ] "the bounds")

          testCase "a backtest's quantiles are hit as often as they say" (fun () ->
              let study =
                  "[target]\nseries = \"y\"\nlags = 1\n[[model]]\nkind = \"ar\"\n[backtest]\nwindow = 200\n[evaluation]\nquantiles = [0.1, 0.7]\nbelow = 0\n"

              let track =
                  (backtestOf study [ dated "y" Frequency.Weekdays "2000-01-03" (autoregression 3 0.6 4000) ]).Head

              let mean (name: string) (measure: float -> float -> float) =
                  Array.zip track.Actuals (track.Models.Head.Column name)
                  |> Array.filter (snd >> System.Double.IsFinite)
                  |> Array.averageBy (fun (actual, value) -> measure actual value)

              for level in [ 0.1; 0.7 ] do
                  expectClose
                      0.02
                      (mean (Risks.quantile level) (fun actual quantile -> if actual < quantile then 1.0 else 0.0))
                      level
                      "the hit rate"

              let brier =
                  mean (Risks.below 0.0) (fun actual chance -> ((if actual < 0.0 then 1.0 else 0.0) - chance) ** 2.0)

              expectClose
                  0.012
                  brier
                  (0.25 - asin 0.36 / (2.0 * System.Math.PI))
                  "the Brier score of the true probabilities") ]
