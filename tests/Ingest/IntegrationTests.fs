module StarTime.Tests.IntegrationTests

open System
open Expecto
open StarTime
open StarTime.Cli
open StarTime.Core
open StarTime.Tests.IngestSupport

let private summed (values: float[]) = values |> Array.scan (+) 0.0 |> Array.tail

let private seriesOf (values: float[]) =
    { Name = "A"
      File = "a.csv"
      Frequency = Frequency.Undated
      Days = [| 1 .. values.Length |]
      Values = values
      Releases = [||]
      Code = None
      FormerNames = []
      IsFrequencyStated = false
      LastWeekday = None }

let private persistent seed =
    noise seed 400 |> Array.scan (fun last shock -> 0.7 * last + shock) 0.0

[<Tests>]
let unitRoots =
    testList
        "unit roots"
        [ test "the statistic is that of R's urca" {
              // ur.df(y, type = "drift" or "trend", lags) of urca 1.3.3, with y as here.
              let series = summed [| for t in 1..120 -> float ((t * t * 37 + t * 11) % 101) / 101.0 - 0.45 |]

              let found =
                  [ for trend in [ false; true ] do
                        for lags in [ 0; 1; 4 ] -> DickeyFuller.Statistic(ReadOnlySpan series, lags, trend) ]

              expectAllClose
                  1e-11
                  found
                  [ -1.498752591111
                    -1.390532198864
                    -1.413939219670
                    -2.156110233935
                    -2.163848482544
                    -2.787713326989 ]
                  "statistic"
          }
          test "the bootstrap rejects about one true unit root in twenty, though the variance jumps" {
              let rejects (seed: int) =
                  let series =
                      noise seed 120 |> Array.mapi (fun t shock -> if t < 30 then 4.0 * shock else shock) |> summed

                  DickeyFuller.BootstrapPValue(ReadOnlySpan series, false, 99, int64 seed) <= 0.05

              let count = (List.filter rejects [ 1..400 ]).Length
              Expect.isTrue (count >= 8 && count <= 35) $"{count} of 400"
          }
          test "BIC finds the order of the changes" {
              let changes = noise 1 2000

              for t in 3 .. changes.Length - 1 do
                  changes[t] <- changes[t] + 0.5 * changes[t - 3]

              Expect.equal (DickeyFuller.SelectLags(ReadOnlySpan(summed changes), false)) 3 "lags"
          }
          for name, values, expected in
              [ "noise", noise 1 400, Transform.Level
                "a persistent series far above zero", Array.map ((+) 100.0) (persistent 2), Transform.Level
                "a skewed one", Array.map exp (persistent 3), Transform.Log
                "a random walk", walk 4 400, Transform.Diff
                "a trend", noise 5 400 |> Array.mapi (fun t shock -> shock + float t - 200.0), Transform.Diff
                "steady growth",
                walk 6 400 |> Array.mapi (fun t level -> exp (0.01 * (level + float t))),
                Transform.DLog
                "a summed random walk", summed (walk 7 400) |> Array.map (fun value -> value - 1e6), Transform.Diff2
                "a constant", Array.create 50 3.0, Transform.Level
                "five values", walk 8 5, Transform.Level ] do
              test $"the proposal for {name} is {Transform.name expected}" {
                  Expect.equal (fst (Integration.propose (seriesOf values))) expected "transform"

                  Expect.equal
                      (Core.IntegrationOrder.LooksIntegrated values)
                      (not (expected.IsLevel || expected.IsLog))
                      "the quick screen"
              }
          test "the file's own code comes first, if it can be applied" {
              let coded values = Integration.propose { seriesOf values with Code = Some 6 }
              Expect.equal (coded [| 1.0; 2.0 |]) (Transform.DLog2, "the file's own code, 6") "positive"
              Expect.stringContains (snd (coded (noise 1 50))) "needs positive values" "otherwise"
          } ]
