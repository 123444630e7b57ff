module StarTime.Tests.EdgeModelTests

open System
open Expecto
open StarTime.Core
open StarTime.Tests.EdgeSupport

let private fit (panel: float[][]) = EdgeModel.Fit(panel, [||], 1)

let private complete (panel: float[][]) = (fit panel).Complete panel

let private ahead (periods: int) (series: float[]) = Array.append series (Array.create periods nan)

/// Series i is 10i plus (1 + i) times the sum of one AR(1) factor and its own noise.
let private factorPanel (random: Random) (size: int) (periods: int) =
    let factor = autoregressive random 0.8 periods

    factor,
    Array.init size (fun i -> factor |> Array.map (fun f -> 10.0 * float i + float (1 + i) * (f + 0.5 * draw random)))

/// Late starts, holes, early ends and three periods ahead.
let private raggedPanel (random: Random) =
    snd (factorPanel random (random.Next(1, 15)) 200)
    |> Array.map (fun series ->
        let first, last = max 0 (random.Next(-200, 150)), 199 - random.Next 5

        series
        |> Array.mapi (fun t value -> if t < first || t > last || random.Next 50 = 0 then nan else value)
        |> ahead 3)

let private rootMeanSquare (values: float seq) = values |> Seq.averageBy (fun v -> v * v) |> sqrt

[<Tests>]
let tests =
    testList
        "edge model"
        [ testCase "one series is forecast by its least-squares autoregression" (fun () ->
              let series = autoregressive (Random 1) 0.7 60 |> Array.map ((+) 5.0)
              let mean = Array.average series
              let centred = series |> Array.map (fun value -> value - mean)
              let slope = (leastSquares [ centred[..58] ] centred[1..])[0]
              let expected = [ for step in 1..4 -> mean + pown slope step * centred[59] ]
              expectAllClose 1e-10 ((complete [| ahead 4 series |]).[0].[60..]) expected "forecasts")

          testCase "the order of an autoregression is found" (fun () ->
              let random = Random 2
              let series = Array.zeroCreate 3000

              for t in 3..2999 do
                  series[t] <- 0.6 * series[t - 3] + draw random

              Expect.equal (fit [| series |]).Orders.RemainderLags 3 "order")

          law "observations are kept and every gap is filled" 30 (fun (seed: int) ->
              let panel = raggedPanel (Random seed)

              for given, filled in Array.zip (Array.concat panel) (Array.concat (complete panel)) do
                  Expect.isTrue (if Double.IsNaN given then Double.IsFinite filled else filled = given) "a value")

          law "completion is affine in the observations" 30 (fun (seed: int) ->
              let random = Random seed
              let one = raggedPanel random
              let other = one |> Array.map (Array.map (fun value -> value + 100.0 * draw random))
              let mix = Array.map2 (Array.map2 (fun a b -> 0.3 * a + 0.7 * b))
              let model = fit one
              let expected = mix (model.Complete one) (model.Complete other)
              expectAllClose 1e-8 (Array.concat (model.Complete(mix one other))) (Array.concat expected) "fills")

          law "a release that was expected is no news" 30 (fun (seed: int) ->
              let random = Random seed
              let panel = raggedPanel random
              let model = fit panel
              let before = model.Complete panel

              let later =
                  Array.map2 (Array.map2 (fun given fill -> if random.Next 2 = 0 then fill else given)) panel before

              expectAllClose 1e-8 (Array.concat (model.Complete later)) (Array.concat before) "fills")

          testCase "the series that are out tell of those that are not" (fun () ->
              // Knowing the factor leaves an error of 0.5, and knowing only its past leaves 1.12.
              let errors =
                  [ for seed in 1..40 do
                        let _, panel = factorPanel (Random seed) 20 300

                        let ragged =
                            panel |> Array.mapi (fun i series -> if i < 10 then ahead 1 series[..298] else series)

                        let filled = complete ragged
                        for i in 0..9 -> (filled[i][299] - panel[i][299]) / float (1 + i) ]

              Expect.isLessThan (rootMeanSquare errors) 0.6 "error")

          testCase "a late starter follows the factor before it starts" (fun () ->
              let factor, panel = factorPanel (Random 3) 20 400
              Array.fill panel[0] 0 300 nan
              let errors = Array.map2 (-) ((complete panel).[0].[..299]) factor[..299]
              Expect.isLessThan (rootMeanSquare errors) (0.25 * rootMeanSquare factor) "error")

          testCase "excluded periods do not reach the estimates" (fun () ->
              let _, panel = factorPanel (Random 4) 9 200
              let excluded = Array.init 200 (fun t -> t >= 100 && t < 112)
              let shocked = panel |> Array.map (Array.mapi (fun t value -> if excluded[t] then value + 7.0 else value))

              let fills (training: float[][]) =
                  EdgeModel.Fit(training, excluded, 1).Complete(Array.map (ahead 3) panel)

              Expect.equal (fills shocked) (fills panel) "fills")

          testCase "an outlier is counted, and estimated as a gap" (fun () ->
              let _, panel = factorPanel (Random 5) 9 200

              let withValue value =
                  panel |> Array.updateAt 2 (Array.updateAt 50 value panel[2])

              let fills value = (fit (withValue value)).Complete(Array.map (ahead 3) panel)
              Expect.equal (fit (withValue 1e4)).Outliers [| 0; 0; 1; 0; 0; 0; 0; 0; 0 |] "outliers"
              Expect.equal (fills 1e4) (fills nan) "fills")

          testCase "the rare moves of a flat series are not outliers" (fun () ->
              let moves = Array.init 100 (fun t -> if t % 10 = 0 then 0.25 else 0.0)
              Expect.equal (fit [| moves |]).Outliers [| 0 |] "outliers")

          testCase "constant, nearly empty and empty series are filled with their means" (fun () ->
              let _, panel = factorPanel (Random 6) 6 200
              let few = Array.init 200 (fun t -> if t < 3 then float t else nan)
              let odd = [| Array.create 200 0.1; few; Array.create 200 nan |]

              for others in [ panel; [||]; Array.create 9 panel[0] ] do
                  let filled = complete (Array.append odd others |> Array.map (ahead 2))
                  Expect.equal (filled[..2] |> Array.map Array.last) [| 0.1; 1.0; 0.0 |] "fills"
                  Expect.all (Array.concat filled) Double.IsFinite "the rest")

          testCase "a seasonal series is forecast at its season's mean" (fun () ->
              let random = Random 7
              let pattern t = if t % 12 = 11 then 3.0 else float (t % 2)
              let panel = [| Array.init 235 (fun t -> pattern t + 0.1 * draw random) |> ahead 12 |]
              let filled = EdgeModel.Fit(panel, [||], 12).Complete panel
              expectAllClose 0.1 (filled[0][235..]) (List.map pattern [ 235..246 ]) "forecasts")

          law "random walks and explosive series stay in bounds far ahead" 40 (fun (seed: int) ->
              let random = Random seed
              let slope, periods = [| 1.0; 1.02 |][random.Next 2], random.Next(20, 300)
              let panel = Array.init (random.Next(1, 20)) (fun _ -> autoregressive random slope periods)
              let largest (values: float[][]) = values |> Array.concat |> Array.map abs |> Array.max
              Expect.isLessThan (largest (complete (Array.map (ahead 500) panel))) (10.0 * largest panel) "size")

          testCase "a random walk stays near its last value" (fun () ->
              // Its own deviation after 60 steps is 7.7.
              let walk = autoregressive (Random 8) 1.0 8000
              expectClose 4.0 (Array.last (complete [| ahead 60 walk |]).[0]) (Array.last walk) "forecast")

          testCase "a panel of another shape is refused" (fun () ->
              let model = fit [| [| 1.0; 2.0 |] |]

              Expect.throwsT<ArgumentException>
                  (fun () -> model.Complete [| [| 1.0 |]; [| 1.0 |] |] |> ignore)
                  "series"

              Expect.throwsT<ArgumentException> (fun () -> fit [| [| 1.0 |]; [||] |] |> ignore) "lengths") ]
