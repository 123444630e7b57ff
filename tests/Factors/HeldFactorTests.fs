module StarTime.Tests.HeldFactorTests

open System.Threading
open Expecto
open StarTime.Core
open StarTime.Tests.FactorsSupport

let private frequencies = monthlyAndTarget 8

let private sample (seed: int) (periods: int) =
    let random = SeededRandom(int64 seed)
    let model = randomModel random 2 2 frequencies
    model, simulate random model frequencies periods

let private after (earlier: FactorFit) (periods: int) (panel: float[][]) =
    let start, options = FactorStart.After(earlier, [| 0..8 |]), FactorOptions(2, 2, HoldFrom = periods)
    FactorFit.Estimate(panel, weightsOf frequencies, options, null, start, CancellationToken.None)

[<Tests>]
let tests =
    testList
        "factors.held"
        [ test "a mean from the latest periods is that from them all" {
              for seed in 1..10 do
                  let model, panel = sample seed 600

                  let ragged =
                      panel
                      |> Array.mapi (fun series ->
                          Array.mapi (fun at value -> if at > 596 - series % 3 then nan else value))

                  expectClose
                      1e-10
                      (model.Means(ragged, 8, [| 599 |]).[0])
                      (model.Smooth(ragged).Mean(8, 599))
                      $"seed {seed}"
          }

          test "parameters are held only in a long sample, whatever the units" {
              let _, panel = sample 1 300
              let earlier = fit 2 2 frequencies (panel |> Array.map (Array.take 279))
              let rebased = panel |> Array.updateAt 0 (Array.map ((*) 1000.0) panel[0])
              let held, inOtherUnits = after earlier 290 panel, after earlier 290 rebased
              let ratio (found: FactorFit) = found.Model.Equations[0].Loadings[0] / found.Scales[0]
              Expect.equal held.Iterations 0 "held"
              expectClose 1e-12 (ratio held) (ratio earlier) "the standardised loading"
              expectClose 1e-12 (ratio inOtherUnits) (ratio earlier) "and in other units"
              Expect.isGreaterThan (after earlier 310 panel).Iterations 0 "too short"
          } ]
