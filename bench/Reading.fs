/// Shows that reading takes linear time and memory: ten times the values should cost about ten times as much.
module StarTime.Bench.Reading

open System
open System.Diagnostics
open System.IO
open System.Threading
open StarTime

let private series: int = 100
let private firstDay: Day = DateOnly(1750, 1, 1).DayNumber

let private write (path: string) (isLong: bool) (values: int) : unit =
    use file = new StreamWriter(path)
    let random = Random 1
    let names = Array.init series (fun index -> $"S{index}")
    let number () = (1000.0 * random.NextDouble()).ToString "F4"
    file.Write(if isLong then "series,date,value\n" else "date," + String.Join(',', names) + "\n")

    for row in 0 .. values / series - 1 do
        let date = Day.iso (firstDay + row)

        if isLong then
            for name in names do
                file.Write(name + "," + date + "," + number () + "\n")
        else
            file.Write(date + "," + String.Join(',', Array.init series (fun _ -> number ())) + "\n")

/// Seconds, and the most bytes that the heap held meanwhile, garbage included.
let private measure (path: string) (values: int) : float * float =
    let before = GC.GetTotalMemory true
    let peak = ref before
    use finished = new ManualResetEventSlim()

    let watcher =
        Thread(fun () ->
            while not (finished.Wait 2) do
                peak.Value <- max peak.Value (GC.GetTotalMemory false))

    watcher.Start()
    let clock = Stopwatch.StartNew()
    let dataset = Sources.read (ReadContext.create "" None) [ Source.at (Location.Path path) ]
    clock.Stop()
    finished.Set()
    watcher.Join()

    if dataset.Series |> List.sumBy _.Values.Length <> values then
        failwith "not every value was read"

    clock.Elapsed.TotalSeconds, float (peak.Value - before)

let run () : unit =
    let folder = Directory.CreateTempSubdirectory "startime-bench-"
    let path = Path.Combine(folder.FullName, "data.csv")

    let best (isLong: bool) (values: int) =
        write path isLong values
        let times, peaks = List.unzip (List.init 3 (fun _ -> measure path values))
        List.min times, List.max peaks, float (FileInfo path).Length

    try
        printfn "Reading CSV, at 1 and 10 million values"

        for name, isLong in [ "wide", false; "long", true ] do
            let time, peak, _ = best isLong 1_000_000
            let longer, higher, size = best isLong 10_000_000

            printfn
                "%s: time %.2f s, %.2f s (%.1fx); peak memory %.0f MB, %.0f MB (%.1fx, and %.1fx the file)"
                name
                time
                longer
                (longer / time)
                (peak / 1e6)
                (higher / 1e6)
                (higher / peak)
                (higher / size)
    finally
        folder.Delete true
