module StarTime.Tests.Statistics.DieboldMarianoTests

open System
open Expecto
open StarTime.Core
open StarTime.Tests
open StarTime.Tests.Statistics.PeerSupport

let private run (first: float[]) (second: float[]) horizon bartlett =
    DieboldMariano.Test(ReadOnlySpan first, ReadOnlySpan second, horizon, bartlett)

let private expectPeer (errors: float[][]) case =
    let losses = errors |> Array.map (Array.map (fun error -> abs error ** number "power" case))
    let result = run losses[0] losses[1] (whole "h" case) (text "varianceEstimator" case = "bartlett")
    Expect.equal (isNull result.Refusal) (not ((field "fails" case).GetValue<bool>())) "has a result"

    if isNull result.Refusal then
        expectClose 1e-12 result.Statistic (number "statistic" case) "statistic"
        expectClose 1e-10 result.PValue (case |> field "pValue" |> number "twoSided") "p-value"
        Expect.equal result.HorizonUsed (whole "horizonUsed" case) "horizon used"

[<Tests>]
let tests =
    testList
        "Diebold-Mariano"
        [ referenceTest "every case of R's forecast package matches" (fun resolve ->
              let recorded = peer resolve "diebold-mariano.json"

              for case in items "cases" recorded do
                  expectPeer (columns resolve "forecast-errors.csv" [| text "first" case; text "second" case |]) case

              for edge in items "edgeCases" recorded do
                  items "results" edge |> Array.iter (expectPeer [| numbers "first" edge; numbers "second" edge |]))

          testCase "at horizon 1 it is the paired t-test" (fun () ->
              let result = run [| 1.0; 2.0; 3.0 |] [| 0.0; 0.0; 0.0 |] 1 false
              expectClose 1e-14 result.Statistic (2.0 * sqrt 3.0) "statistic"
              expectClose 1e-12 result.PValue (1.0 - sqrt (12.0 / 14.0)) "p-value with two degrees of freedom")

          law "swapping the models changes only the sign" 50 (fun (seed: uint16) (lags: byte) (bartlett: bool) ->
              let first, second = Tracks.normals (int seed) 40, Tracks.normals (int seed + 1) 40
              let horizon = 1 + int lags % 8
              let there, back = run first second horizon bartlett, run second first horizon bartlett
              there.Statistic = -back.Statistic && there.PValue = back.PValue)

          testCase "a negative long-run variance falls back to horizon 1 and says so" (fun () ->
              let zigzag = Array.init 30 (fun row -> 1.2 - float (row % 2) * 2.0)
              let result = run zigzag (Array.zeroCreate 30) 2 false
              Expect.equal result (run zigzag (Array.zeroCreate 30) 1 false) "the whole test for horizon 1"
              Expect.isTrue (Double.IsFinite result.Statistic) "finite")

          testCase "too short a sample is refused with both numbers" (fun () ->
              let refusal count horizon =
                  (run (Tracks.normals 1 count) (Tracks.normals 2 count) horizon false).Refusal

              Expect.equal (refusal 7 20) "a test at horizon 20 needs at least 21 losses and has 7" "a long horizon"
              Expect.equal (refusal 1 1) "a test at horizon 1 needs at least 2 losses and has 1" "one row")

          testCase "losses that differ only by rounding are not tested" (fun () ->
              let losses = Tracks.normals 3 50 |> Array.map abs

              Expect.stringContains
                  (run losses (Array.map Math.BitIncrement losses) 1 false).Refusal
                  "same losses"
                  "refusal") ]
