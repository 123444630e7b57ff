/// The installed command, timed as a whole process with its output.
module internal StarTime.Bench.Processes

open System.IO
open StarTime.Bench.Measure

let private volatilityStudy (scratch: string) (data: string) (tree: int list) (solver: string) : string =
    let path = Path.Combine(scratch, "volatility.toml")

    let text =
        $"""horizon = [1, 5, 20]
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

let private runArguments (scratch: string) (study: string) (threads: int) : string list =
    if Directory.Exists(results scratch) then
        Directory.Delete(results scratch, true)

    [ "run"; study; "--out"; results scratch; "--threads"; string threads; "--quiet" ]

let private timeOnce (startime: string) (scratch: string) (study: string) (threads: int) : float =
    let arguments = runArguments scratch study threads
    quickest 1 0.0 (fun () -> succeed startime arguments)

let private timeRun (startime: string) (scratch: string) (study: string) : float =
    let once () = timeOnce startime scratch study 1

    match once () with
    | long when long > 20.0 -> long
    | first -> min first (min (once ()) (once ()))

/// The peer's time is that of one window, times the number of windows.
let backtest (startime: string) (scratch: string) (data: string) (tree: int list) (peer: Result<float, string>) : unit =
    for solver, label, target in [ "exact", "exact", 1000.0; "admm", "ADMM", 200.0 ] do
        let ours = timeRun startime scratch (volatilityStudy scratch data tree solver)
        let windows = Seq.length (File.ReadLines(Path.Combine(results scratch, "forecasts.csv"))) / 2

        against
            $"Backtest, {windows:N0} windows, {List.reduce (*) tree} lags, {label}"
            target
            ours
            (Result.map ((*) (float windows)) peer)

let threads (startime: string) (scratch: string) (data: string) : unit =
    let study = volatilityStudy scratch data [ 5; 4; 2 ] "exact"
    let time (threads: int) = timeOnce startime scratch study threads
    // In turns, so that a slow spell of the machine does not favour one side.
    let one, two = List.unzip (List.init 3 (fun _ -> time 1, time 2))
    against "Two threads against one, 40 lags, exact" 1.8 (List.min two) (Ok(List.min one))

let longSeries (startime: string) (scratch: string) : unit =
    let measure (length: int) =
        let file = Workloads.simulatedVariances (Path.Combine(scratch, "long.csv")) 1 length
        let arguments = [ "fit"; file; "--target"; "S0"; "--transform"; "log"; "--lags"; "390"; "--tree"; "5,6,13" ]
        quickest 3 0.0 (fun () -> succeed startime arguments), peakMegabytes startime arguments

    let (short, _), (long, peak) = measure 100_000, measure 1_000_000

    row
        "Fit, 1,000,000 values, 390 lags, against 100,000"
        (duration long)
        (duration short)
        $"%.1f{long / short} × the time"
        "at most 10 ×"
        (long <= 10.0 * short)

    row "The same, peak memory" $"%.0f{peak} MB" "" "" "under 500 MB" (peak < 500.0)

let memory (startime: string) (scratch: string) : unit =
    let peak (stocks: int) =
        let data = Workloads.simulatedVariances (Path.Combine(scratch, "many.csv")) stocks 2236
        peakMegabytes startime (runArguments scratch (volatilityStudy scratch data [ 5; 4 ] "exact") 2)

    let few, many = peak 30, peak 300
    row "Peak memory, 300 targets against 30" $"%.0f{many} MB" $"%.0f{few} MB" $"%.2f{many / few} × the memory" "" true

let startUp (startime: string) (scratch: string) : unit =
    let project = Directory.CreateDirectory(Path.Combine(scratch, "empty")).FullName
    File.WriteAllText(Path.Combine(project, "Program.cs"), "return;")

    File.WriteAllText(
        Path.Combine(project, "empty.csproj"),
        """<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup></Project>"""
    )

    succeed "dotnet" [ "build"; project; "-c"; "Release"; "-o"; Path.Combine(project, "built") ]
    let empty = quickest 30 0.0 (fun () -> succeed (Path.Combine(project, "built", "empty")) [])
    let ours = quickest 30 0.0 (fun () -> succeed startime [ "fit"; "pipelines/gdp-nowcast.toml" ])

    row
        "`fit` on the example, against an empty program"
        (duration ours)
        (duration empty)
        $"%.1f{ours / empty} × the time"
        "at most 6 ×"
        (ours <= 6.0 * empty)
