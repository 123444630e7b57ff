module StarTime.Tests.AdmmTests

open System.Threading
open Expecto
open MathNet.Numerics.LinearAlgebra
open StarTime.Core
open StarTime.Tests.Problems

let private soft (threshold: float) (values: Vector<float>) =
    values.Map(fun value -> float (sign value) * max 0.0 (abs value - threshold))

/// The iteration as the paper writes it, with every dual and a dense projection.
let private dense (problem: Problem) (lambda1: float, lambda2: float) =
    let x, a, rows = matrixOf problem, denseA problem.Trees, float problem.Y.Length
    let identity (size: int) = Matrix<float>.Build.DenseIdentity size
    let smooth = (x.Transpose() * x / rows + identity a.RowCount).Inverse()
    let project = (a.Transpose() * a + identity a.ColumnCount).Inverse()
    let c = x.Transpose() * vectorOf problem.Y / rows

    let rec iterate count (b: Vector<float>) (g: Vector<float>) (v: Vector<float> list) (u: Vector<float> list) =
        let g2 = project * (a.Transpose() * (b - v[2]) + g - u[1])
        let betas = [ smooth * (c + b - v[0]); soft lambda2 (b - v[1]); a * g2 ]
        let gammas = [ soft lambda1 (g - u[0]); g2 ]
        let nextB, nextG = List.reduce (+) betas / 3.0, List.reduce (+) gammas / 2.0

        if (nextB - b).InfinityNorm() < 1e-5 || count = 1000 then
            count, nextB, betas[1], a * gammas[0]
        else
            let moved (duals: Vector<float> list) copies (mean: Vector<float>) =
                List.map2 (fun (dual: Vector<float>) (copy: Vector<float>) -> dual + copy - mean) duals copies

            iterate (count + 1) nextB nextG (moved v betas nextB) (moved u gammas nextG)

    let zeros (size: int) = Vector<float>.Build.Dense size

    iterate
        1
        (zeros a.RowCount)
        (zeros a.ColumnCount)
        (List.replicate 3 (zeros a.RowCount))
        (List.replicate 2 (zeros a.ColumnCount))

[<Tests>]
let tests =
    testList
        "ADMM"
        [ law "the linear-time projection gives the dense iteration, step for step" 25 (fun (seed: int) ->
              let problem = randomProblem seed
              let grid = solveGrid problem (FitOptions(Solver = Solver.Admm, GridSize = 3))

              for cell in 0 .. grid.Cells.Length - 1 do
                  let lambdas, consensus = cellOf grid cell
                  let iterations, b, sparse, fused = dense problem lambdas
                  Expect.equal grid.Cells[cell].Iterations iterations "iterations"

                  Expect.equal
                      (grid.Cells[cell].Status = FitStatus.IterationLimit)
                      (iterations = 1000)
                      "it says when it hit the limit"

                  expectAllClose 1e-10 consensus b "b"
                  expectAllClose 1e-10 (grid.Admm.Sparse.Row(cell).ToArray()) sparse "b2"
                  expectAllClose 1e-10 (grid.Admm.Fused.Row(cell).ToArray()) fused "A g1")

          law "neither the width of the lanes nor the order of the cells changes a bit" 15 (fun (seed: int) ->
              let problem = randomProblem seed
              let widest = solveGrid problem (FitOptions(Solver = Solver.Admm, GridSize = 4))
              let narrow = AdmmGridSolver<NativeLanes, System.Numerics.Vector<float>>(Forest problem.Trees)

              for _ in 1..2 do
                  let again = narrow.Solve(widest.Loss, widest.Grid, infinity, CancellationToken.None)

                  for cell in 0 .. widest.Cells.Length - 1 do
                      Expect.equal (cellOf again cell) (cellOf widest cell) "coefficients") ]
