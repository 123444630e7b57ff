/// Times packages that are already installed. An error is the note that stands in for a time.
module internal StarTime.Bench.Peers

open System
open System.IO
open StarTime.Bench.Workloads

/// The seconds that a script prints last. It ends with status 3 if its package is not installed.
let script (program: string) (name: string) (package: string) (arguments: string list) : Result<float, string> =
    try
        match Measure.execute program (Path.Combine(AppContext.BaseDirectory, name) :: arguments) with
        | 0, seconds -> Ok(float (Array.last (seconds.TrimEnd().Split '\n')))
        | 3, _ -> Error $"skipped: {package} is not installed"
        | _, errors -> failwith $"{package} failed: {errors}"
    with :? ComponentModel.Win32Exception ->
        Error $"skipped: {program} is not installed"

let private time
    (scratch: string)
    (task: string)
    (package: string)
    (trees: string)
    (tables: float[][] list)
    : Result<float, string> =
    let save (index: int) (rows: float[][]) =
        let header = Seq.init rows[0].Length (fun column -> $"c{column}")
        writeCsv (Path.Combine(scratch, $"peer-{index}.csv")) header (rows |> Seq.map (Seq.map string))

    script "Rscript" "peers.R" package ([ task; package; trees ] @ List.mapi save tables)

let private table (problem: Problem) : float[][] = Array.map2 (Array.insertAt 0) problem.Y problem.X

let private trees (problem: Problem) : string =
    problem.Trees
    |> List.map (fun (lags, sizes) -> $"""{lags}:{String.Join(',', sizes)}""")
    |> String.concat ";"

/// Post and Simple, each tuned, averaged over the windows.
let tunedWindow (scratch: string) (windows: Problem list) : Result<float, string> =
    time scratch "window" "StarTime" (trees windows.Head) (List.map table windows)

let grid (scratch: string) (problem: Problem) : Result<float, string> =
    time scratch "grid" "StarTime" (trees problem) [ table problem ]

let lassoPath (scratch: string) (problem: Problem) : Result<float, string> =
    time scratch "lasso" "glmnet" "1" [ table problem ]

let confidenceSet (scratch: string) (losses: float[][]) : Result<float, string> =
    time scratch "mcs" "MCS" "1" [ Array.transpose losses ]
