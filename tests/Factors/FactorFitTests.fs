module StarTime.Tests.FactorFitTests

open System
open System.Threading
open Expecto
open StarTime.Core
open StarTime.Tests.FactorsSupport

let private simulated (seed: int) factors order frequencies periods =
    let random = SeededRandom(int64 seed)
    let model = randomModel random factors order frequencies
    model, simulate random model frequencies periods |> withHoles random 0.1

let private estimate frequencies options excluded start panel =
    FactorFit.Estimate(panel, weightsOf frequencies, options, excluded, start, CancellationToken.None)

let private expectSound (fitted: FactorFit) =
    Expect.isTrue fitted.Converged $"converged, after {fitted.Iterations} steps"

    for before, after in Array.pairwise fitted.LogLikelihoods do
        Expect.isGreaterThanOrEqual after (before - 1e-7) "the likelihood never falls"

let private frequencies = monthlyAndTarget 9
let private target = 9
let private ordinary () = snd (simulated 3 2 1 frequencies 180)

let private estimation =
    [ law "EM converges, and never lowers the likelihood" 30 (fun (seed: uint16) ->
          let seed = int seed

          let frequencies =
              Array.append (monthlyAndTarget (1 + seed % 11)) [| { Weights = [| 1.0; 1.0; 1.0 |]; Every = 3 } |]

          let _, panel = simulated seed (1 + seed % 2) 2 frequencies (45 + 9 * (seed % 13))
          expectSound (fit (1 + seed % 3) (1 + seed % 4) frequencies panel))

      testCase "no change to one series' parameters raises the fitted likelihood" (fun () ->
          let panel = ordinary ()
          let fitted = estimate frequencies (FactorOptions(2, 2, Tolerance = 1e-11)) null null panel
          expectClose 1e-7 fitted.LogLikelihood (fitted.Model.Smooth(panel).LogLikelihood) "reported"

          for series in [ 0; target ] do
              for first, second, variance in
                  [ 0.003, 0.0, 1.0
                    -0.003, 0.0, 1.0
                    0.0, 0.003, 1.0
                    0.0, -0.003, 1.0
                    0.0, 0.0, 1.01
                    0.0, 0.0, 0.99 ] do
                  let own = fitted.Model.Equations[series]

                  let moved =
                      SeriesEquation(
                          own.Mean,
                          Array.map2 (+) own.Loadings [| first; second |],
                          own.Variance * variance,
                          own.Weights
                      )

                  let model = FactorModel(fitted.Model.Dynamics, Array.updateAt series moved fitted.Model.Equations)
                  Expect.isLessThan (model.Smooth(panel).LogLikelihood) fitted.LogLikelihood $"series {series}")

      testCase "a long sample recovers the error variances, the dynamics and the nowcast" (fun () ->
          let frequencies = monthlyAndTarget 20
          let truth, panel = simulated 5 2 2 frequencies 6000
          let fitted = fit 2 2 frequencies panel

          Expect.isGreaterThan
              fitted.LogLikelihood
              (truth.Smooth(panel).LogLikelihood)
              "at least as likely as the truth"

          for ours, theirs in Array.zip fitted.Model.Equations truth.Equations do
              expectClose 0.15 (ours.Variance / theirs.Variance) 1.0 "error variance"

          // The trace at each lag does not depend on how the factors are rotated.
          let traces (model: FactorModel) =
              [ for lag in 0..1 ->
                    model.Dynamics.Coefficients[0, 2 * lag] + model.Dynamics.Coefficients[1, 2 * lag + 1] ]

          expectAllClose 0.06 (traces fitted.Model) (traces truth) "traces"
          let recent = panel |> Array.map (fun values -> Array.append values[..57] [| nan; nan |])
          let ours, theirs = fitted.Model.Smooth(recent).Estimate(20, 59), truth.Smooth(recent).Estimate(20, 59)
          expectClose (0.2 * sqrt theirs.Variance) ours.Mean theirs.Mean "nowcast"
          expectClose 0.1 (ours.Variance / theirs.Variance) 1.0 "its variance")

      testCase "the units of a series do not matter" (fun () ->
          let panel = ordinary () |> Array.map (fun values -> Array.append values [| nan; nan; nan |])

          let rescaled =
              panel
              |> Array.mapi (fun series -> Array.map (fun x -> (x + 50.0) * 10.0 ** float (3 * series - 15)))

          let nowcast panel =
              (fit 2 1 frequencies panel).Model.Smooth(panel).Mean(target, 182)

          expectClose 1e-6 (nowcast rescaled / 1e12 - 50.0) (nowcast panel) "nowcast")

      testCase "a warm start with other series reaches the cold fit" (fun () ->
          let panel, options = ordinary (), FactorOptions(2, 1, Tolerance = 1e-9)
          let earlier = fit 2 1 (Array.rev frequencies[1..]) (Array.rev panel[1..] |> Array.map (Array.take 170))
          let start = FactorStart(earlier.Model, [| -1; yield! [| 8..-1..0 |] |])
          let warm, cold = estimate frequencies options null start panel, estimate frequencies options null null panel
          expectSound warm
          expectClose 0.05 warm.LogLikelihood cold.LogLikelihood "likelihood"
          let again = estimate frequencies (FactorOptions(2, 1)) null (FactorStart cold.Model) panel
          expectClose 1e-7 again.LogLikelihoods[0] cold.LogLikelihood "a fit resumes where it ended"
          Expect.isLessThanOrEqual again.Iterations 3 "and stops after one round")

      testCase "a start of another shape is ignored" (fun () ->
          let panel = ordinary ()

          let warm =
              estimate frequencies (FactorOptions(2, 1)) null (FactorStart (fit 1 1 frequencies panel).Model) panel

          Expect.equal warm.LogLikelihoods (fit 2 1 frequencies panel).LogLikelihoods "the cold path")

      testCase "a fit that is cut short says so, and one that is cancelled stops" (fun () ->
          let panel = ordinary ()

          Expect.isFalse
              (estimate frequencies (FactorOptions(2, 1, MostIterations = 2)) null null panel).Converged
              "cut short"

          Expect.throwsT<OperationCanceledException>
              (fun () ->
                  FactorFit.Estimate(
                      panel,
                      weightsOf frequencies,
                      FactorOptions(2, 1),
                      null,
                      null,
                      CancellationToken true
                  )
                  |> ignore)
              "cancelled") ]

let private awkwardPanels =
    [ testCase "outliers and excluded periods count as missing, in estimation only" (fun () ->
          let excluded = Array.init 180 (fun period -> period >= 100 && period < 112)

          let replaced value =
              ordinary () |> Array.map (Array.mapi (fun t x -> if excluded[t] then value else x))

          let spoilt, emptied = replaced 7.0, replaced nan
          spoilt[2][50] <- 1e4
          emptied[2][50] <- nan
          let fitted = estimate frequencies (FactorOptions(2, 1)) excluded null spoilt
          Expect.equal fitted.Outliers [| struct (2, 50) |] "outliers"
          Expect.equal fitted.LogLikelihoods (fit 2 1 frequencies emptied).LogLikelihoods "the same fit"
          expectClose 1e-9 (fitted.Model.Smooth(spoilt).Mean(2, 50)) 1e4 "smoothing sees the outlier")

      testCase "empty, nearly empty and constant series are reported, and change nothing" (fun () ->
          let panel = ordinary ()

          let useless =
              [| Array.create 180 nan
                 Array.init 180 (fun period -> if period > 174 then float period else infinity)
                 Array.create 180 0.0
                 Array.init 180 (fun period -> 0.1 * float (period + 1) - 0.1 * float period) |]

          let wider = Array.append useless panel
          let fitted, plain = fit 2 1 (monthlyAndTarget 13) wider, fit 2 1 frequencies panel
          let reasons = [| SeriesUse.TooFewValues; SeriesUse.TooFewValues; SeriesUse.Constant; SeriesUse.Constant |]
          Expect.equal fitted.Uses (Array.append reasons (Array.create 10 SeriesUse.Used)) "uses"
          let smoothed = fitted.Model.Smooth wider
          expectClose 1e-7 (smoothed.Mean(13, 178)) (plain.Model.Smooth(panel).Mean(target, 178)) "target"
          Expect.isTrue (Double.IsNaN(smoothed.Estimate(2, 178).Mean)) "no estimate of a series left out"

          let nothing = fit 2 1 (Array.create 4 monthly) useless
          Expect.equal nothing.Uses reasons "with no usable series"
          Expect.isTrue (Double.IsNaN(nothing.Model.Smooth(useless).Mean(0, 0))) "there is no estimate")

      testCase "factors and order are capped by the series and the periods" (fun () ->
          let shape (fitted: FactorFit) = fitted.Model.Factors, fitted.Model.Order
          let panel = ordinary ()
          Expect.equal (shape (fit 6 2 frequencies[8..] panel[8..])) (1, 2) "two series"
          Expect.equal (shape (fit 6 2 frequencies panel)) (4, 2) "ten series"
          Expect.equal (shape (fit 6 2 frequencies (Array.map (Array.take 14) panel))) (2, 1) "fourteen periods")

      let awkward: (string * Frequency[] * (float[][] -> float[][])) list =
          [ "one series", [| quarterly |], fun panel -> panel[9..]
            "copies of one series", Array.create 7 monthly, fun panel -> Array.create 7 panel[0]
            "a series that seldom moves",
            frequencies,
            Array.updateAt 0 (Array.init 180 (fun t -> if t % 17 = 0 then 1.0 else 0.0))
            "series that never overlap",
            frequencies,
            Array.mapi (fun i -> Array.mapi (fun t x -> if i = target || t / 20 = i then x else nan))
            "explosive series", frequencies, Array.map (Array.mapi (fun t x -> x + 1.03 ** float t))
            "only aggregates", Array.create 5 quarterly, fun _ -> snd (simulated 1 2 1 (Array.create 5 quarterly) 180) ]

      for name, frequencies, change in awkward do
          testCase $"EM converges on {name}" (fun () ->
              let panel = change (ordinary ()) |> Array.map (fun values -> Array.append values [| nan; nan; nan |])
              let fitted = fit 3 2 frequencies panel
              expectSound fitted
              Expect.allEqual fitted.Uses SeriesUse.Used "uses"
              let forecast = fitted.Model.Smooth(panel).Estimate(panel.Length - 1, 182)
              Expect.isTrue (Double.IsFinite forecast.Mean && forecast.Variance > 0.0) "a forecast")

      testCase "each month of a target that is their sum has weight 1 and expectation 0" (fun () ->
          let random = SeededRandom 8L
          let months = Array.init 3000 (fun _ -> random.NextNormal())
          let sums = Array.init 3000 (fun t -> if t % 3 = 2 then Array.sum months[t - 2 .. t] else nan)
          let fitted = fit 1 1 [| monthly; { Weights = [| 1.0; 1.0; 1.0 |]; Every = 3 } |] [| months; sums |]
          expectSound fitted
          let old = [| months; sums |] |> Array.map (fun values -> Array.append values [| nan; nan; nan |])

          for item in fitted.Model.News(old, [| for t in 3000..3002 -> struct (0, t) |], 1, 3002) do
              expectClose 0.01 item.Weight 1.0 "weight"
              expectClose 0.1 item.Expected 0.0 "expected") ]

[<Tests>]
let tests = testList "factors.fit" (estimation @ awkwardPanels)
