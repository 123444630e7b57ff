/// Problems for the rival estimators, random and from the reference material.
module internal StarTime.Tests.RivalsSupport

open System.IO
open System.Text.Json.Nodes
open StarTime.Core

type Sample = { X: float[][]; Y: float[] }

let loss (sample: Sample) = Regression.OfRows(sample.X, sample.Y)
let dot (left: float[]) (right: float[]) = Array.map2 (*) left right |> Array.sum
let column (sample: Sample) index = sample.X |> Array.map (fun row -> row[index])

let residuals (sample: Sample) (coefficients: float[]) =
    Array.map2 (fun row y -> y - dot row coefficients) sample.X sample.Y

let meanSquare (values: float[]) = dot values values / float values.Length

/// X'(y - Xb)/n, from the rows themselves.
let gradient (sample: Sample) (coefficients: float[]) =
    let errors = residuals sample coefficients
    Array.init coefficients.Length (fun index -> dot (column sample index) errors / float errors.Length)

/// Neighbouring columns have the given correlation, and about a third of them matter.
let randomSample (seed: int) rows columns (correlation: float) =
    let random = SeededRandom(int64 seed)

    let next previous () =
        correlation * previous + sqrt (1.0 - correlation ** 2.0) * random.NextNormal()

    let x = Array.init rows (fun _ -> Array.scan next (random.NextNormal()) (Array.create (columns - 1) ()))
    let truth = Array.init columns (fun _ -> if random.NextUniform() < 0.3 then random.NextNormal() else 0.0)

    { X = x; Y = x |> Array.map (fun row -> dot row truth + random.NextNormal()) }

let centred (sample: Sample) =
    let means = Array.transpose sample.X |> Array.map Array.average
    let mean = Array.average sample.Y

    { X = sample.X |> Array.map (fun row -> Array.map2 (-) row means)
      Y = sample.Y |> Array.map (fun y -> y - mean) }

let intercept (sample: Sample) coefficients = Array.average (residuals sample coefficients)

/// Blocks side by side, each given by its lag count and whether it is restricted.
let blocks (variables: (int * bool) list) =
    variables
    |> List.mapFold (fun first (lags, restricted) -> LagBlock(first, lags, restricted), first + lags) 0
    |> fst
    |> Array.ofList

/// A CSV file whose response is the given column and whose predictors follow it.
let readSample (response: int) (path: string) =
    let rows = File.ReadAllLines path |> Array.tail |> Array.map (fun line -> line.Split(',')[response..])

    { X = rows |> Array.map (Array.tail >> Array.map float)
      Y = rows |> Array.map (Array.head >> float) }

let readJson (path: string) = JsonNode.Parse(File.ReadAllText path)
let (?) (node: JsonNode) (name: string) = node[name]
let items (node: JsonNode) = Array.ofSeq (node.AsArray())
let number (node: JsonNode) = node.GetValue<float>()
let numbers (node: JsonNode) = items node |> Array.map number

let expectRelative tolerance (actual: float seq) (expected: float seq) what =
    expectAllClose tolerance (Seq.map2 (/) actual expected) (Seq.map (fun _ -> 1.0) expected) what
