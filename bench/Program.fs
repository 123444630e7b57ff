module StarTime.Bench.Program

open System.IO

let private parts (startime: string) (scratch: string) : (string * (unit -> unit)) list =
    let data = Workloads.variances scratch

    let windows (tree: int list) =
        Workloads.volatilityWindows data (List.reduce (*) tree) tree

    let short, long = [ 5; 4 ], [ 5; 4; 2 ]
    let shortPeer = lazy (Peers.tunedWindow scratch (windows short))

    [ "window", (fun () -> Solvers.window (windows short) shortPeer.Value)
      "backtest-20", (fun () -> Processes.backtest startime scratch data short shortPeer.Value)
      "backtest-40",
      (fun () -> Processes.backtest startime scratch data long (Peers.tunedWindow scratch (windows long)))
      "grids", (fun () -> Solvers.grids scratch)
      "lasso", (fun () -> Solvers.lassoPaths scratch (windows short).Head)
      "wide", (fun () -> Solvers.wideFit scratch)
      "long", (fun () -> Processes.longSeries startime scratch)
      "mcs", (fun () -> Solvers.confidenceSet scratch)
      "threads", (fun () -> Processes.threads startime scratch data)
      "memory", (fun () -> Processes.manyTargets startime scratch)
      "vintages", (fun () -> RealTime.vintages startime scratch)
      "as-of", (fun () -> RealTime.asOf startime scratch)
      "em", (fun () -> RealTime.emStep scratch)
      "kernel", (fun () -> Solvers.admmKernel [ (windows short).Head; Workloads.gdpReduced (); Workloads.gdpFull () ])
      "reading", Reading.run ]

/// Takes the path of a published `startime`, and then the parts to run if not all.
[<EntryPoint>]
let main (arguments: string[]) : int =
    match List.ofArray arguments with
    | [] -> eprintfn "Run this with: dotnet fsi build.fsx bench"
    | [ "wide-fit" ] -> Solvers.fitWide ()
    | startime :: chosen ->
        let scratch = Directory.CreateTempSubdirectory "startime-bench-"
        printfn "Data: %s\n" (if Workloads.reference.IsSome then "the paper's" else "simulated")
        printfn "| Work | StarTime | Compared with | Result |\n|---|--:|--:|--:|"

        try
            for name, run in parts startime scratch.FullName do
                if chosen.IsEmpty || List.contains name chosen then
                    run ()
        finally
            scratch.Delete true

    if arguments.Length = 0 then 2 else 0
