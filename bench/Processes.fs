/// The installed command, timed as a whole process with its output.
module internal StarTime.Bench.Processes

open System.IO
open StarTime.Bench.Measure

let private volatilityStudy (scratch: string) (data: string) (tree: int list) (solver: string) : string =
    let path = Path.Combine(scratch, "volatility.toml")

    let text =
        $"""horizon = 1
source = {{ path = '{data}' }}
target = {{ series = "*", transform = "log", tree = [{String.concat ", " (List.map string tree)}] }}
backtest = {{ window = 1000 }}
model = [
    {{ name = "post", kind = "startime", solver = "{solver}" }},
    {{ name = "simple", kind = "startime", solver = "{solver}", post = false }},
]
"""

    File.WriteAllText(path, text)
    path

let private results (scratch: string) : string = Path.Combine(scratch, "results")

/// The arguments of a run into an empty folder. `study` is the study file with any further options.
let runArguments (scratch: string) (study: string list) (threads: int) : string list =
    if Directory.Exists(results scratch) then
        Directory.Delete(results scratch, true)

    "run" :: study @ [ "--out"; results scratch; "--threads"; string threads; "--quiet" ]

let private timeOnce (startime: string) (scratch: string) (study: string list) (threads: int) : float =
    let arguments = runArguments scratch study threads
    quickest 1 0.0 (fun () -> succeed startime arguments)

/// On one thread.
let timeRun (startime: string) (scratch: string) (study: string list) : float =
    let once () = timeOnce startime scratch study 1

    match once () with
    | long when long > 10.0 -> long
    | first -> min first (min (once ()) (once ()))

let twoThreads (startime: string) (scratch: string) (work: string) (study: string list) : unit =
    let time (threads: int) = timeOnce startime scratch study threads
    // In turns, so that a slow spell of the machine does not favour one side.
    let one, two = List.unzip (List.init 2 (fun _ -> time 1, time 2))
    against $"Two threads against one, {work}" (List.min two) (Ok(List.min one))

/// The peer's time is that of one window, times the number of windows.
let backtest (startime: string) (scratch: string) (data: string) (tree: int list) (peer: Result<float, string>) : unit =
    for solver, label in [ "exact", "exact"; "admm", "ADMM" ] do
        let ours = timeRun startime scratch [ volatilityStudy scratch data tree solver ]
        let windows = Seq.length (File.ReadLines(Path.Combine(results scratch, "forecasts.csv"))) / 2

        against
            $"Volatility backtest, {windows:N0} windows, {List.reduce (*) tree} lags, {label}"
            ours
            (Result.map ((*) (float windows)) peer)

let threads (startime: string) (scratch: string) (data: string) : unit =
    twoThreads startime scratch "volatility, 20 lags" [ volatilityStudy scratch data [ 5; 4 ] "exact" ]

let longSeries (startime: string) (scratch: string) : unit =
    let measure (length: int) =
        let file = Workloads.simulatedVariances (Path.Combine(scratch, "long.csv")) 1 length
        let arguments = [ "fit"; file; "--target"; "S0"; "--transform"; "log"; "--lags"; "390"; "--tree"; "5,6,13" ]
        quickest 3 0.0 (fun () -> succeed startime arguments), peakMegabytes startime arguments

    let (short, _), (long, peak) = measure 100_000, measure 1_000_000

    beside "Fit, 1,000,000 values, 390 lags, against 100,000" long (Ok short)
    memory "The same, peak memory" peak

let manyTargets (startime: string) (scratch: string) : unit =
    let peak (stocks: int) =
        let data = Workloads.simulatedVariances (Path.Combine(scratch, "many.csv")) stocks 2236
        peakMegabytes startime (runArguments scratch [ volatilityStudy scratch data [ 5; 4 ] "exact" ] 2)

    let few, many = peak 30, peak 300
    row "Peak memory, 300 targets against 30" $"%.0f{many} MB" $"%.0f{few} MB" $"%.2f{many / few} × the memory"
