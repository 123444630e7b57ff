module StarTime.Tests.Statistics.ConfidenceSetTests

open System
open Expecto
open StarTime.Core
open StarTime.Tests
open StarTime.Tests.Statistics.PeerSupport

let private statistics = [ "Tmax", false; "TR", true ]

let private shifted seed rows (means: float list) =
    [| for index, mean in List.indexed means -> Tracks.normals (100 * seed + index) rows |> Array.map ((+) mean) |]

let private references =
    [ referenceTest "block lengths match R's MCS package, and p-values the textbook procedure" (fun resolve ->
          for case in peer resolve "model-confidence-set.json" |> items "cases" do
              let losses = columns resolve (text "losses" case) (texts "models" case)

              let orders =
                  [| for first in 0..4 do
                         for second in first + 1 .. 4 ->
                             float (BlockLength.Order(ReadOnlySpan losses[first], ReadOnlySpan losses[second])) |]

              Expect.equal orders (numbers "pairArOrders" case) "orders"
              Expect.equal (BlockLength.Choose losses) (whole "firstBlockLength" case) "block length"

              for name, range in statistics do
                  let expected =
                      case |> field "textbook" |> field "circularBlock" |> field name |> numbers "mcsPValues"

                  expectAllClose 0.03 (ConfidenceSet.PValues(losses, range, 5000, 0, 1)) expected name)

      referenceTest "on given resamples every round matches exactly" (fun resolve ->
          let case = peer resolve "model-confidence-set.json" |> field "fixedResamples"
          let models = case |> field "package" |> texts "models"
          let losses = columns resolve (text "losses" case) models
          let bootstrap = BlockBootstrap(losses, whole "blockLength" case)
          let resamples = items "blockStartsZeroBased" case
          let deviations = Matrix(models.Length, resamples.Length)

          for column, starts in Array.indexed resamples do
              bootstrap.Resample(
                  ReadOnlySpan [| for start in starts.AsArray() -> start.GetValue<int>() |],
                  deviations,
                  column
              )

          for name, range in statistics do
              let rounds = ConfidenceSet.Eliminate(Array.map Array.average losses, deviations, range)
              let expected = case |> field "textbook" |> field name
              expectClose 1e-10 rounds[0].Statistic (case |> field "package" |> number ("statistic" + name)) name

              Expect.equal
                  (rounds |> Array.map (fun round -> models[round.Eliminated]))
                  (texts "eliminationOrder" expected).[..3]
                  "order"

              Expect.equal (rounds |> Array.map _.PValue) (numbers "roundPValues" expected) "rounds"
              Expect.equal (ConfidenceSet.PValues rounds) (numbers "mcsPValues" expected) "p-values") ]

[<Tests>]
let tests =
    testList
        "confidence set"
        [ yield! references

          law
              "tabulated block sums give the mean of the resampled rows"
              60
              (fun (seed: uint16) (a: byte) (b: byte) (c: byte) ->
                  let rows, models = 2 + int a % 40, 1 + int b % 11
                  let block = 1 + int c % rows
                  let losses = shifted (int seed) rows (List.replicate models 1.0)
                  let bootstrap, random = BlockBootstrap(losses, block), Random(int seed)
                  let starts = Array.init bootstrap.Blocks (fun _ -> random.Next rows)
                  let deviations = Matrix(models, 1)
                  bootstrap.Resample(ReadOnlySpan starts, deviations, 0)

                  for model, loss in Array.indexed losses do
                      let drawn = Array.init rows (fun row -> loss[(starts[row / block] + row % block) % rows])
                      expectClose 1e-12 deviations[model, 0] (Array.average drawn - Array.average loss) "deviation")

          law "identical models tie, and a twin changes no p-value" 20 (fun (seed: uint16) (range: bool) ->
              let losses = shifted (int seed) 80 [ 0.0; 0.2; 0.3 ]
              let alone = ConfidenceSet.PValues(losses, range, 300, 0, 1)
              ConfidenceSet.PValues(Array.append losses losses, range, 300, 0, 1) = Array.append alone alone)

          testCase "the best model gets 1, and one that is clearly or always worse gets 0" (fun () ->
              for _, range in statistics do
                  let losses = shifted 1 200 [ 1.0; 0.0 ]
                  Expect.equal (ConfidenceSet.PValues(losses, range, 500, 0, 1)) [| 0.0; 1.0 |] "clearly"

                  Expect.equal
                      (ConfidenceSet.PValues([| Array.create 9 2.0; Array.create 9 1.0 |], range, 500, 0, 1))
                      [| 0.0; 1.0 |]
                      "always")

          testCase "equally good models all stay in a 90% set about nine times in ten" (fun () ->
              for name, range in statistics do
                  let whole seed =
                      ConfidenceSet.PValues(shifted seed 300 [ 0.0; 0.0; 0.0 ], range, 400, 3, seed) |> Array.min
                      >= 0.1

                  expectClose
                      0.05
                      ([ 1..400 ] |> List.averageBy (fun seed -> if whole seed then 1.0 else 0.0))
                      0.9
                      name)

          testCase "the seed decides the resamples" (fun () ->
              let run seed =
                  ConfidenceSet.PValues(shifted 5 60 [ 0.0; 0.1; 0.2 ], false, 2000, 0, seed)

              Expect.equal (run 1) (run 1) "the same seed"
              Expect.notEqual (run 1) (run 2) "another seed")

          testCase "too few rows are refused with both numbers" (fun () ->
              Expect.stringContains
                  (ConfidenceSet.Refusal(shifted 1 1 [ 0.0; 0.0 ], 0))
                  "at least 2 rows of losses and has 1"
                  "one row"

              Expect.stringContains
                  (ConfidenceSet.Refusal(shifted 1 8 [ 0.0; 0.0 ], 12))
                  "blocks of 12 needs at least 13 rows of losses and has 8"
                  "long blocks") ]
