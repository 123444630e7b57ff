module StarTime.Tests.Program

open Expecto
open Expecto.Impl

/// Ends with a line of counts, and fails when nothing ran, as with a filter that matches no test.
[<EntryPoint>]
let main arguments =
    let mutable counts = 0, 0, 0
    let summary = System.Threading.Tasks.TaskCompletionSource<TestRunSummary>()

    let printer =
        TestPrinters.defaultPrinter
        |> TestPrinters.withSummary (fun _ result -> async { summary.SetResult result })

    let status = runTestsInAssemblyWithCLIArgs [ Printer printer; No_Spinner ] arguments

    if summary.Task.IsCompleted then
        let result = summary.Task.Result
        counts <- result.passed.Length, result.failed.Length + result.errored.Length, result.ignored.Length

    let passed, failed, skipped = counts
    printfn "%d passed, %d failed, %d skipped" passed failed skipped
    if passed = 0 then 1 else status
