/// A nowcaster's work: reading vintages, backtests on each day's data, and the factor model.
module internal StarTime.Bench.RealTime

open System
open System.IO
open System.Threading
open StarTime
open StarTime.Bench.Measure

/// The FRED-MD vintages, and the US study with `auto` for its StarTime model.
let vintages (startime: string) (scratch: string) : unit =
    match Workloads.reference |> Option.map (fun folder -> Path.Combine(folder, "data/benchmarks/us-gdp")) with
    | None -> row "FRED-MD vintages" "skipped: STARTIME_REFERENCE is not set" "" ""
    | Some folder ->
        succeed "tar" [ "xf"; Path.Combine(folder, "fred-md.tar.xz"); "-C"; scratch ]
        let files = Path.Combine(scratch, "md")
        let reading = [ "inspect"; files; "--threads"; "1"; "--quiet" ]
        let ours = quickest 3 0.0 (fun () -> succeed startime reading)
        let fread = Peers.script "Rscript" "fread.R" "data.table" [ files ]
        beside $"Reading {Directory.GetFiles(files).Length} vintages, against `fread`" ours fread
        peakMegabytes startime reading |> memory "The same, peak memory"

        let study = [ Path.Combine(folder, "study.toml"); "--data-dir"; scratch; "--set"; "model.1.kind=auto" ]

        beside "US backtest with `auto`, against that `fread`" (Processes.timeRun startime scratch study) fread

        peakMegabytes startime (Processes.runArguments scratch study 2)
        |> memory "The same on two threads, peak memory"

        Processes.twoThreads startime scratch "US backtest" study

/// Noise in so many series, on so many dates. With several vintages, each revises the last year of the one before.
let private noise (path: string) (series: int) (dates: Day[]) (vintages: int) : string =
    let random = Core.SeededRandom 1L

    let values () =
        Seq.init series (fun _ -> random.NextNormal().ToString "F5")

    let names = Seq.init series (fun index -> $"S{index}")

    if vintages = 0 then
        dates
        |> Seq.map (fun day -> Seq.append [ Day.iso day ] (values ()))
        |> Workloads.writeCsv path (Seq.append [ "date" ] names)
    else
        let first = dates.Length - vintages

        seq {
            for vintage in first .. dates.Length - 1 do
                for period in (if vintage = first then 0 else vintage - 12) .. vintage - 1 ->
                    Seq.append [ Day.iso dates[period]; Day.iso dates[vintage] ] (values ())
        }
        |> Workloads.writeCsv path (Seq.append [ "date"; "realtime_start" ] names)

let private months (count: int) : Day[] =
    Array.init count (fun index -> Day.firstOfMonth (2020 * 12 - count + index))

let private weekdays (years: int) : Day[] =
    let last = DateOnly(2020, 1, 1).DayNumber
    [| last - 365 * years .. last |] |> Array.filter (Day.isWeekend >> not)

/// Least squares, whose fits cost next to nothing, so that what is timed is the making of each day's view.
let asOf (startime: string) (scratch: string) : unit =
    let compare (work: string) (series: int) (dates: Day[]) (vintages: int) (keys: string) =
        let path, data = Path.Combine(scratch, "as-of.toml"), Path.Combine(scratch, "noise.csv")
        File.WriteAllText(path, $"source = {{ path = '{noise data series dates vintages}' }}\n{keys}")
        let time (options: string list) = Processes.timeRun startime scratch (path :: options)
        beside $"As-of backtest against one by horizon, {work}" (time [ "--set"; "backtest.as_of=-1" ]) (Ok(time []))

    let single (window: int) =
        $"""target = {{ series = "S0", lags = 3, delay = 0 }}
predictor = {{ series = ["S1", "S2"], lags = 3, delay = 0 }}
backtest = {{ window = {window} }}
model = {{ kind = "ols" }}"""

    let pooled =
        """target = { series = "*", lags = 3, delay = 5 }
predictor = { target_mean = true, lags = 3 }
backtest = { window = 60 }
model = { kind = "ols", pooled = true }"""

    for years in [ 10; 100 ] do
        compare $"{years} years of days" 3 (weekdays years) 0 (single 250)

    for targets in [ 30; 300 ] do
        compare $"{targets} targets and their mean" targets (months 120) 0 pooled

    for count in [ 300; 3000 ] do
        compare $"{count:N0} vintages" 3 (months (count + 130)) count (single 120)

/// A quarterly series and 97 monthly ones, over 60 years, with a ragged edge.
let private factorPanel (factors: int) : float[][] =
    let random, length = Core.SeededRandom 1L, 720

    let paths =
        Array.init factors (fun _ -> Array.scan (fun last _ -> 0.7 * last + random.NextNormal()) 0.0 [| 2..length |])

    Array.init 98 (fun series ->
        let loadings = Array.init factors (fun _ -> random.NextNormal())

        Array.init length (fun month ->
            if series = 0 && month % 3 <> 2 || month >= length - series % 3 then
                nan
            else
                Array.fold2
                    (fun sum loading (path: float[]) -> sum + loading * path[month])
                    (2.0 * random.NextNormal())
                    loadings
                    paths))

let emStep (scratch: string) : unit =
    let factors, order = 4, 2
    let panel = factorPanel factors

    let weights =
        Array.init panel.Length (fun series -> if series = 0 then [| 1.0; 2.0; 3.0; 2.0; 1.0 |] else [| 1.0 |])

    let options = Core.FactorOptions(factors, order, MostIterations = 2)
    let model = Core.FactorFit.Estimate(panel, weights, options, null, null, CancellationToken.None).Model
    let centred = Core.CentredPanel(panel, model.Equations)
    let filter, maximisation = Core.CollapsedFilter(model, centred), Core.FactorMaximisation centred

    let step () =
        filter.SmoothPanel() |> ignore
        filter.SetParameters(maximisation.Improve filter)

    let file =
        Array.transpose panel
        |> Seq.map (Seq.map string)
        |> Workloads.writeCsv (Path.Combine(scratch, "panel.csv")) (Seq.init panel.Length (fun series -> $"S{series}"))

    let python =
        Environment.GetEnvironmentVariable "STARTIME_PYTHON"
        |> Option.ofObj
        |> Option.defaultValue "python3"

    Peers.script python "em_step.py" "statsmodels" [ file; string factors; string order ]
    |> against "One EM step, 97 series and 4 factors, against statsmodels" (quickest 20 2.0 step)
