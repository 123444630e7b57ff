/// Least squares and plain Newey-West errors against R's lm and sandwich. `sandwich.R` wrote the numbers.
module StarTime.Tests.SandwichTests

open Expecto
open StarTime.Core
open StarTime.Tests.Studies

let private fixture = lazy (json (System.IO.File.ReadAllText(inRepository "tests/Inference/sandwich.json")))
let private trees = [| LagTree.Uniform(4, 2, 2); LagTree.Uniform 2 |]

let private plain () =
    InferenceOptions(NeweyWestLags = (field "lags" fixture.Value).GetInt32())

let private data () =
    field "x" fixture.Value |> items |> Array.map numbers, field "y" fixture.Value |> numbers

let private expectAsInR (case: string) (name: string) (actual: float seq) =
    let expected = field case fixture.Value |> field name |> numbers
    Expect.equal (Seq.length actual) expected.Length name
    expectAllClose 1e-9 (Seq.map2 (/) actual expected) (Array.create expected.Length 1.0) (name + " over R's")

let private expectAll (case: string) (found: VariableInference seq) =
    let effects, tests = found |> Seq.collect _.Effects, found |> Seq.collect _.Tests

    let pValues hypothesis =
        [ for test in tests do
              if test.Hypothesis = hypothesis then
                  test.PValue ]

    expectAsInR case "estimates" (effects |> Seq.map _.Estimate)
    expectAsInR case "errors" (effects |> Seq.map _.StandardError)
    expectAsInR case "no_effect" (pValues Hypothesis.NoEffect)
    expectAsInR case "equal_lags" (pValues Hypothesis.EqualLags)

[<Tests>]
let tests =
    testList
        "inference beside R"
        [ test "sums, Newey-West errors and Wald tests are those of sandwich" {
              let x, y = data ()
              Inference.Run(x[..59], y[..59], trees, plain ()) |> expectAll "single"
          }

          test "a ragged pool has the Driscoll-Kraay errors of vcovPL" {
              let x, y = data ()
              let targets = [| struct (x[..59], y[..59], [| 1..60 |]); struct (x[60..], y[60..], [| 11..60 |]) |]
              Inference.Pooled(targets, trees, plain ()) |> expectAll "pooled"
          }

          test "with few columns the default estimates are those of lm" {
              let x, y = data ()

              Inference.Run(x[..59], y[..59], trees)
              |> Seq.collect _.Effects
              |> Seq.map _.Estimate
              |> expectAsInR "single" "estimates"
          }

          test "a plain interval reaches 1.644854 standard errors at 90%" {
              let x, y = data ()
              let found = Inference.Run(x[..59], y[..59], trees, InferenceOptions(NeweyWestLags = 3, Level = 0.9))
              let effect = found[0].Effects[0]
              expectClose 1e-6 ((effect.Upper - effect.Estimate) / effect.StandardError) 1.644854 "the reach"
          } ]
