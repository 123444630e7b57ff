/// Effects and tests of single samples, through the public C# API.
module StarTime.Tests.NodeTests

open System
open Expecto
open StarTime.Core
open StarTime.Tests.Studies

let private year = LagTree.Uniform(12, 3, 4)
let private first = InferenceOptions(Variables = [| 0 |])
let private wideRows (seed: int) = laggedRows seed 120 (List.replicate 15 12)
let private wideTrees = Array.create 15 year

[<Tests>]
let tests =
    testList
        "inference on one sample"
        [ test "the nodes are those of the declared tree, each once, whatever the data" {
              let x = laggedRows 1 100 [ 5 ]
              let found = Inference.Run(x, outcomes 1 [] x, [| LagTree.Explicit [| 1; 4 |] |])[0]
              Expect.equal (spansOf found) [ 1, 5; 1, 1; 2, 5; 2, 2; 3, 3; 4, 4; 5, 5 ] "effects"

              Expect.equal
                  [ for test in found.Tests do
                        if test.Hypothesis = Hypothesis.EqualLags then
                            test.First, test.Last ]
                  [ 1, 5; 2, 5 ]
                  "equal lags"
          }

          test "an adjusted p-value is the largest on its path, each over its share of the lags and variables" {
              let x = laggedRows 2 300 [ 12; 1 ]
              let found = Inference.Run(x, outcomes 2 [ 0.3; 0.15; 0.1 ] x, [| year; LagTree.Uniform 1 |])[0]

              let scaled hypothesis (from, until) =
                  (testOf hypothesis (from, until) found).PValue * 24.0 / float (until - from + 1)

              let path hypothesis spans = List.map (scaled hypothesis) spans |> List.max |> min 1.0

              for lag in 1..3 do
                  let expected = path Hypothesis.NoEffect [ 1, 12; 1, 3; lag, lag ]

                  expectClose
                      (1e-12 * expected)
                      (testOf Hypothesis.NoEffect (lag, lag) found).AdjustedPValue
                      expected
                      "no effect"

              for quarter in [ 1, 3; 4, 6; 7, 9; 10, 12 ] do
                  let expected =
                      max (path Hypothesis.NoEffect [ 1, 12; quarter ]) (path Hypothesis.EqualLags [ 1, 12; quarter ])

                  expectClose
                      (1e-12 * expected)
                      (testOf Hypothesis.EqualLags quarter found).AdjustedPValue
                      expected
                      "equal lags"
          }

          test "with more columns than rows, effects follow the data's units and origin" {
              let x = wideRows 3
              let y = outcomes 3 (List.replicate 15 0.3) x

              let moved =
                  x |> Array.map (Array.mapi (fun column value -> if column < 12 then 1e4 * value + 7e4 else value))

              let before = Inference.Run(x, y, wideTrees, first)[0]
              let after = Inference.Run(moved, Array.map (fun value -> 3.0 - value / 100.0) y, wideTrees, first)[0]

              expectAllClose
                  1e-8
                  [ for effect in after.Effects -> -1e6 * effect.Upper ]
                  [ for effect in before.Effects -> effect.Lower ]
                  "bounds"

              expectAllClose
                  1e-8
                  [ for test in after.Tests -> test.PValue ]
                  [ for test in before.Tests -> test.PValue ]
                  "p-values"
          }

          test "a variable's own penalty weight does not touch its results" {
              let x = wideRows 4
              let y = outcomes 4 [ 0.2 ] x

              let bounds (tree: LagTree) =
                  [ for effect in Inference.Run(x, y, Array.updateAt 0 tree wideTrees, first).[0].Effects ->
                        effect.Lower ]

              Expect.equal (bounds (year.Weighted 1e6)) (bounds year) "bounds"
          }

          test "a variable with weight 0 is always held fixed" {
              let x = wideRows 4

              let controls (trees: LagTree[]) =
                  Inference.Run(x, outcomes 4 [] x, trees, first).[0].Controls

              Expect.isLessThan (controls wideTrees) 24 "selected"

              Expect.isGreaterThanOrEqual
                  (controls (
                      Array.mapi (fun index (tree: LagTree) -> tree.Weighted(if index > 12 then 0.0 else 1.0)) wideTrees
                  ))
                  24
                  "kept"
          }

          test "a proxy for the true cause gets no effect" {
              let x = wideRows 5 |> Array.map (fun row -> Array.updateAt 0 (row[12] + 0.3 * row[0]) row)
              let y = outcomes 5 (List.replicate 12 0.0 @ [ 2.0 ]) x
              let alone = Inference.Run(x |> Array.map (Array.take 12), y, [| year |])[0]
              Expect.isLessThan alone.Tests[0].PValue 1e-6 "without the cause"
              Expect.isGreaterThan (Inference.Run(x, y, wideTrees, first).[0].Tests[0].PValue) 0.01 "among 180 columns"
          }

          test "a variable with more lags than rows is tested through its sums, and says so" {
              let x = laggedRows 6 100 [ 120 ]
              let found = Inference.Run(x, outcomes 6 (List.replicate 20 0.5) x, [| LagTree.Uniform(120, 5, 4) |])[0]
              Expect.equal (spansOf found) ((1, 120) :: [ for from in 1..20..101 -> from, from + 19 ]) "nodes"
              expectClose 2.0 found.Effects[1].Estimate 10.0 "the first month"
              warns "sums of up to 20 lags" found.Warnings
          }

          test "a repeated variable has no effects, but leaves the others theirs" {
              let x = laggedRows 7 80 [ 2; 1 ]
              let y, trees = outcomes 7 [ 1.0 ] x, [| LagTree.Uniform 2; LagTree.Uniform 1; LagTree.Uniform 2 |]
              let found = Inference.Run(x |> Array.map (fun row -> Array.append row row[..1]), y, trees)

              for twin in [ found[0]; found[2] ] do
                  Expect.all twin.Effects (_.Estimate >> Double.IsNaN) "estimates"
                  Expect.all twin.Tests (_.AdjustedPValue >> Double.IsNaN) "tests"
                  warns "cannot be told apart" twin.Warnings

              expectClose 1e-10 found[1].Effects[0].Estimate (leastSquares x y).[3] "the other"
          }

          test "a full set of dummies has no sum, but can be tested" {
              let x = Array.init 120 (fun row -> Array.init 4 (fun season -> if row % 4 = season then 1.0 else 0.0))
              let found = Inference.Run(x, outcomes 8 [ 3.0 ] x, [| LagTree.Uniform 4 |])[0]
              Expect.isTrue (Double.IsNaN found.Effects[0].Estimate) "the sum"
              Expect.isLessThan found.Tests[0].PValue 1e-6 "no effect"
          }

          test "an exact fit has estimates and a warning, but no errors" {
              let x = laggedRows 9 80 [ 2 ]
              let found = Inference.Run(x, x |> Array.map (fun row -> 2.0 * row[0]), [| LagTree.Uniform 2 |])[0]
              expectClose 1e-12 found.Effects[0].Estimate 2.0 "the sum"
              Expect.isTrue (Double.IsNaN found.Effects[0].StandardError) "its error"
              warns "fitted exactly" found.Warnings
          }

          test "copies of a target add no information to a pool" {
              let x = laggedRows 10 200 [ 2 ]
              let y, trees = outcomes 10 [ 0.2 ] x, [| LagTree.Uniform 2 |]
              let pooled = Inference.Pooled(Array.create 9 (struct (x, y, [| 1..200 |])), trees).[0].Effects[0]

              expectClose
                  0.1
                  (pooled.StandardError / Inference.Run(x, y, trees).[0].Effects[0].StandardError)
                  1.0
                  "ratio"
          }

          test "malformed calls say what is wrong" {
              let x = laggedRows 11 20 [ 18 ]
              let y, trees = outcomes 11 [] x, [| LagTree.Uniform 18 |]

              for words, call in
                  [ "level", (fun () -> Inference.Run(x, y, trees, InferenceOptions(Level = 95.0)))
                    "places", (fun () -> Inference.Run(x, y, trees, InferenceOptions(Variables = [| 1 |])))
                    "too few for least squares",
                    (fun () -> Inference.Run(x, y, trees, InferenceOptions(Controls = Controls.All)))
                    "11 dates", (fun () -> Inference.Run(x[..10], y[..10], trees))
                    "rising date", (fun () -> Inference.Pooled([| struct (x, y, Array.create 20 1) |], trees)) ] do
                  Expect.throwsC (call >> ignore) (fun error ->
                      Expect.isTrue (error :? ArgumentException) words
                      Expect.stringContains error.Message words "message")
          } ]
