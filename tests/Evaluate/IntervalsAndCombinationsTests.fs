module StarTime.Tests.Evaluate.IntervalsAndCombinationsTests

open System
open Expecto
open StarTime
open StarTime.Tests

let private withInterval models =
    Tracks.study models (fun evaluation -> { evaluation with Interval = Some 0.9 })

let private combined =
    let plain = withInterval [ "a"; "b" ]

    { plain with
        Models =
            named "weighted" (Benchmark.combination Combining.PastErrors [ "a"; "b" ]) :: plain.Models
            @ [ named "equal" (Benchmark.combination Combining.Equal [ "a"; "b" ]) ] }

/// The bounds of a model whose errors are these.
let private bounded (errors: float[]) =
    (IntervalsAndCombinations.apply
        (withInterval [ "a" ])
        (Tracks.track "y" errors [ Tracks.model "a" (Array.zeroCreate errors.Length) ]))
        .Models.Head

let private hits (errors: float[]) =
    let model = bounded errors

    [ for row, error in Array.indexed errors do
          if Double.IsFinite model.Lower[row] then
              if model.Lower[row] <= error && error <= model.Upper[row] then 1.0 else 0.0 ]

[<Tests>]
let tests =
    testList
        "completion"
        [ law
              "an actual value that is not yet known changes no combination and no interval"
              60
              (fun (seed: uint16) (at: byte) (delay: byte) ->
                  let plain = Tracks.noisy (int seed) "y" 60 [ "a", 1.0; "b", 2.0 ]
                  let random = Random(int seed)

                  let known =
                      Array.init 60 (fun row -> max 0 (row - int delay % 5 - random.Next 3))
                      |> Array.scan max 0
                      |> Array.tail

                  let row = int at % 60

                  let seen (actuals: float[]) =
                      let track =
                          IntervalsAndCombinations.apply
                              combined
                              { plain with
                                  Published = actuals
                                  KnownThrough = known |> Array.map (fun count -> plain.Dates[count] - 1) }

                      [ for model in track.Models ->
                            [ model.Forecasts[row]; model.Lower[row]; model.Upper[row] ]
                            |> List.map BitConverter.DoubleToInt64Bits ]

                  let hidden (other: float) =
                      plain.Actuals |> Array.mapi (fun index actual -> if index < known[row] then actual else other)

                  seen plain.Actuals = seen (hidden 1e6) && seen plain.Actuals = seen (hidden nan))

          testCase
              "combinations take their place in the study's order, and their weights give their forecasts"
              (fun () ->
                  let track = Tracks.noisy 1 "y" 400 [ "a", 1.0; "b", 2.0 ]
                  let complete = IntervalsAndCombinations.apply combined track
                  Expect.equal (complete.Models |> List.map _.Model) [ "weighted"; "a"; "b"; "equal" ] "order"

                  Expect.equal
                      (IntervalsAndCombinations.weights combined track 399 "equal")
                      [ "a", 0.5; "b", 0.5 ]
                      "equal"

                  Expect.equal
                      (IntervalsAndCombinations.weights combined track 2 "weighted")
                      [ "a", 0.5; "b", 0.5 ]
                      "too few errors"

                  Expect.equal (IntervalsAndCombinations.weights combined track 2 "b") [ "b", 1.0 ] "a single model"

                  let precision (model: ModelTrack) =
                      1.0 / List.sum [ for row in 0..398 -> (track.Actuals[row] - model.Forecasts[row]) ** 2.0 ]

                  let expected =
                      track.Models |> List.map (fun model -> precision model / List.sumBy precision track.Models)

                  expectAllClose
                      1e-12
                      (IntervalsAndCombinations.weights combined track 399 "weighted" |> List.map snd)
                      expected
                      "inverse errors"

                  let mean =
                      List.map2 (fun weight (model: ModelTrack) -> weight * model.Forecasts[399]) expected track.Models
                      |> List.sum

                  expectClose 1e-12 complete.Models.Head.Forecasts[399] mean "forecast")

          testCase "a member without a forecast leaves its weight to the others" (fun () ->
              let track =
                  Tracks.track
                      "y"
                      [| 0.0; 0.0; 0.0 |]
                      [ Tracks.model "a" [| 1.0; nan; nan |]; Tracks.model "b" [| 3.0; 5.0; nan |] ]

              let equal = List.last (IntervalsAndCombinations.apply combined track).Models
              Expect.equal equal.Forecasts[..1] [| 2.0; 5.0 |] "forecasts"
              Expect.equal equal.Statuses[2] FitStatus.Skipped "no member")

          testCase "a 90% interval needs nine known errors" (fun () ->
              Expect.equal
                  ((bounded (Tracks.normals 1 12)).Lower |> Array.findIndex Double.IsFinite)
                  9
                  "the first interval")

          testCase "90% intervals hold their level on forty errors" (fun () ->
              expectClose
                  0.025
                  (List.average
                      [ for seed in 1..300 do
                            yield! hits (Tracks.normals seed 40) ])
                  0.91
                  "coverage")

          testCase "90% intervals hold their level on skewed errors whose size shifts" (fun () ->
              let errors =
                  Tracks.normals 7 4000
                  |> Array.mapi (fun row value -> (exp (0.5 * value) - 1.0) * (if row / 250 % 2 = 0 then 1.0 else 5.0))

              expectClose 0.015 (List.average (hits errors)) 0.9 "coverage"
              let model = bounded errors

              let width (last: int) =
                  List.average [ for row in last - 200 .. last -> model.Upper[row] - model.Lower[row] ]

              expectClose 1.0 (width 3999 / width 3749) 5.0 "the width follows the size"
              Expect.isGreaterThan model.Upper[3999] (-1.5 * model.Lower[3999]) "the long tail gets the room")

          testCase "one early shock does not widen intervals for years" (fun () ->
              let calm = Tracks.normals 2 20
              let shocked = calm |> Array.updateAt 5 -30.0 |> Array.updateAt 6 30.0
              Expect.isLessThan (bounded shocked).Upper[16] (2.0 * (bounded calm).Upper[16]) "ten quarters later")

          testCase "intervals open again after a run of exact forecasts" (fun () ->
              let errors = Array.append (Array.zeroCreate 30) (Tracks.normals 4 200)
              expectClose 0.06 (List.average (List.skip 60 (hits errors))) 0.9 "coverage")

          testCase "a period left out of training does not widen later intervals" (fun () ->
              let study =
                  { withInterval [ "a" ] with
                      Exclude = [ { First = DateOnly(2005, 1, 1); Last = DateOnly(2005, 3, 31) } ] }

              let track = Tracks.noisy 1 "y" 30 [ "a", 1.0 ]

              let heeding = Benchmark.combination Combining.Equal [ "a" ] |> excludedErrors

              let upper (first: Model list) (shock: float) =
                  (IntervalsAndCombinations.apply
                      { study with Models = first @ study.Models }
                      { track with Published = Array.updateAt 20 shock track.Published })
                      .Models.Head.Upper[29]

              Expect.equal (upper [] 100.0) (upper [] 0.0) "upper bound"
              Expect.isGreaterThan (upper [ heeding ] 100.0) (upper [ heeding ] 0.0) "with excluded_errors") ]
