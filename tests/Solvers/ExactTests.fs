module StarTime.Tests.ExactTests

open System
open System.Threading
open Expecto
open StarTime.Core
open StarTime.Tests.Problems

let private everyCell = FitOptions(Skip = false, GridSize = 4)

/// Both conditions of optimality, by trying every set of lags.
let private expectOptimal (problem: Problem) =
    let grid = solveGrid problem everyCell

    let costs =
        [ for tree in problem.Trees ->
              Array.init (1 <<< tree.Lags) (fun set ->
                  let members = Array.init tree.Lags (fun lag -> float (set >>> lag &&& 1))
                  members, leastSteps tree members) ]

    for cell in 0 .. grid.Cells.Length - 1 do
        let (lambda1, lambda2), beta = cellOf grid cell
        let pulls = (matrixOf problem).Transpose() * residuals problem beta / float problem.Y.Length
        let tolerance = 1e-10 * (1.0 + Array.sumBy abs beta) ** 2.0
        Expect.equal grid.Cells[cell].Status FitStatus.Optimal "status"
        expectClose tolerance (pulls.DotProduct(vectorOf beta)) (penalty problem (lambda1, lambda2) beta) "r'beta"
        Expect.isLessThan (grid.Gap cell) 1e-7 "gap"

        for (tree, own), sets in List.zip (byTree problem (pulls.ToArray())) costs do
            for members, cut in sets do
                let cost = lambda1 * cut + lambda2 * tree.Weight * Array.sum members

                Expect.isLessThanOrEqual
                    (abs (Array.sum (Array.map2 (*) members own)))
                    (cost + tolerance)
                    "a set's pull"

        let groups =
            byTree problem beta |> List.sumBy (snd >> Array.filter ((<>) 0.0) >> Array.distinct >> Array.length)

        Expect.equal grid.Cells[cell].Groups groups "groups are exact ties"

[<Tests>]
let tests =
    testList
        "exact solver"
        [ law "every fit is optimal, on wide, collinear and repeated columns too" 60 (randomProblem >> expectOptimal)

          law "the certificate holds under weights and with unpenalised variables" 40 (fun (seed: int) ->
              randomProblem seed |> reweighted seed |> expectOptimal)

          law "it is never worse than the ADMM, whose gap bounds its shortfall" 30 (fun (seed: int) ->
              let problem = randomProblem seed

              let exact, admm =
                  solveGrid problem everyCell, solveGrid problem (FitOptions(Solver = Solver.Admm, GridSize = 4))

              for cell in 0 .. exact.Cells.Length - 1 do
                  let shortfall = (cellOf admm cell ||> objective problem) - (cellOf exact cell ||> objective problem)
                  Expect.isGreaterThan shortfall -1e-12 "objective"
                  Expect.isLessThanOrEqual shortfall (admm.Gap cell + 1e-12) "gap")

          law "with no fusion penalty it is the lasso" 60 (fun (seed: int) ->
              let problem, lambda = randomProblem seed, 0.05
              let options = FitOptions(Post = false, Lambda1 = [| 0.0 |], Lambda2 = [| lambda |])
              let beta = Estimators.StarTime(problem.X, problem.Y, problem.Trees, options).Coefficients |> Seq.toArray
              let lasso = Estimators.Lasso(problem.X, problem.Y, options).Coefficients |> Seq.toArray
              let pulls = (matrixOf problem).Transpose() * residuals problem beta / float problem.Y.Length
              expectAllClose 1e-8 (residuals problem beta) (residuals problem lasso) "residuals"

              for pull, coefficient in Seq.zip pulls beta do
                  if coefficient = 0.0 then
                      Expect.isLessThan (abs pull) (lambda + 1e-10) "a dropped lag"
                  else
                      expectClose 1e-10 pull (lambda * float (sign coefficient)) "a kept lag")

          law "the order in which cells are reached changes nothing" 40 (fun (seed: int) ->
              let problem = randomProblem seed
              let grid = solveGrid problem everyCell

              for cell in 0 .. grid.Cells.Length - 1 do
                  let (lambda1, lambda2), beta = cellOf grid cell

                  let _, alone =
                      cellOf (solveGrid problem (FitOptions(Lambda1 = [| lambda1 |], Lambda2 = [| lambda2 |]))) 0

                  expectClose
                      1e-11
                      (objective problem (lambda1, lambda2) alone)
                      (objective problem (lambda1, lambda2) beta)
                      "objective")

          test "lags that are apart in the tree but tie exactly are one group" {
              let x = Array.init 4 (fun row -> Array.init 4 (fun column -> if row = column then 2.0 else 0.0))
              let options = FitOptions(Post = false, Lambda1 = [| 0.01 |], Lambda2 = [| 0.05 |])
              let fit = Estimators.StarTime(x, [| 2.0; 0.0; 0.0; 2.0 |], [| LagTree.Uniform 4 |], options)
              Expect.equal (fit.Groups, List.ofSeq fit.Labels) (1, [ 1; 0; 0; 1 ]) "groups"
          }

          test "both solvers can be cancelled" {
              let problem = randomProblem 1

              for solver in [ Solver.Exact; Solver.Admm ] do
                  Expect.throwsT<OperationCanceledException>
                      (fun () ->
                          Estimators.StarTime(
                              problem.X,
                              problem.Y,
                              problem.Trees,
                              FitOptions(Solver = solver),
                              CancellationToken true
                          )
                          |> ignore)
                      "cancelled"
          }

          test "what a grid allocates does not grow with its iterations" {
              let problem = randomProblem 7
              let loss = Regression.OfRows(problem.X, problem.Y)

              for solver in
                  [ ExactGridSolver(Forest problem.Trees) :> IGridSolver
                    AdmmGridSolver.Create(Forest problem.Trees) ] do
                  let measure (lambda: float) =
                      let grid, before = PenaltyGrid([| lambda |], [| lambda |]), GC.GetAllocatedBytesForCurrentThread()
                      let iterations = solver.Solve(loss, grid, infinity, CancellationToken.None).Cells[0].Iterations
                      GC.GetAllocatedBytesForCurrentThread() - before, iterations

                  measure 1e-4 |> ignore
                  let (easyBytes, easy), (hardBytes, hard) = measure 100.0, measure 1e-4
                  Expect.isGreaterThan hard easy "iterations"
                  Expect.isLessThanOrEqual hardBytes easyBytes "bytes"
          } ]
