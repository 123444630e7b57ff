module StarTime.Tests.TreeTests

open System
open Expecto
open StarTime.Core
open StarTime.Tests.Problems

let private levels (tree: LagTree) = [ for level in tree.Levels -> List.ofSeq level ]

let private forestOf (seed: int) =
    let random = Random seed
    let trees = Array.init (random.Next(1, 4)) (fun _ -> randomTree random 30)
    random, trees, Forest trees

[<Tests>]
let tests =
    testList
        "trees"
        [ test "a last group may be short, and a root joins the top level" {
              Expect.equal (levels (LagTree.Uniform(22, 5, 4))) [ [ 5; 5; 5; 5; 2 ]; [ 4; 1 ]; [ 2 ] ] "levels"
              Expect.equal (levels (LagTree.Uniform(20, 5, 4))) [ [ 5; 5; 5; 5 ]; [ 4 ] ] "no second root"
              Expect.equal (levels (LagTree.Explicit [| [| 1; 4; 15 |] |])) [ [ 1; 4; 15 ]; [ 3 ] ] "explicit"
              Expect.equal (Forest([| LagTree.Uniform(1, 3) |]).Nodes) 1 "one lag is one node"
          }

          test "a malformed tree cannot be built" {
              Expect.throwsT<ArgumentException>
                  (fun () -> LagTree.Explicit [| [| 2; 2 |]; [| 3 |] |] |> ignore)
                  "levels"

              Expect.throwsT<ArgumentOutOfRangeException> (fun () -> LagTree.Uniform(4, 0) |> ignore) "an empty group"
              Expect.throwsT<ArgumentException> (fun () -> LagTree.Uniform(4).Weighted -1.0 |> ignore) "a weight"
          }

          law "one pass down is A times gamma, and one pass up is its transpose" 200 (fun (seed: int) ->
              let random, trees, forest = forestOf seed
              let gamma = Array.init forest.Nodes (fun _ -> normal random)
              let down, up = Array.copy gamma, Array.copy gamma
              forest.SumDown(Span down)
              forest.SumUp(Span up)
              expectAllClose 1e-12 down[.. forest.Leaves - 1] (denseA trees * vectorOf gamma) "A gamma"
              expectAllClose 1e-12 up ((denseA trees).Transpose() * vectorOf gamma[.. forest.Leaves - 1]) "A'v")

          law "the penalty is the least cost of any gamma that gives beta" 200 (fun (seed: int) ->
              let problem, random = reweighted seed (randomProblem seed), Random seed
              let beta = problem.X[0] |> Array.map (fun _ -> float (random.Next(-3, 4)) / 2.0)
              let value = Penalty(Forest problem.Trees, 0.3, 0.2).Value(ReadOnlySpan beta)
              expectClose 1e-12 value (penalty problem (0.3, 0.2) beta) "penalty")

          law "HAR lies in its tree: three steps give its twenty coefficients" 100 (fun (seed: int) ->
              let random = Random seed
              let daily, weekly, monthly = random.NextDouble(), random.NextDouble() / 5.0, random.NextDouble() / 20.0

              let har =
                  Array.init 20 (fun lag ->
                      monthly + (if lag < 5 then weekly else 0.0) + (if lag = 0 then daily else 0.0))

              let steps = Array.zeroCreate 25
              steps[0] <- daily
              steps[20] <- weekly
              steps[24] <- monthly
              Forest([| LagTree.Uniform(20, 5, 4) |]).SumDown(Span steps)
              expectAllClose 1e-15 steps[..19] har "coefficients"

              expectClose
                  1e-12
                  (leastSteps (LagTree.Uniform(20, 5, 4)) har)
                  (daily + weekly + monthly)
                  "no cheaper way") ]
