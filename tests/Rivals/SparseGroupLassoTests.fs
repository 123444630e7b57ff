module StarTime.Tests.SparseGroupLassoTests

open Expecto
open StarTime.Core
open StarTime.Tests.RivalsSupport

let private norm (values: float[]) = sqrt (dot values values)

let private split (sizes: int[]) (values: float[]) =
    sizes |> Array.mapFold (fun first size -> Array.sub values first size, first + size) 0 |> fst

let private objective sample sizes mix (point: PathPoint) =
    let penalty (group: float[]) =
        mix * Array.sumBy abs group + (1.0 - mix) * sqrt (float group.Length) * norm group

    meanSquare (residuals sample point.Coefficients) / 2.0
    + point.Lambda * Array.sumBy penalty (split sizes point.Coefficients)

/// The most by which an optimality condition is missed.
let private violation sample sizes mix (point: PathPoint) =
    let excess slope = max 0.0 (abs slope - point.Lambda * mix)

    let ofGroup (values: float[]) (slopes: float[]) =
        let weight = point.Lambda * (1.0 - mix) * sqrt (float values.Length)

        let miss value slope =
            if value = 0.0 then
                excess slope
            else
                abs (slope - point.Lambda * mix * float (sign value) - weight * value / norm values)

        if norm values = 0.0 then
            norm (Array.map excess slopes) - weight
        else
            Array.map2 miss values slopes |> Array.max

    Array.map2 ofGroup (split sizes point.Coefficients) (split sizes (gradient sample point.Coefficients))
    |> Array.max

let private defaultPath sample sizes mix count =
    SparseGroupLasso.Path(loss sample, sizes, mix, SparseGroupLasso.DefaultPenalties(loss sample, sizes, mix, count))

let private expectOptimal sample sizes mix (point: PathPoint) =
    Expect.isTrue point.Converged $"converged at {point.Lambda}"
    Expect.isLessThan (violation sample sizes mix point) 1e-9 "violation"
    expectClose 1e-9 point.MeanSquaredError (meanSquare (residuals sample point.Coefficients)) "error"

let private mixes = [ 0.0; 0.05; 0.5; 1.0 ]

let private solver =
    [ law "every fit is optimal, with nearly collinear columns and with more columns than rows" 40
      <| fun (seed: int) (rows: byte) (groups: byte) (collinear: bool) ->
          let sizes = Array.init (1 + int groups % 8) (fun group -> 1 + (group + int rows) % 6)
          let sample = randomSample seed (5 + int rows % 40) (Array.sum sizes) (if collinear then 0.9999 else 0.3)

          for mix in mixes do
              defaultPath sample sizes mix 12 |> Array.iter (expectOptimal sample sizes mix)

      testCase "repeated and constant columns, and penalties in any order, do no harm" (fun () ->
          let plain = randomSample 4 30 5 0.9

          let sample =
              { plain with
                  X = plain.X |> Array.map (fun row -> Array.concat [ row; [| 0.0 |]; row ]) }

          for mix in mixes do
              for sizes in [ [| 5; 1; 5 |]; [| 8; 3 |] ] do
                  SparseGroupLasso.Path(loss sample, sizes, mix, [| 1e-4; 0.5; 0.0; 0.01; 100.0 |])
                  |> Array.iter (expectOptimal sample sizes mix))

      law "the largest penalty is the least that empties the fit" 20
      <| fun (seed: int) ->
          let regression, sizes = loss (randomSample seed 30 9 0.5), [| 4; 2; 3 |]

          for mix in mixes do
              let largest = SparseGroupLasso.LargestPenalty(regression, sizes, mix)
              let path = SparseGroupLasso.Path(regression, sizes, mix, [| largest; 0.999 * largest |])
              Expect.equal (path |> Array.map (fun point -> point.Parameters > 0)) [| false; true |] "non-empty"

      testCase "the path reaches the full fit however small the data's units" (fun () ->
          let plain = randomSample 5 50 6 0.3
          let tiny = { plain with Y = plain.Y |> Array.map ((*) 1e-12) }
          let last = Array.last (defaultPath tiny [| 3; 3 |] 0.5 20)
          expectAllClose 1e-14 last.Coefficients ((loss tiny).LeastSquares()) "coefficients")

      referenceTest "penalties and fits are midasml's" (fun path ->
          let expected = readJson (path "reference/peers/sparse-group-lasso.json")
          let sample = readSample 0 (path "reference/peers/macro-design.csv")
          let sizes = numbers expected?groups |> Array.countBy id |> Array.map snd

          for case in items expected?cases do
              let mix = number case?gamma
              let points = defaultPath sample sizes mix 100
              let largest = SparseGroupLasso.LargestPenalty(loss sample, sizes, mix)
              expectRelative 1e-9 [ largest ] [ number case?lambdaMaxExact ] "largest penalty"
              expectRelative 1e-9 (points |> Array.map _.Lambda) (numbers case?defaultLambda) "penalties"
              Array.iter (expectOptimal sample sizes mix) points

              for fit in items case?fits do
                  let point = points[int (number fit?index)]
                  expectRelative 1e-9 [ objective sample sizes mix point ] [ number fit?objective ] "objective"
                  expectAllClose 1e-5 point.Coefficients (numbers fit?coefficients) "coefficients"

          let lasso = defaultPath sample sizes 1.0 100

          for fit in items expected?allDefaults?fits do
              let share = objective sample sizes 1.0 lasso[int (number fit?index)] / number fit?objective
              expectClose 1e-3 share 1.0 "objective beside the default tolerance's"
              Expect.isLessThan share (1.0 + 1e-12) "objective beside the default tolerance's") ]

let private midasMl =
    [ testCase "the Legendre dictionary is orthonormal in the limit of many lags" (fun () ->
          let dictionary = LegendreDictionary.Create(4, 20_000)

          for i in 0..4 do
              for j in 0..4 do
                  expectClose 1e-3 (dot dictionary[i] dictionary[j] / 20_000.0) (if i = j then 1.0 else 0.0) "product")

      referenceTest "the Legendre dictionary is midasml's" (fun path ->
          for case in items (readJson (path "reference/peers/sparse-group-lasso.json"))?legendre do
              let ours = LegendreDictionary.Create(int (number case?degree), int (number case?jmax))

              expectAllClose
                  1e-13
                  (Array.concat (Array.transpose ours))
                  (Array.collect numbers (items case?matrix))
                  "weights")

      law "MIDAS-ML coefficients lie on a polynomial in the lag, and give the error reported" 10
      <| fun (seed: int) ->
          let sample, layout = randomSample seed 25 34 0.7, blocks [ 30, true; 1, true; 3, false ]
          let penalties = MidasMl.DefaultPenalties(loss sample, layout, 0.5, 2, 8)
          let path = MidasMl.Path(loss sample, layout, 0.5, 2, penalties)
          let differences = Array.pairwise >> Array.map (fun (a, b) -> b - a)
          Expect.equal path[0].Parameters 0 "the first fit's parameters"
          Expect.isGreaterThan path[7].Parameters 4 "the last fit's parameters"

          for point in path do
              let third = point.Coefficients[..29] |> differences |> differences |> differences
              expectAllClose 1e-12 third (Array.zeroCreate 27) "third differences"
              expectClose 1e-9 point.MeanSquaredError (meanSquare (residuals sample point.Coefficients)) "error"

      testCase "unpenalised MIDAS-ML is the Almon polynomial regression" (fun () ->
          let regression, layout = loss (randomSample 6 60 17 0.5), blocks [ 12, true; 2, true; 3, false ]
          let almon = RestrictedMidas.Fit(regression, layout, LagPolynomial.Almon, Array.zeroCreate 4)
          let point = MidasMl.Path(regression, layout, 0.5, 3, [| 0.0 |])[0]
          expectAllClose 1e-8 point.Coefficients almon.Coefficients "coefficients") ]

[<Tests>]
let tests = testList "Sparse-group lasso" (solver @ midasMl)
