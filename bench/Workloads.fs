/// The data that is timed: the paper's if STARTIME_REFERENCE names its folder, and otherwise simulated stand-ins.
module internal StarTime.Bench.Workloads

open System
open System.IO
open StarTime

/// A standardised regression.
type Problem = { X: float[][]; Y: float[]; Trees: (int * int list) list }

let reference: string option =
    Environment.GetEnvironmentVariable "STARTIME_REFERENCE" |> Option.ofObj |> Option.filter ((<>) "")

let writeCsv (path: string) (header: string seq) (rows: string seq seq) : string =
    File.WriteAllLines(path, Seq.append [ header ] rows |> Seq.map (String.concat ","))
    path

/// Log variance as a HAR process.
let private logVariance (seed: int) (days: int) : float[] =
    let random, values = Core.SeededRandom(int64 seed), Array.zeroCreate (days + 20)

    for day in 20 .. values.Length - 1 do
        let mean (count: int) = Array.average values[day - count .. day - 1]
        values[day] <- 0.35 * mean 1 + 0.35 * mean 5 + 0.25 * mean 20 + 0.5 * random.NextNormal()

    values[20..]

let simulatedVariances (path: string) (stocks: int) (days: int) : string =
    let series = Array.init stocks (fun stock -> logVariance stock days)
    let rows = Seq.init days (fun day -> series |> Seq.map (fun values -> (exp values[day]).ToString "G8"))
    writeCsv path (Seq.init stocks (fun stock -> $"S{stock}")) rows

let variances (scratch: string) : string =
    match reference with
    | Some folder -> Path.GetFullPath(Path.Combine(folder, "data/paper/Variances_10min.csv"))
    | None -> simulatedVariances (Path.Combine(scratch, "variances.csv")) 30 2236

let private standardised (values: float[]) : float[] =
    let struct (mean, deviation) = Core.Moments.MeanAndDeviation(ReadOnlySpan values)
    values |> Array.map (fun value -> (value - mean) / deviation)

/// Windows of 1000 days, spread over the stocks and the years.
let volatilityWindows (file: string) (lags: int) (tree: int list) : Problem list =
    let stocks = (Sources.read (ReadContext.create "" None) [ Source.at (Location.Path file) ]).Series

    [ for index in 0..9 ->
          let scaled =
              stocks[3 * index].Values[120 * index .. 120 * index + 999 + lags] |> Array.map log |> standardised

          { X = Array.init 1000 (fun row -> Array.rev scaled[row .. row + lags - 1])
            Y = scaled[lags..]
            Trees = [ lags, tree ] } ]

/// Autocorrelated lags, of which the first twelve of three variables matter.
let simulated (rows: int) (trees: (int * int list) list) : Problem =
    let random = Core.SeededRandom 1L

    let lags (count: int) =
        Array.init count id
        |> Array.scan (fun last _ -> 0.6 * last + 0.8 * random.NextNormal()) (random.NextNormal())
        |> Array.tail

    let variables = Array.init rows (fun _ -> List.map (fst >> lags) trees)

    let signal (row: float[] list) =
        row |> List.take 3 |> List.sumBy (Array.truncate 12 >> Array.average)

    { X = Array.map Array.concat variables
      Y = variables |> Array.map (fun row -> signal row + 0.5 * random.NextNormal())
      Trees = trees }

let private gdp (name: string) (trees: (int * int list) list) : Problem =
    match reference with
    | None -> simulated 105 trees
    | Some folder ->
        let rows =
            File.ReadAllLines(Path.Combine(folder, $"data/paper/design-nowcast-{name}.csv"))[1..105]
            |> Array.map (fun line -> Array.map float (line.Split ',').[1..])
            |> Array.transpose
            |> Array.map standardised
            |> Array.transpose

        { X = Array.map Array.tail rows; Y = Array.map Array.head rows; Trees = trees }

let gdpReduced () : Problem =
    gdp "reduced" (List.replicate 2 (12, [ 4; 3 ]) @ List.replicate 8 (3, [ 3 ]) @ [ 1, [] ])

let gdpFull () : Problem =
    List.replicate 5 (60, [ 5; 4; 3 ])
    @ List.replicate 3 (12, [ 4; 3 ])
    @ List.replicate 20 (3, [ 3 ])
    @ [ 1, []; 1, [] ]
    |> gdp "full"

let wide () : Problem = simulated 500 (List.replicate 500 (20, [ 5; 4 ]))

/// The squared errors of five forecasts of a variance, each the mean of more past days.
let losses () : float[][] =
    let series = logVariance 1 1236

    [| for days in [ 1; 3; 5; 10; 20 ] ->
           Array.init 1216 (fun day -> (series[day + 20] - Array.average series[day + 20 - days .. day + 19]) ** 2.0) |]
