[<AutoOpen>]
module internal StarTime.Tests.RunsSupport

open System
open System.IO
open Expecto
open StarTime
open StarTime.Runs

/// Three persistent daily series.
let panelCsv (days: int) =
    let random = Random 5
    let levels = [| 0.0; 0.0; 0.0 |]

    [ "date,a,b,c"
      for day in 0 .. days - 1 do
          for column in 0..2 do
              levels[column] <- Math.Round(0.7 * levels[column] + random.NextDouble() - 0.5, 4)

          Day.iso (DateOnly(2020, 1, 1).DayNumber + day) + "," + String.Join(",", Array.map string levels) ]
    |> String.concat "\n"

let panelToml =
    """horizon = [1, 3]
[[source]]
path = "panel.csv"
[target]
series = "*"
lags = 6
tree = [3, 2]
[backtest]
window = [40, 60]
[[model]]
name = "post"
kind = "startime"
grid_size = 4
[[model]]
kind = "ar"
[evaluation]
mcs = { resamples = 50 }
interval = 0.8
"""

/// A folder with panel.csv and panel.toml, whose tracks are longer than one unit.
let panelFolder () =
    let scratch = new Scratch()
    scratch.Write("panel.csv", panelCsv 350) |> ignore
    scratch.Write("panel.toml", panelToml) |> ignore
    scratch

let quietly (threads: int) : RunContext =
    { Threads = threads
      DataDir = None
      Tell = ignore
      Cancel = Threading.CancellationToken.None }

/// Runs panel.toml into a folder beside it, in this process.
let runPanel (context: RunContext) (scratch: Scratch) (out: string) (venue: Venue) (settings: string list) =
    Run.start
        context
        { Studies = [ StudyFile.read settings (scratch.Path "panel.toml") ]
          JointSets = []
          Script = None
          Out = scratch.Path out
          ByName = false
          Venue = venue }

let private hashes (wanted: string -> bool) (folder: string) =
    [ for path in Directory.GetFiles(folder, "*", SearchOption.AllDirectories) |> Array.sort do
          if wanted path then
              Path.GetRelativePath(folder, path), SharedFile.sha256 path ]

let everyFile (folder: string) = hashes (fun _ -> true) folder

/// The tables, figures and report of a run.
let resultFiles (folder: string) =
    hashes (fun path -> List.contains (Path.GetExtension path) [ ".csv"; ".html"; ".svg"; ".tex"; ".md" ]) folder

/// The results of panel.toml on one thread, with no interruption.
let plainResults =
    lazy
        (use scratch = panelFolder ()
         runPanel (quietly 1) scratch "out" Venue.Here []
         resultFiles (scratch.Path "out"))

let expectPlainResults (folder: string) =
    Expect.contains (List.map fst plainResults.Value) "forecasts.csv" "the plain run's files"
    Expect.equal (resultFiles folder) plainResults.Value "the result files"

let unitFiles (folder: string) =
    let units = Path.Combine(folder, "units")
    if Directory.Exists units then Directory.GetFiles(units, "*.unit") |> Array.sort else [||]

let expectFailure (status: int) (fragments: string list) (finished: Finished) =
    let said = finished.Out + finished.Errors
    Expect.equal finished.Status status $"exit status; it said: {said}"
    Expect.isFalse (said.Contains "   at ") $"there is no stack trace in: {said}"

    for fragment in fragments do
        Expect.stringContains said fragment "what it said"

let needsLinux () =
    if not (OperatingSystem.IsLinux()) then
        skiptest "this test needs Linux"
