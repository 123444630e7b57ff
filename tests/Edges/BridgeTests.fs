module StarTime.Tests.BridgeTests

open System
open Expecto
open MathNet.Numerics.LinearAlgebra
open StarTime.Core
open StarTime.Tests.EdgeSupport

/// Indicators of three lags that share a factor, and last one free column. Many indicators make it wide.
type private Problem(seed: int, indicators: int) =
    let random = Random seed
    let factor = noise random 30
    let column (scale: float) = factor |> Array.map (fun f -> scale * (f + draw random))
    let columns = Array.init (3 * indicators + 1) (fun j -> column (float (1 + j / 3)))
    member val Response = column 1.0
    member _.Free = Array.last columns
    member _.Sums = [ for i in 0 .. indicators - 1 -> columns[3 * i .. 3 * i + 2] |> Array.reduce (Array.map2 (+)) ]

    member _.Blocks =
        [| for i in 0..indicators -> if i < indicators then LagBlock(3 * i, 3, true) else LagBlock(3 * i, 1, false) |]

    member this.Loss = Regression.OfRows(Array.transpose columns, this.Response)

    member _.Fitted(coefficients: float[]) =
        Array.transpose columns |> Array.map (Array.map2 (*) coefficients >> Array.sum)

    member this.Projection(regressors: float[] list) =
        let slopes = leastSquares regressors this.Response
        Array.transpose regressors |> Array.map (Array.map2 (*) slopes >> Array.sum)

[<Tests>]
let tests =
    testList
        "bridge and components"
        [ testCase "a bridge forecast is the mean of one regression for each indicator" (fun () ->
              for indicators in [ 1; 4; 40 ] do
                  let problem = Problem(1, indicators)
                  let each = [ for sum in problem.Sums -> problem.Projection [ sum; problem.Free ] ]
                  let actual = problem.Fitted(Bridge.Coefficients(problem.Loss, problem.Blocks))
                  expectAllClose 1e-10 actual (Array.transpose each |> Array.map Array.average) "fitted")

          testCase "with no indicator, a bridge is least squares on the free lags" (fun () ->
              let problem = Problem(2, 0)
              let expected = leastSquares [ problem.Free ] problem.Response
              expectAllClose 1e-12 (Bridge.Coefficients(problem.Loss, problem.Blocks)) expected "bridge")

          testCase "an indicator of zeros does not dilute the others" (fun () ->
              let loss = Regression.OfRows([| [| 1.0; 0.0 |]; [| 2.0; 0.0 |] |], [| 3.0; 6.0 |])
              let blocks = [| LagBlock(0, 1, true); LagBlock(1, 1, true) |]
              expectAllClose 1e-12 (Bridge.Coefficients(loss, blocks)) [ 3.0; 0.0 ] "bridge")

          testCase "copies of an indicator have one component" (fun () ->
              for size in 1..40 do
                  let ones = Matrix(size, size)

                  for i in 0 .. size - 1 do
                      ones.Row(i).Fill 1.0

                  let vectors = LeadingEigenvectors.Of(ones, 4)
                  Expect.equal vectors.Rows 1 "rank"

                  expectAllClose
                      1e-12
                      (vectors.Row(0).ToArray() |> Array.map abs)
                      (Array.create size (float size ** -0.5))
                      "vector") ]
