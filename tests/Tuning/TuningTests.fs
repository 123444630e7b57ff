module StarTime.Tests.TuningTests

open System
open System.Threading
open Expecto
open StarTime.Core
open StarTime.Tests.Problems

let private sampleOf (problem: Problem) (gap: int) =
    let design = LagDesign.OfRows(problem.X, problem.Y, problem.Trees |> Array.map _.Lags)
    Pooling.Join([| SlidingWindow(design, Standardize.None).Cut(0, problem.Y.Length, false) |], gap, false)

let private tuned (problem: Problem) (options: FitOptions) =
    PenaltySearch(Forest problem.Trees, options, false).Choose(sampleOf problem 0, options, CancellationToken.None)

let private har (rows: int) =
    let random = Random 5

    let beta =
        Array.init 20 (fun lag ->
            if lag = 0 then 1.0
            elif lag < 5 then 0.4
            else 0.1)

    let x = Array.init rows (fun _ -> Array.init 20 (fun _ -> normal random))

    { X = x
      Y = x |> Array.map (fun row -> Array.sum (Array.map2 (*) row beta) + 0.5 * normal random)
      Trees = [| LagTree.Uniform(20, 5, 4) |] }

[<Tests>]
let tests =
    testList
        "tuning"
        [ test "plain arrays give HAR's groups in one call" {
              let problem = har 800
              let fit = Estimators.StarTime(problem.X, problem.Y, problem.Trees)
              Expect.equal (List.ofSeq fit.Labels) ([ 1 ] @ List.replicate 4 2 @ List.replicate 15 3) "groups"
              Expect.equal (fit.Status, fit.Gap < 1e-12) (FitStatus.Optimal, true) "certified"
              expectClose 0.2 (fit.Predict(ReadOnlySpan(Array.create 20 1.0))) 4.1 "forecast"
          }

          test "malformed arrays are refused" {
              let problem = har 30

              let refused x y =
                  Expect.throwsT<ArgumentException>
                      (fun () -> Estimators.StarTime(x, y, problem.Trees) |> ignore)
                      "refused"

              refused problem.X problem.Y[1..]
              refused (problem.X |> Array.map Array.tail) problem.Y
              refused problem.X (Array.create 30 nan)
          }

          law "least squares has the residuals of a dense solver" 50 (fun (seed: int) ->
              let problem = { har 40 with Y = Studies.noise seed 40 }
              let fit = Estimators.LeastSquares(problem.X, problem.Y, true)

              expectAllClose
                  1e-9
                  [ fit.Intercept; yield! fit.Coefficients ]
                  (Studies.leastSquares problem.X problem.Y)
                  "coefficients")

          law "each criterion is its formula under the cap, and the first least cell wins" 40 (fun (seed: int) ->
              let problem = randomProblem seed
              let rows, columns = float problem.Y.Length, float problem.X[0].Length

              for criterion, price in
                  [ Criterion.Bic, log rows; Criterion.Aic, 2.0; Criterion.Ebic, log rows + log columns ] do
                  for post in [ true; false ] do
                      let fit =
                          tuned
                              problem
                              (FitOptions(Criterion = criterion, Post = post, Cap = 0.5, Skip = false, GridSize = 5))

                      for cell, score in Array.indexed fit.Choice.Scores do
                          let groups = float fit.Grid.Cells[cell].Groups
                          let beta = if post then fit.Grid.PostCoefficients cell else snd (cellOf fit.Grid cell)
                          Expect.equal (Double.IsNaN score) (groups / rows >= 0.5) "admissible"

                          if not (Double.IsNaN score) then
                              expectClose
                                  1e-8
                                  score
                                  (log (meanSquare problem beta) + groups * price / rows)
                                  "criterion"

                      let least = fit.Choice.Scores |> Array.filter Double.IsFinite |> Array.min
                      Expect.equal fit.Choice.Selected (Array.IndexOf(fit.Choice.Scores, least)) "selected")

          law "Post leaves residuals orthogonal to each group's sum" 60 (fun (seed: int) ->
              let problem = randomProblem seed
              let fit = tuned problem (FitOptions(Criterion = Criterion.Aic))
              let pulls = (matrixOf problem).Transpose() * residuals problem fit.Coefficients

              for label, group in Seq.zip fit.Labels pulls |> Seq.groupBy fst do
                  if label <> 0 then
                      expectClose 1e-7 (Seq.sumBy snd group) 0.0 "pull")

          law "refinement ends at the weakest admissible cell" 40 (fun (seed: int) ->
              let problem = randomProblem seed
              let first = tuned problem (FitOptions(Cap = 0.2))
              let second = (tuned problem (FitOptions(Cap = 0.2, Refine = true))).Grid.Grid
              let admissible = [ 0..99 ] |> List.filter (fun cell -> Double.IsFinite first.Choice.Scores[cell])
              let corner = admissible |> List.maxBy (fun cell -> cell / 10 + cell % 10)
              let expected = if corner / 10 = 0 || corner % 10 = 0 then 99 else corner
              Expect.equal (second[0], second[99]) (first.Grid.Grid[0], first.Grid.Grid[expected]) "ends")

          law
              "a cell is skipped exactly when a stronger neighbour is skipped or far past the cap"
              40
              (fun (seed: int) ->
                  let problem = randomProblem seed
                  let cells = (solveGrid problem (FitOptions(Cap = 0.1))).Cells

                  let isPast (cell: int) =
                      cells[cell].Status = FitStatus.Skipped
                      || float cells[cell].Groups > 0.1 * float problem.Y.Length + 5.0

                  for cell in 0..99 do
                      let expected = cell > 10 && cell % 10 > 0 && (isPast (cell - 1) || isPast (cell - 10))
                      Expect.equal (cells[cell].Status = FitStatus.Skipped) expected "skipped")

          law "an average weighs each distinct structure once" 40 (fun (seed: int) ->
              let problem = randomProblem seed
              let fit = tuned problem (FitOptions(Average = true))

              let structures =
                  [ for cell, score in Array.indexed fit.Choice.Scores do
                        if Double.IsFinite score then
                            let labels = Array.zeroCreate fit.Coefficients.Length
                            fit.Grid.Label(cell, Span labels) |> ignore

                            labels,
                            exp (-float problem.Y.Length * (score - fit.Choice.Scores[fit.Choice.Selected]) / 6.0),
                            cell ]
                  |> List.distinctBy (fun (labels, _, _) -> labels)

              let mean (value: int[] -> int -> float) =
                  List.sumBy (fun (labels, weight, cell) -> weight * value labels cell) structures
                  / List.sumBy (fun (_, weight, _) -> weight) structures

              let struct (kept, _) = fit.Shares()

              for column in 0 .. kept.Length - 1 do
                  expectClose
                      1e-5
                      fit.Coefficients[column]
                      (mean (fun _ cell -> fit.Grid.PostCoefficients(cell)[column]))
                      "coefficient"

                  expectClose 1e-6 kept[column] (mean (fun labels _ -> float (sign labels[column]))) "share")

          test "cross-validation scores each block from the rows a gap before it" {
              let problem, gap = har 100, 4

              let options =
                  FitOptions(Criterion = Criterion.Cv, Post = false, Lambda1 = [| 0.1; 0.01 |], Lambda2 = [| 0.02 |])

              let fit =
                  PenaltySearch(Forest problem.Trees, options, false)
                      .Choose(sampleOf problem gap, options, CancellationToken.None)

              let part first last =
                  { problem with X = problem.X[first..last]; Y = problem.Y[first..last] }

              let error cell start =
                  meanSquare (part start (start + 9)) (snd (cellOf (solveGrid (part 0 (start - gap - 1)) options) cell))

              expectAllClose
                  1e-10
                  fit.Choice.Scores
                  [ for cell in 0..1 -> List.averageBy (error cell) [ 50..10..90 ] ]
                  "errors"
          }

          law "the one-standard-error rule never takes more groups" 20 (fun (seed: int) ->
              let problem = { har 80 with Y = Array.map2 (+) (har 80).Y (Studies.noise seed 80) }

              let groups rule =
                  (tuned problem (FitOptions(Criterion = Criterion.Cv, OneStandardError = rule))).Groups

              Expect.isLessThanOrEqual (groups true) (groups false) "groups")

          test "an unpenalised variable is in every cell, and the first holds nothing else" {
              let problem =
                  { har 100 with
                      Trees = [| LagTree.Uniform(5).Weighted 0.0; LagTree.Uniform(15, 5) |] }

              let grid = solveGrid problem (FitOptions())
              Expect.all [ 0..99 ] (fun cell -> (snd (cellOf grid cell))[..4] |> Array.forall ((<>) 0.0)) "kept"
              Expect.allEqual (snd (cellOf grid 0)).[5..] 0.0 "the rest"
              Expect.isGreaterThan grid.Cells[99].Groups 5 "weaker penalties let more in"
          } ]
