module StarTime.Tests.WindowTests

open System
open Expecto
open MathNet.Numerics.Statistics
open StarTime.Core
open StarTime.Tests.Problems

/// A predictor that advances by one, three or uneven steps, and the target's own lags.
let private randomDesign (random: Random) (rows: int) =
    let step = random.Next 3

    let anchors =
        Array.init rows id
        |> Array.scan (fun at _ -> at + [| 1; 3; random.Next(0, 9) |][step]) 12
        |> Array.tail

    let target = Array.init (rows + 10) (fun _ -> 50.0 + normal random)

    let predictor =
        LagSeries(Array.init (Array.last anchors + 1) (fun _ -> 1e3 + normal random), anchors, random.Next(1, 13))

    let own = LagSeries(target, Array.init rows ((+) 5), random.Next(1, 6))
    LagDesign([| predictor; own |], LagSeries(target, Array.init rows ((+) 8), random.Next(1, 4)), Array.init rows id)

let private byHand (design: LagDesign) (standardize: Standardize) (intercept: bool) (rows: int list) =
    let raw = [| for row in rows -> Array.append (design.Row row) [| design.Outcome row |] |]

    let held (series: LagSeries) =
        [ for row in rows do
              for lag in 0 .. series.Lags - 1 -> series.Anchors[row] - lag ]

    let observed (values: float[]) (slots: int list) = slots |> List.distinct |> List.map (Array.get values)

    let column (index: int) =
        let values = raw |> Array.map (fun row -> row[index]) |> List.ofArray

        let among =
            if standardize = Standardize.Columns then
                values
            elif index < design.Blocks[0].Lags then
                observed design.Blocks[0].Values (held design.Blocks[0])
            else
                observed design.Response.Values (held design.Blocks[1] @ held design.Response)

        let centre, scale =
            if standardize = Standardize.None then
                0.0, 1.0
            else
                among.Mean(), among.StandardDeviation()

        values
        |> List.map (fun value -> (value - (if intercept then values.Mean() else centre)) / scale)
        |> List.toArray

    Array.init (design.Columns + 1) column

let private expectLoss (window: StandardWindow) (columns: float[][]) =
    let product (one: int) (other: int) = Array.average (Array.map2 (*) columns[one] columns[other])
    let last = columns.Length - 1

    let expectEntry actual expected =
        expectClose (1e-9 * (1.0 + abs expected)) actual expected "a cross-product"

    expectEntry window.Loss.ResponseMeanSquare (product last last)

    for one in 0 .. last - 1 do
        expectEntry (window.Loss.Correlations.ToArray().[one]) (product one last)

        for other in 0 .. last - 1 do
            expectEntry window.Loss.Gram[one, other] (product one other)

[<Tests>]
let tests =
    testList
        "windows"
        [ law "a window that slid there equals one standardised by hand" 60 (fun (seed: int) ->
              let random = Random seed
              let design, count = randomDesign random 90, random.Next(8, 60)
              let standardize, intercept = enum<Standardize>(random.Next 3), random.Next 2 = 0
              let cutter = SlidingWindow(design, standardize)

              for first in [ 0; 1; 2; 5; 30; 29 ] do
                  expectLoss
                      (cutter.Cut(first, count, intercept))
                      (byHand design standardize intercept [ first .. first + count - 1 ]))

          test "an outlier that has left the window leaves no trace" {
              let design = randomDesign (Random 3) 90
              design.Response.Values[6] <- 1e12
              let cutter = SlidingWindow(design, Standardize.Columns)
              let windows = [ for first in 0..20 -> cutter.Cut(first, 50, false) ]
              expectLoss (List.last windows) (byHand design Standardize.Columns false [ 20..69 ])
          }

          law "residuals are the outcomes less the forecasts" 40 (fun (seed: int) ->
              let design = randomDesign (Random seed) 60

              let window, beta =
                  SlidingWindow(design, Standardize.Series).Cut(7, 40, false), Studies.noise seed design.Columns

              let expected =
                  [ for row in 7..46 ->
                        design.Outcome row - window.Forecast(ReadOnlySpan beta, ReadOnlySpan(design.Row row)) ]

              expectAllClose 1e-9 (window.Residuals(ReadOnlySpan beta)) expected "residuals")

          test "pooled rows count as n K / (1 + (K - 1) rho)" {
              let rows, common = 4000, Studies.noise 99 4000

              let effective (share: float) =
                  let window (seed: int) =
                      let y =
                          Array.map2
                              (fun shared own -> sqrt share * shared + sqrt (1.0 - share) * own)
                              common
                              (Studies.noise seed rows)

                      let x = Studies.noise (seed + 50) rows |> Array.map Array.singleton
                      SlidingWindow(LagDesign.OfRows(x, y, [| 1 |]), Standardize.Columns).Cut(0, rows, false)

                  Pooling.Join(Array.init 5 (fun seed -> window (7 * seed * seed + 1)), 0, true).Loss.EffectiveRows
                  / float rows

              expectClose 0.01 (effective 1.0) 1.0 "copies add nothing"
              expectClose 0.1 (effective 0.5) (5.0 / 3.0) "half shared"
              expectClose 0.3 (effective 0.0) 5.0 "independent"
          } ]
