module StarTime.Tests.MidasTests

open System
open Expecto
open StarTime.Core
open StarTime.Tests.RivalsSupport

let private families =
    Map [ "nealmon", LagPolynomial.ExpAlmon; "nbeta", LagPolynomial.Beta; "almonp", LagPolynomial.Almon ]

let private weights polynomial (parameters: float[]) lags =
    LagPolynomials.Weights(polynomial, ReadOnlySpan parameters, lags)

let private polynomials =
    [ testCase "weights are midasr's" (fun () ->
          let expected = readJson (inRepository "tests/Rivals/midas-weights.json")

          for KeyValue(name, polynomial) in families do
              for case in items expected[name] do
                  let actual = weights polynomial (numbers case?p) (int (number case?d))

                  for ours, theirs in Array.zip actual (numbers case?weights) do
                      expectClose (max 1e-15 (1e-12 * abs theirs)) ours theirs name)

      testCase "normalised weights keep their sum however extreme the shape" (fun () ->
          for polynomial, parameters in
              [ LagPolynomial.ExpAlmon, [| 2.0; 100.0 |]
                LagPolynomial.ExpAlmon, [| 2.0; -800.0 |]
                LagPolynomial.Beta, [| 2.0; 40.0; 40.0 |]
                LagPolynomial.Beta, [| 2.0; -30.0; 1.0 |] ] do
              for lags in [ 1; 2; 12 ] do
                  expectClose 1e-14 (Array.sum (weights polynomial parameters lags)) 2.0 "sum") ]

let private regressions =
    [ testCase "weights that made the response without noise are recovered" (fun () ->
          for polynomial, truth, start in
              [ LagPolynomial.ExpAlmon, [| 2.0; -0.2 |], [||]
                LagPolynomial.ExpAlmon, [| -1.0; 0.8; -0.1 |], [| 1.0; -0.5; 0.0 |]
                LagPolynomial.Beta, [| 1.5; 1.02; 3.0 |], [||]
                LagPolynomial.Almon, [| 1.0; -0.3; 0.02 |], [||] ] do
              let x = (randomSample 1 60 14 0.3).X
              let coefficients = Array.append (weights polynomial truth 12) [| 0.4; -0.1 |]
              let sample = { X = x; Y = x |> Array.map (dot coefficients) }
              let fit = RestrictedMidas.Fit(loss sample, blocks [ 12, true; 2, false ], polynomial, start)
              expectAllClose 1e-5 fit.Parameters (Array.append truth [| 0.4; -0.1 |]) $"{polynomial}"
              expectAllClose 1e-6 fit.Coefficients coefficients $"{polynomial}")

      law "the fit is a local minimum, also with irrelevant variables and more lags than rows" 30
      <| fun (seed: int) (beta: bool) (variables: byte) ->
          let polynomial, size = if beta then LagPolynomial.Beta, 3 else LagPolynomial.ExpAlmon, 2
          let count = 1 + int variables % 10
          let sample = randomSample seed 80 (12 * count) 0.5
          let fit = RestrictedMidas.Fit(loss sample, blocks (List.replicate count (12, true)), polynomial, [||])

          let error (parameters: float[]) =
              Array.chunkBySize size parameters
              |> Array.collect (fun own -> weights polynomial own 12)
              |> residuals sample
              |> meanSquare

          Expect.isTrue fit.Converged "converged"
          expectClose 1e-10 fit.MeanSquaredError (error fit.Parameters) "error"

          for index in 0 .. fit.Parameters.Length - 1 do
              for nudge in [ -1e-4; 1e-4 ] do
                  let nudged = Array.updateAt index (fit.Parameters[index] + nudge) fit.Parameters
                  Expect.isGreaterThan (error nudged) (fit.MeanSquaredError - 1e-9) "a neighbour's error"

      testCase "variables with no more lags than parameters are fitted by least squares" (fun () ->
          let regression = loss (randomSample 2 40 8 0.5)
          let fit = RestrictedMidas.Fit(regression, blocks [ 3, true; 1, true; 4, false ], LagPolynomial.Beta, [||])
          expectAllClose 1e-12 fit.Coefficients (regression.LeastSquares()) "coefficients")

      testCase "a constant variable gets zero" (fun () ->
          let sample = randomSample 3 40 6 0.5
          let padded = { sample with X = sample.X |> Array.map (Array.append (Array.zeroCreate 6)) }

          let fit data layout =
              RestrictedMidas.Fit(loss data, blocks layout, LagPolynomial.ExpAlmon, [||])

          let expected = Array.append (Array.zeroCreate 6) (fit sample [ 6, true ]).Coefficients
          expectAllClose 1e-9 (fit padded [ 6, true; 6, true ]).Coefficients expected "coefficients")

      referenceTest "fits are midasr's" (fun path ->
          let sample = readSample 0 (path "reference/peers/midas-design.csv")

          for case in items (readJson (path "reference/peers/midas-regression.json"))?cases do
              let polynomial, expected = families[string case?weights], case?tight
              let layout = blocks [ 1, false; 9, true ]
              let fit = RestrictedMidas.Fit(loss (centred sample), layout, polynomial, numbers case?weightStart)
              let constant = intercept sample fit.Coefficients
              let fitted = sample.X |> Array.map (fun row -> constant + dot row fit.Coefficients)
              Expect.isTrue fit.Converged "converged"
              expectRelative 1e-9 [ fit.MeanSquaredError * float sample.Y.Length ] [ number expected?ssr ] "SSR"
              expectAllClose 1e-5 fit.Coefficients[1..] (numbers expected?lagCoefficients) "lag coefficients"
              expectAllClose 1e-5 fitted (numbers expected?fitted) "fitted values"
              expectAllClose 1e-4 [ constant; yield! fit.Parameters ] (numbers expected?parameters) "parameters")

      referenceTest "unrestricted MIDAS is least squares" (fun path ->
          let sample = readSample 0 (path "reference/peers/midas-design.csv")
          let expected = (readJson (path "reference/peers/midas-regression.json"))?unrestricted?coefficients
          let slopes = (loss (centred sample)).LeastSquares()
          expectAllClose 1e-9 [ intercept sample slopes; yield! slopes ] (numbers expected) "coefficients") ]

[<Tests>]
let tests = testList "MIDAS" (polynomials @ regressions)
