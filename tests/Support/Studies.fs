/// Small dated data, and studies run on it in memory.
module StarTime.Tests.Studies

open System
open System.Globalization
open System.Threading
open StarTime

let date (text: string) = DateOnly.Parse(text, CultureInfo.InvariantCulture)
let day (text: string) = (date text).DayNumber

let number (text: string) =
    if text = "" then nan else Double.Parse(text, CultureInfo.InvariantCulture)

let noise (seed: int) (count: int) =
    let random = Random seed
    Array.init count (fun _ -> Problems.normal random)

let autoregression (seed: int) (slope: float) (count: int) =
    (noise seed count |> Array.scan (fun previous shock -> slope * previous + shock) 0.0)[1..]

let internal dated (name: string) (frequency: Frequency) (first: string) (values: float[]) : TimeSeries =
    let calendar = Calendar.startingOn DayOfWeek.Saturday frequency (day first)

    TimeSeries.create
        name
        (name + ".csv")
        frequency
        (values |> Array.mapi (fun index _ -> calendar.Shift(index, day first)))
        values

/// Monthly series x1, x2 and so on: a common cycle, and noise of their own with this deviation.
let internal indicatorsOf (cycle: float[]) (first: string) (count: int) (deviation: float) =
    [ for index in 1..count ->
          Array.map2 (fun common own -> common + deviation * own) cycle (noise (10 + index) cycle.Length)
          |> dated $"x{index}" Frequency.Monthly first ]

let internal keeping (wanted: int -> bool) (series: TimeSeries) =
    let days, values = Array.zip series.Days series.Values |> Array.filter (fst >> wanted) |> Array.unzip
    { series with Days = days; Values = values }

/// A study from the text of its file, less the sources.
let internal archiveOf (toml: string) (series: TimeSeries list) =
    use scratch = new Scratch()
    let study = StudyFile.read [] (scratch.Write("study.toml", toml + "\n[[source]]\npath = \"unread.csv\"\n"))
    Preparation.archive study { Series = series; Inputs = []; Notes = []; Warnings = [] }

let internal designAt (horizon: int) (archive: Archive) =
    WholeDesign.atHorizon (Designs.create (Archive.latest archive) (Timing.AtHorizon(horizon, 0))) 0

let internal designOf (toml: string) (series: TimeSeries list) =
    let panel = archiveOf toml series
    designAt panel.Panel.Study.Horizons.Head panel

/// The dates of the lags in the row of a period.
let internal lagDates (design: Design) (period: string) =
    let row = (Design.rowOf design (Array.IndexOf(design.Target.Days, day period))).Value
    [ for _, lag in Design.rowDays design row -> Day.iso lag ]

let internal tracksOf (panel: Archive) =
    let work = Schedule.ofArchive panel |> Work.ofSchedule

    match work.Collect(Array.init work.Units.Length (work.Compute CancellationToken.None) |> Array.get) with
    | Collected.Tracks tracks -> tracks |> Seq.map (IntervalsAndCombinations.apply panel.Panel.Study) |> Seq.toList
    | Collected.Simulated _ -> failwith "a backtest gives tracks"

let internal backtestOf toml series = tracksOf (archiveOf toml series)

let internal fitOf (toml: string) (series: TimeSeries list) =
    let panel = archiveOf toml series
    let targets, warnings = Fitting.run panel panel.Panel.Study.Horizons.Head CancellationToken.None
    targets.Head, List.distinct (warnings @ targets.Head.Warnings)

let internal fittedOf (fit: ModelFit) =
    match fit.Attempt with
    | Attempt.Fitted fitted -> fitted
    | Attempt.Skipped reason
    | Attempt.Failed reason -> failwith reason

let internal lagsOf (fit: ModelFit) = (fittedOf fit).Lags.Value

let internal rawCoefficients (fit: ModelFit) =
    (lagsOf fit).Window.Own.RawCoefficients (lagsOf fit).Estimate.Fit.Coefficients

let internal nowcastsOf (asOf: string option) (since: string option) (panel: Archive) =
    Nowcasting.run
        ignore
        panel
        { AsOf = Option.map day asOf
          Since = Option.map day since
          Ahead = 0
          Assumed = [] }
        CancellationToken.None

/// Least squares with the intercept first, by another library.
let leastSquares (x: float[][]) (y: float[]) =
    MathNet.Numerics.Fit.MultiDim(x, y, true, MathNet.Numerics.LinearRegression.DirectRegressionMethod.QR)

let json (text: string) = Text.Json.JsonDocument.Parse(text).RootElement
let field (name: string) (element: Text.Json.JsonElement) = element.GetProperty name
let items (element: Text.Json.JsonElement) = element.EnumerateArray() |> Seq.toArray
let numbers (element: Text.Json.JsonElement) = items element |> Array.map _.GetDouble()
let isAbsent (element: Text.Json.JsonElement) = element.ValueKind = Text.Json.JsonValueKind.Null
let readCsv (path: string) = csvRows (IO.File.ReadAllText path)
