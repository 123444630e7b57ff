/// Short, seeded runs of the simulations. `pipelines/inference-coverage.fsx` runs them at length.
module StarTime.Tests.CoverageTests

open Expecto
open StarTime

let private keepsItsSize (design: string) (replications: int) (check: Map<string, float> -> unit) =
    test $"intervals cover at least 91%% and tests reject at most 9%% in {design}" {
        let rates = Map(InferenceCoverage.measure 200 replications design)
        Expect.isGreaterThanOrEqual rates["coverage"] 0.91 "coverage"
        Expect.isLessThanOrEqual rates["size_no_effect"] 0.09 "size of no effect"
        Expect.isLessThanOrEqual rates["size_equal_lags"] 0.09 "size of equal lags"
        check rates
    }

[<Tests>]
let tests =
    testList
        "inference over many samples"
        [ keepsItsSize "ar-3" 60 (fun rates ->
              Expect.isGreaterThan rates["power_no_effect"] 0.9 "power"
              Expect.isLessThan rates["naive_coverage_worst"] 0.5 "Post drops a small lag")

          keepsItsSize "wide" 25 (fun rates -> Expect.isGreaterThan rates["power_no_effect"] 0.4 "power")

          keepsItsSize "overlap" 50 (fun rates -> Expect.isLessThan rates["naive_coverage"] 0.85 "Post")

          keepsItsSize "wide-long" 12 (fun rates ->
              Expect.isLessThan
                  rates["size_whole"]
                  0.2
                  "all 60 lags at once, beside controls that absorb the slow errors")

          keepsItsSize "pooled-dynamic" 20 (fun rates ->
              Expect.isGreaterThan rates["coverage_whole"] 0.8 "the sum of own lags, which intercepts bias")

          test "an unknown design is refused" {
              expectRefusal [ "no design \"ar-9\""; "ar-1" ] (fun () -> InferenceCoverage.measure 200 1 "ar-9")
          } ]
