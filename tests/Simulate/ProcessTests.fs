module StarTime.Tests.ProcessTests

open Expecto
open StarTime.Core

let private dot (left: float[]) (right: float[]) = Array.map2 (*) left right |> Array.sum
let private moment power (values: float[]) = values |> Array.averageBy (fun value -> pown value power)

let private autocorrelation (values: float[]) =
    let mean = Array.average values
    let centred = values |> Array.map (fun value -> value - mean)
    dot centred[1..] centred[.. values.Length - 2] / dot centred centred

let private noise =
    [ testCase "the generator gives SplitMix64's published sequence" (fun () ->
          let random = SeededRandom()
          let expected = [ 0xE220A8397B1DCDAFUL; 0x6E789E6AA1B965F4UL; 0x06C45D188009454FUL ]
          Expect.equal (List.init 3 (fun _ -> random.NextBits())) expected "bits")

      testCase "neighbouring seeds and replications share no numbers" (fun () ->
          let draws =
              [ for seed in 0L .. 19L do
                    for replication in 0L .. 19L do
                        let random = SeededRandom(seed, replication)
                        yield! List.init 50 (fun _ -> random.NextBits()) ]

          Expect.equal (List.distinct draws).Length draws.Length "distinct draws")

      testCase "normal errors have the normal's moments and no memory" (fun () ->
          let errors = Innovations.Normal(SeededRandom 1L, 400_000)
          expectAllClose 0.01 [ moment 1 errors; moment 2 errors; autocorrelation errors ] [ 0.0; 1.0; 0.0 ] "moments"
          expectClose 0.06 (moment 4 errors) 3.0 "kurtosis")

      testCase "heavy-tailed errors have variance 1, are uncorrelated, and cluster in size" (fun () ->
          let errors = Innovations.HeavyTailed(SeededRandom 1L, 400_000)
          expectAllClose 0.03 [ moment 1 errors; moment 2 errors; autocorrelation errors ] [ 0.0; 1.0; 0.0 ] "moments"
          Expect.isGreaterThan (moment 4 errors) 8.0 "kurtosis"
          Expect.isGreaterThan (autocorrelation (Array.map abs errors)) 0.1 "clustering") ]

let private processes =
    [ testCase "least squares on a long sample finds each of the paper's processes" (fun () ->
          for number in 1..3 do
              for design in [ PaperProcesses.Autoregression number; PaperProcesses.Mixed number ] do
                  let sample = design.Draw(SeededRandom(int64 number), 8000, 200)
                  let estimate = SlidingWindow(sample, Standardize.None).Cut(0, sample.Rows, false).Loss.LeastSquares()
                  expectAllClose 0.05 estimate (design.Coefficients()) "coefficients")

      testCase "each row's lags move on by the fresh observations, and lost rows come out of the sample" (fun () ->
          let design = LagProcess([| 0.5; 0.1 |], [| Array.create 12 0.1 |], FreshObservations = 3)
          let sample = design.Draw(SeededRandom 1L, 50, 10)
          Expect.equal sample.Rows 47 "rows"

          for row in 1..46 do
              let now, before = sample.Row row, sample.Row(row - 1)
              Expect.equal now[3..11] before[0..8] "the covariate's lags"
              Expect.equal now[12..] [| sample.Outcome(row - 1); before[12] |] "own lags")

      testCase "further lags have zero coefficients and leave the series as it was" (fun () ->
          let design = LagProcess([| 0.5 |], [| [| 1.0; 2.0; 3.0; 4.0 |] |])
          let longer = design.WithLags 3
          let series (source: LagProcess) = source.Draw(SeededRandom 1L, 30, 5).Response.Values
          Expect.equal (longer.Coefficients()) [| 1.0; 2.0; 3.0; 4.0; 0.5; 0.0; 0.0 |] "coefficients"
          Expect.equal (series longer) (series design) "series")

      law "a process is explosive exactly when a root lies outside the unit circle" 200
      <| fun (a: sbyte) (b: sbyte) (c: sbyte) ->
          let x, y, z = float (int a % 13) / 9.5, float (int b % 13) / 9.5, float (int c % 11) / 10.0
          let own = [| x + y + z; -(x * y + x * z + y * z); x * y * z; 0.0 |]
          LagProcess(own, [||]).IsExplosive() = (max (abs x) (abs y) > 1.0) ]

let private scores =
    [ testCase "recovery scores equal their definitions on a small case" (fun () ->
          let truth, estimate = [| 1.0; 1.0; 0.0; 0.0 |], [| 2.0; 2.00001; 2.0; -0.0 |]
          let rows = [| [| 1.0; 0.0; 1.0; 5.0 |]; [| 1.0; 0.0; 0.0; 0.0 |] |]
          let design = LagDesign.OfRows(rows, [| 0.0; 0.0 |], [| 4 |])
          expectClose 1e-5 (Recovery.MeanSquaredError(truth, estimate)) 1.5 "MSE"
          expectClose 1e-12 (Recovery.EstimationError(truth, estimate)) 4.00001 "estimation error"
          expectClose 1e-12 (Recovery.PredictionError(design, truth, estimate)) 5.0 "prediction error"
          expectClose 1e-12 (Recovery.Selection(truth, estimate)) 0.8 "F1"
          expectClose 1e-12 (Recovery.Aggregation(truth, estimate)) 0.0 "ARI"
          expectClose 0.0 (Recovery.Aggregation(truth, [| 3.0; 3.00001; -1e-9; 0.0 |])) 1.0 "ARI of the right groups")

      law "a mean and its standard error do not depend on how the draws were split" 50
      <| fun (seed: int) (cut: byte) ->
          let draws = Innovations.Normal(SeededRandom(int64 seed), 30) |> Array.map ((+) 1000.0)
          let total = Array.fold (fun (mean: RunningMean) draw -> mean.Add draw) (RunningMean())
          let first, second = Array.splitAt (int cut % 31) draws
          let merged, mean = (total first).Merge(total second), Array.average draws
          let variance = Array.sumBy (fun draw -> (draw - mean) ** 2.0) draws / 29.0
          expectAllClose 1e-10 [ merged.Mean; merged.StandardError ] [ mean; sqrt (variance / 30.0) ] "mean and error" ]

[<Tests>]
let tests = testList "Simulated processes" (noise @ processes @ scores)
