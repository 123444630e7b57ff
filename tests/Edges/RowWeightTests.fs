module StarTime.Tests.RowWeightTests

open System
open Expecto
open StarTime.Core
open StarTime.Tests.EdgeSupport

/// A monthly predictor with some lags, and two of the quarterly target's own.
let private design (random: Random) (rows: int) (lags: int) =
    let target = noise random (rows + 2) |> Array.map ((+) 50.0)
    let predictor = LagSeries(noise random (3 * rows + lags), Array.init rows (fun row -> 3 * row + lags), lags)
    let own = LagSeries(target, Array.init rows ((+) 1), 2)
    LagDesign([| predictor; own |], LagSeries(target, Array.init rows ((+) 2), 1), Array.init rows id)

let private modes = List.allPairs [ Standardize.None; Standardize.Series; Standardize.Columns ] [ true; false ]

let private entries (loss: Regression) =
    [ yield loss.ResponseMeanSquare
      yield! loss.Correlations.ToArray()
      for i in 0 .. loss.Columns - 1 do
          for j in 0 .. loss.Columns - 1 -> loss.Gram[i, j] ]

let private cut (design: LagDesign) (weights: float[]) =
    SlidingWindow(design, Standardize.None).Cut(0, design.Rows, true, weights)

/// The rows, each as many times as its weight.
let private repeated (design: LagDesign) (weights: float[]) (first: int) (last: int) =
    design.Select
        [| for row in first..last do
               yield! Array.create (int weights[row]) row |]

let private wholeWeights (random: Random) (rows: int) = Array.init rows (fun _ -> float (random.Next(1, 5)))

let private grid (options: FitOptions) (lasso: bool) =
    let window = cut (design (Random 1) 40 3) null
    let search = PenaltySearch(Forest [| LagTree.Uniform 3; LagTree.Uniform 2 |], options, lasso)
    search.Solve(window.Loss, Threading.CancellationToken.None).Grid

[<Tests>]
let tests =
    testList
        "row weights"
        [ testCase "a weight halves with every half-life" (fun () ->
              expectAllClose 1e-15 (RowWeights.Halving([| 8; 4; 2; 0 |], 4.0)) [ 0.25; 0.5; sqrt 0.5; 1.0 ] "weights")

          law "equal weights give the unweighted window, tall or wide" 20 (fun (seed: int) ->
              let random = Random seed
              let design = design random 30 (random.Next(1, 40))

              for standardize, intercept in modes do
                  let plain = SlidingWindow(design, standardize).Cut(5, 20, intercept)
                  let weighted = SlidingWindow(design, standardize).Cut(5, 20, intercept, Array.create 20 0.3)
                  expectAllClose 1e-9 (entries weighted.Loss) (entries plain.Loss) "loss"
                  expectAllClose 1e-11 weighted.Centres plain.Centres "centres"
                  expectAllClose 1e-11 weighted.Scales plain.Scales "scales"
                  expectClose 1e-11 weighted.Loss.EffectiveRows 20.0 "rows")

          law "a whole weight counts as that many copies of the row" 20 (fun (seed: int) ->
              let random = Random seed
              let design, weights = design random 20 (random.Next(1, 40)), wholeWeights random 20
              let copies = cut (repeated design weights 0 19) null
              expectAllClose 1e-10 (entries (cut design weights).Loss) (entries copies.Loss) "loss")

          testCase "with an intercept, every scaling gives weighted least squares" (fun () ->
              let design = design (Random 2) 40 3
              let weights = RowWeights.Halving([| 39..-1..0 |], 10.0)
              let rooted (value: int -> float) = Array.init 40 (fun row -> sqrt weights[row] * value row)
              let columns = rooted (fun _ -> 1.0) :: [ for j in 0..4 -> rooted (fun row -> design.Row(row)[j]) ]
              let expected = leastSquares columns (rooted design.Outcome)

              let residual row =
                  design.Outcome row - expected[0] - Array.sum (Array.map2 (*) expected[1..] (design.Row row))

              let variance = (rooted residual |> Array.sumBy (fun e -> e * e)) / Array.sum weights

              for standardize, _ in modes do
                  let window = SlidingWindow(design, standardize).Cut(0, 40, true, weights)
                  let coefficients = window.Loss.LeastSquares()
                  let raw = window.RawCoefficients(ReadOnlySpan coefficients)
                  expectAllClose 1e-9 (Array.append [| window.RawIntercept(ReadOnlySpan raw) |] raw) expected "fit"
                  expectClose 1e-10 (window.ResidualVariance(ReadOnlySpan coefficients)) variance "variance")

          testCase "an observation is weighted as the heaviest row that holds it" (fun () ->
              let series = LagSeries([| 1.0; 2.0; 4.0; nan; 8.0; 16.0 |], [| 1; 2; 5 |], 2)
              let design = LagDesign([| series |], LagSeries([| 1.0; 2.0; 3.0 |], [| 0; 1; 2 |], 1), [| 0; 1; 2 |])
              let window = SlidingWindow(design, Standardize.Series).Cut(0, 3, false, [| 1.0; 2.0; 4.0 |])
              expectClose 1e-12 window.Centres[0] ((1.0 + 2.0 * 6.0 + 4.0 * 24.0) / 13.0) "centre"
              expectClose 1e-12 window.Loss.EffectiveRows (49.0 / 21.0) "rows")

          testCase "a constant column stays constant" (fun () ->
              let design = LagDesign.OfRows(Array.create 9 [| 0.1 |], noise (Random 3) 9, [| 1 |])

              for standardize in [ Standardize.Series; Standardize.Columns ] do
                  let window =
                      SlidingWindow(design, standardize).Cut(0, 9, true, RowWeights.Halving([| 8..-1..0 |], 3.0))

                  Expect.equal (window.Constant, window.Flat) ([| true; false |], [| true; false |]) "flags")

          testCase "pooled members count by their total weights" (fun () ->
              let random = Random 4
              let members = [| for rows in [ 30; 12 ] -> design random rows 3, wholeWeights random rows |]
              let windows = members |> Array.map (fun (design, weights) -> cut design weights)

              let copies =
                  [| for design, weights in members -> cut (repeated design weights 0 (design.Rows - 1)) null |]

              let pooled, all = Pooling.Join(windows, 0, false).Loss, Array.collect snd members
              expectAllClose 1e-10 (entries pooled) (entries (Pooling.Join(copies, 0, false).Loss)) "loss"
              expectClose 1e-10 pooled.EffectiveRows (pown (Array.sum all) 2 / Array.sumBy (fun w -> w * w) all) "rows")

          testCase "copies of one target count as that target" (fun () ->
              let window = cut (design (Random 5) 40 3) (Array.init 40 (fun row -> float (1 + row % 2)))
              expectClose 1e-9 (Pooling.Join(Array.create 3 window, 0, true).Loss.EffectiveRows) 36.0 "rows")

          testCase "folds keep their rows' weights" (fun () ->
              let design, weights = design (Random 6) 40 3, wholeWeights (Random 7) 40
              let fold = Pooling.Join([| cut design weights |], 1, true).Folds(2)[1]
              let training, test = cut (repeated design weights 0 28) null, repeated design weights 30 39

              let struct (expected, _) =
                  SlidingWindow(test, Standardize.None).Part(0, test.Rows, training.Centres, training.Scales)

              expectAllClose 1e-10 (entries fold.Training) (entries training.Loss) "training"
              expectAllClose 1e-10 (entries fold.Test) (entries expected) "test")

          testCase "a very short half-life leaves every fold finite" (fun () ->
              let window = cut (design (Random 8) 40 3) (RowWeights.Halving([| 39..-1..0 |], 0.001))

              for fold in Pooling.Join([| window |], 0, true).Folds 3 do
                  Expect.all (fold.Training.EffectiveRows :: entries fold.Training) Double.IsFinite "training")

          testCase "default grids span the decades asked for" (fun () ->
              let options = FitOptions(GridSize = Nullable 3, GridDecades = Nullable 2.0)
              let tree, lasso, usual = grid options false, grid options true, grid (FitOptions()) false
              let falling (start: float) = [ start; start / 10.0; start / 100.0 ]
              expectAllClose 1e-14 tree.Lambda1 (falling usual.Lambda1[0]) "fusion"
              expectAllClose 1e-14 tree.Lambda2 (falling usual.Lambda2[0]) "sparsity"
              expectAllClose 1e-14 lasso.Lambda2 (falling usual.Lambda2[0]) "lasso"

              let sample = Pooling.Join([| cut (design (Random 1) 40 3) null |], 0, true)
              let strongest = Ridge.DefaultPenalties(sample.Loss, 3)[0]

              expectClose
                  1e-10
                  (PathSearch.OfRidge().Choose(sample, options, null).Lambda2)
                  (strongest / 100.0)
                  "ridge") ]
