module StarTime.Tests.RidgeTests

open Expecto
open StarTime.Core
open StarTime.Tests.RivalsSupport

let private defaultPath sample count =
    Ridge.Path(loss sample, Ridge.DefaultPenalties(loss sample, count))

[<Tests>]
let tests =
    testList
        "Ridge"
        [ law "every fit solves its normal equations, with more rows than columns or fewer" 40
          <| fun (seed: int) (rows: byte) (columns: byte) ->
              let sample = randomSample seed (3 + int rows % 30) (1 + int columns % 30) 0.8

              for point in defaultPath sample 6 do
                  let pull index value =
                      point.Lambda / sqrt (meanSquare sample.Y) * meanSquare (column sample index) * value

                  expectAllClose 1e-10 (gradient sample point.Coefficients) (Array.mapi pull point.Coefficients) "slope"
                  expectClose 1e-10 point.MeanSquaredError (meanSquare (residuals sample point.Coefficients)) "error"
                  Expect.equal point.Parameters point.Coefficients.Length "parameters"

          testCase "a constant column gets zero and changes no other coefficient" (fun () ->
              for rows in [ 8; 40 ] do
                  let sample = randomSample 1 rows 12 0.5
                  let padded = { sample with X = sample.X |> Array.map (Array.append [| 0.0 |]) }

                  for plain, wider in Array.zip (defaultPath sample 4) (defaultPath padded 4) do
                      expectAllClose
                          1e-12
                          wider.Coefficients
                          (Array.append [| 0.0 |] plain.Coefficients)
                          "coefficients"

                      Expect.equal wider.Parameters 12 "parameters")

          testCase "a constant response gives the empty fit" (fun () ->
              for point in defaultPath { randomSample 2 10 3 0.0 with Y = Array.zeroCreate 10 } 3 do
                  Expect.equal point.Coefficients [| 0.0; 0.0; 0.0 |] "coefficients")

          testCase "no penalty gives least squares, or an exact fit when columns outnumber rows" (fun () ->
              let tall, wide = loss (randomSample 3 30 5 0.5), loss (randomSample 3 5 30 0.5)
              expectAllClose 1e-10 (Ridge.Path(tall, [| 0.0 |])[0]).Coefficients (tall.LeastSquares()) "tall"
              expectClose 1e-20 (Ridge.Path(wide, [| 0.0 |])[0]).MeanSquaredError 0.0 "wide")

          referenceTest "penalties and fits are glmnet's" (fun path ->
              let expected = readJson (path "reference/peers/ridge.json")
              let sample = readSample 0 (path "reference/peers/lag-design.csv")
              let regression = loss (centred sample)

              expectRelative
                  1e-12
                  (Ridge.DefaultPenalties(regression, 100))
                  (numbers expected?tightThreshold?lambda)
                  "λ"

              // glmnet computes the first fit of a path at an infinite penalty.
              for tolerance, fits in
                  [ 1e-9, items expected?exact
                    2e-6, items expected?givenLambdas
                    2e-6, Array.tail (items expected?tightThreshold?fits)
                    5e-3, Array.tail (items expected?defaultThreshold?fits) ] do
                  for fit, point in
                      Array.zip fits (Ridge.Path(regression, fits |> Array.map (fun fit -> number fit?lambda))) do
                      expectAllClose tolerance point.Coefficients (numbers fit?coefficients) "coefficients"
                      expectClose tolerance (intercept sample point.Coefficients) (number fit?intercept) "intercept") ]
