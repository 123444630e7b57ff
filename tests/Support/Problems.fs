/// Random regressions, and plain dense algebra to check the core against.
module StarTime.Tests.Problems

open System
open MathNet.Numerics.LinearAlgebra
open StarTime.Core

type Problem = { X: float[][]; Y: float[]; Trees: LagTree[] }

let normal (random: Random) =
    sqrt (-2.0 * log (1.0 - random.NextDouble())) * cos (2.0 * Math.PI * random.NextDouble())

let randomTree (random: Random) (mostLags: int) =
    LagTree.Uniform(random.Next(1, mostLags + 1), Array.init (random.Next 4) (fun _ -> random.Next(1, 5)))

/// Tall or wide, with columns that are independent, nearly collinear, repeated, whole numbers or partly zero.
let randomProblem (seed: int) =
    let random = Random seed
    let trees = Array.init (random.Next(1, 5)) (fun _ -> randomTree random 9)
    let columns, kind = Array.sumBy (fun (tree: LagTree) -> tree.Lags) trees, random.Next 5

    let next (previous: float) (column: int) =
        match kind with
        | 0 -> 0.99 * previous + 0.05 * normal random
        | 1 when column % 3 = 1 -> previous
        | 2 -> float (random.Next(-1, 2))
        | 3 when column % 4 = 0 -> 0.0
        | _ -> normal random

    let x = Array.init (random.Next(5, 50)) (fun _ -> (Array.scan next (normal random) (Array.init columns id))[1..])

    let signal (row: float[]) =
        row |> Array.mapi (fun column value -> if column / 3 % 2 = 0 then 0.5 * value else 0.0)

    { X = x
      Y = x |> Array.map (fun row -> Array.sum (signal row) + normal random)
      Trees = trees }

let reweighted (seed: int) (problem: Problem) =
    let random = Random seed

    let weigh (tree: LagTree) =
        tree.Weighted(0.7 * float (random.Next 4), 0.5 * float (random.Next 4), 1.5)

    { problem with Trees = Array.map weigh problem.Trees }

/// Each node as its lags and its level, built from the group sizes alone.
let nodesOf (tree: LagTree) =
    let above (below: int list[]) (sizes: Collections.Generic.IReadOnlyList<int>) =
        [| for start, size in Seq.zip (Seq.scan (+) 0 sizes) sizes -> List.concat below[start .. start + size - 1] |]

    Seq.scan above (Array.init tree.Lags List.singleton) tree.Levels
    |> Seq.indexed
    |> Seq.collect (fun (level, nodes) -> nodes |> Seq.map (fun lags -> lags, level))
    |> Seq.toList

let starts (trees: LagTree[]) = trees |> Array.scan (fun first tree -> first + tree.Lags) 0

/// A, with the leaves' columns first and then each tree's inner nodes.
let denseA (trees: LagTree[]) =
    let nodes =
        [ for first, tree in Seq.zip (starts trees) trees do
              for lags, level in nodesOf tree -> List.map ((+) first) lags, level ]

    let ordered = nodes |> List.sortBy (fun (_, level) -> min level 1) |> List.toArray

    Matrix<float>
        .Build.Dense(
            Array.last (starts trees),
            ordered.Length,
            fun lag node -> if List.contains lag (fst ordered[node]) then 1.0 else 0.0
        )

let matrixOf (problem: Problem) = Matrix<float>.Build.DenseOfRowArrays problem.X
let vectorOf (values: float[]) = Vector<float>.Build.DenseOfArray values

let residuals (problem: Problem) (beta: float[]) = vectorOf problem.Y - matrixOf problem * vectorOf beta

let meanSquare (problem: Problem) (beta: float[]) =
    (residuals problem beta).DotProduct(residuals problem beta) / float problem.Y.Length

/// The least weighted ‖γ‖₁ with Aγ = β. Some optimum gives every node one of the lags' values or zero, so those are tried.
let leastSteps (tree: LagTree) (beta: float[]) =
    let nodes = nodesOf tree
    let candidates = Array.distinct (Array.append [| 0.0 |] beta)

    let rec costs (lags: int list, level: int) =
        let below =
            if level = 0 then
                candidates |> Array.map (fun value -> if value = beta[lags.Head] then 0.0 else infinity)
            else
                nodes
                |> List.filter (fun (own, at) -> at = level - 1 && List.contains own.Head lags)
                |> List.map costs
                |> List.reduce (Array.map2 (+))

        candidates
        |> Array.map (fun parent ->
            Array.map2 (fun cost value -> cost + tree.EdgeWeight level * abs (value - parent)) below candidates
            |> Array.min)

    (costs (List.last nodes))[0]

let treePenalty (lambda1: float, lambda2: float) (tree: LagTree) (beta: float[]) =
    lambda1 * leastSteps tree beta + lambda2 * tree.Weight * Array.sumBy abs beta

let byTree (problem: Problem) (values: float[]) =
    [ for first, tree in Seq.zip (starts problem.Trees) problem.Trees -> tree, values[first .. first + tree.Lags - 1] ]

let penalty (problem: Problem) lambdas (beta: float[]) =
    byTree problem beta |> List.sumBy (fun (tree, own) -> treePenalty lambdas tree own)

let objective problem lambdas beta =
    meanSquare problem beta / 2.0 + penalty problem lambdas beta

let internal solveGrid (problem: Problem) (options: FitOptions) =
    PenaltySearch(Forest problem.Trees, options, false)
        .Solve(Regression.OfRows(problem.X, problem.Y), Threading.CancellationToken.None)

let internal cellOf (grid: SolvedGrid) (cell: int) =
    let struct (lambda1, lambda2) = grid.Grid[cell]
    (lambda1, lambda2), grid.Coefficients.Row(cell).ToArray()
