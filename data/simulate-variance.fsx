// Writes simulated-variance.csv. Run it with: dotnet fsi data/simulate-variance.fsx
open System
open System.Globalization
open System.IO

let random = Random 2016

let normal () : float =
    sqrt (-2.0 * log (1.0 - random.NextDouble())) * cos (2.0 * Math.PI * random.NextDouble())

/// Log variance is a HAR process: yesterday, the last week and the last month, most recent first.
let step (past: float list) : float list =
    let mean (days: int) = past |> List.take days |> List.average
    (0.35 * mean 1 + 0.35 * mean 5 + 0.25 * mean 20 + 0.5 * normal ()) :: past

let days: DateOnly list =
    [ 0..3649 ]
    |> List.map (DateOnly(2010, 1, 4).AddDays)
    |> List.filter (fun day -> day.DayOfWeek <> DayOfWeek.Saturday && day.DayOfWeek <> DayOfWeek.Sunday)

let logs: float list =
    List.fold (fun past _ -> step past) (List.replicate 20 0.0) [ 1 .. 500 + days.Length ]
    |> List.take days.Length
    |> List.rev

let line (day: DateOnly) (value: float) : string =
    String.Format(CultureInfo.InvariantCulture, "{0:O},{1:G6}\n", day, exp (value - 9.0))

File.WriteAllText(
    Path.Combine(__SOURCE_DIRECTORY__, "simulated-variance.csv"),
    "date,variance\n" + String.Concat(List.map2 line days logs)
)
