[<AutoOpen>]
module StarTime.Tests.InferenceSupport

open StarTime.Core
open StarTime.Tests.Studies

/// So many rows of the lags of independent autoregressions, most recent first.
let laggedRows (seed: int) (rows: int) (lags: int list) =
    let series = lags |> List.mapi (fun index count -> autoregression (1000 * seed + index) 0.3 (rows + count))

    Array.init rows (fun row ->
        Array.concat [ for values, count in List.zip series lags -> Array.rev values[row .. row + count - 1] ])

/// The first columns times these coefficients, plus standard normal errors.
let outcomes (seed: int) (coefficients: float list) (x: float[][]) =
    noise (seed + 500_000) x.Length
    |> Array.mapi (fun row error -> error + Seq.sum (Seq.map2 (*) coefficients x[row]))

let spansOf (found: VariableInference) =
    [ for effect in found.Effects -> effect.First, effect.Last ]

let testOf (hypothesis: Hypothesis) (lags: int * int) (found: VariableInference) =
    found.Tests |> Seq.find (fun test -> test.Hypothesis = hypothesis && (test.First, test.Last) = lags)

let warns (words: string) (warnings: string seq) =
    Expecto.Expect.exists warnings (fun (warning: string) -> warning.Contains words) $"a warning with \"{words}\""
