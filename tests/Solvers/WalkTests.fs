module StarTime.Tests.WalkTests

open System
open System.Threading
open Expecto
open StarTime.Core
open StarTime.Tests.Studies

let private solved (reportsSteps: bool) (trees: LagTree[]) (x: float[][]) (y: float[]) =
    PenaltySearch(Forest trees, FitOptions(Cap = 1.0), false, reportsSteps)
        .Solve(Regression.OfRows(x, y), CancellationToken.None)

let private steps (grid: SolvedGrid) = grid.Cells |> Array.map _.Iterations

let private lagged (seed: int) =
    let series = autoregression seed 0.8 320
    Array.init 300 (fun row -> Array.rev series[row .. row + 19]), series[20..]

[<Tests>]
let tests =
    let trees = [| LagTree.Uniform(20, 5, 4) |]

    testList
        "solvers.walk"
        [ test "the winding walk reaches the same optima by other steps" {
              for seed in 1..20 do
                  let usual, winding = lagged seed ||> solved true trees, lagged seed ||> solved false trees
                  Expect.notEqual (steps winding) (steps usual) "steps"

                  for cell in 0..99 do
                      Expect.equal winding.Cells[cell].Structure usual.Cells[cell].Structure $"groups of cell {cell}"
                      Expect.isLessThan (winding.Gap cell) 1e-10 "certificate"

                      expectAllClose
                          1e-11
                          (winding.Coefficients.Row(cell).ToArray())
                          (usual.Coefficients.Row(cell).ToArray())
                          $"cell {cell}"
          }

          test "where the optimum depends on the way to it, the usual walk is kept" {
              let x, y = lagged 1
              let twice = x |> Array.map (fun row -> Array.updateAt 7 row[0] row)
              Expect.equal (steps (solved false trees twice y)) (steps (solved true trees twice y)) "steps"
          }

          test "selection puts at each wanted place what a sort does" {
              let random = Random 1

              for length in 1..300 do
                  let values = Array.init length (fun _ -> float (random.Next(1 + length / (1 + length % 7))))
                  let places, sorted = Array.sort (Array.init 4 (fun _ -> random.Next length)), Array.sort values
                  Selection.SortAt(Span values, ReadOnlySpan places)
                  Expect.equal (Array.map (Array.get values) places) (Array.map (Array.get sorted) places) $"{length}"
          } ]
