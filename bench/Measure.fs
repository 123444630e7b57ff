/// Clocks, child processes and the rows of the table.
module internal StarTime.Bench.Measure

open System
open System.Diagnostics

/// The quickest call, in seconds, among at least so many that take at least so long. A busy machine only adds time.
let quickest (calls: int) (seconds: float) (work: unit -> unit) : float =
    let all = Stopwatch.StartNew()

    Seq.initInfinite id
    |> Seq.takeWhile (fun call -> call < calls || all.Elapsed.TotalSeconds < seconds)
    |> Seq.map (fun _ ->
        let start = Stopwatch.GetTimestamp()
        work ()
        Stopwatch.GetElapsedTime(start).TotalSeconds)
    |> Seq.min

/// The exit status and output of a program, whose numerical libraries get one thread.
let execute (program: string) (arguments: string list) : int * string =
    let info = ProcessStartInfo(program, arguments, RedirectStandardOutput = true, RedirectStandardError = true)

    for name in [ "OMP_NUM_THREADS"; "OPENBLAS_NUM_THREADS" ] do
        info.Environment[name] <- "1"

    use running = Process.Start info
    let errors = running.StandardError.ReadToEndAsync()
    let output = running.StandardOutput.ReadToEnd()
    running.WaitForExit()
    running.ExitCode, (if running.ExitCode = 0 then output else errors.Result)

let succeed (program: string) (arguments: string list) : unit =
    match execute program arguments with
    | 0, _ -> ()
    | _, errors -> failwith $"{program} failed: {errors}"

/// The most memory that a program held, in megabytes. It is sampled, so the last moments may be missed.
let peakMegabytes (program: string) (arguments: string list) : float =
    use running =
        Process.Start(ProcessStartInfo(program, arguments, RedirectStandardOutput = true, RedirectStandardError = true))

    running.BeginOutputReadLine()
    running.BeginErrorReadLine()
    let mutable peak = 0L

    while not (running.WaitForExit 10) do
        try
            running.Refresh()
            peak <- max peak running.PeakWorkingSet64
        with :? InvalidOperationException ->
            ()

    if running.ExitCode = 0 then float peak / 1e6 else failwith $"{program} failed"

let duration (seconds: float) : string =
    if seconds < 1e-3 then $"%.0f{seconds * 1e6} µs"
    elif seconds < 1.0 then $"%.3g{seconds * 1e3} ms"
    elif seconds < 1000.0 then $"%.3g{seconds} s"
    else $"%.1f{seconds / 3600.0} h"

let row (work: string) (ours: string) (peer: string) (result: string) : unit =
    printfn "| %s | %s | %s | %s |" work ours peer result

/// A row that says how many times as long a peer takes.
let against (work: string) (ours: float) (peer: Result<float, string>) : unit =
    match peer with
    | Ok theirs ->
        let ratio = theirs / ours

        row
            work
            (duration ours)
            (duration theirs)
            ((if ratio < 20.0 then $"%.2f{ratio}" else ratio.ToString "N0") + " × faster")
    | Error note -> row work (duration ours) note ""

/// A row that says how many times as long our work takes as some other.
let beside (work: string) (ours: float) (other: Result<float, string>) : unit =
    match other with
    | Ok theirs -> row work (duration ours) (duration theirs) $"%.2f{ours / theirs} × the time"
    | Error note -> row work (duration ours) note ""

let memory (work: string) (megabytes: float) : unit = row work $"%.0f{megabytes} MB" "" ""
