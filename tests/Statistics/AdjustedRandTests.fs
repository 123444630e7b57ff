module StarTime.Tests.Statistics.AdjustedRandTests

open System
open Expecto
open StarTime.Core
open StarTime.Tests
open StarTime.Tests.Statistics.PeerSupport

let private index (first: int[]) (second: int[]) = AdjustedRand.Index(ReadOnlySpan first, ReadOnlySpan second)

[<Tests>]
let tests =
    testList
        "adjusted Rand index"
        [ referenceTest "every case of R's mclust matches, and its 0/0 is 1" (fun resolve ->
              for case in peer resolve "adjusted-rand.json" |> items "cases" do
                  let labels name = numbers name case |> Array.map int
                  let expected = if string (field "index" case) = "NaN" then 1.0 else number "index" case
                  expectClose 1e-14 (index (labels "first") (labels "second")) expected "index")

          law "the names of the groups do not matter" 100 (fun (pairs: (int * int)[]) ->
              let first, second = Array.unzip pairs
              index first second = index (Array.map ((-) 7) second) first && index first first = 1.0)

          testCase "partitions that cross score below chance" (fun () ->
              expectClose 1e-15 (index [| 0; 0; 1; 1 |] [| 0; 1; 0; 1 |]) -0.5 "index") ]
