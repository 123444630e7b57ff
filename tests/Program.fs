module StarTime.Tests.Program

open Expecto
open Expecto.Impl

/// Ends with a line of counts, and fails when nothing ran, as with a filter that matches no test.
/// The slow tests that install the product run instead of the others under `--release`.
[<EntryPoint>]
let main arguments =
    let mutable counts = 0, 0, 0
    let summary = System.Threading.Tasks.TaskCompletionSource<TestRunSummary>()

    let printer =
        TestPrinters.defaultPrinter
        |> TestPrinters.withSummary (fun _ result -> async { summary.SetResult result })

    let isRelease = Array.contains "--release" arguments

    let status =
        Impl.testFromThisAssembly ()
        |> Option.defaultValue (testList "" [])
        |> Test.filter "." (fun names -> (String.concat "." names).StartsWith "release." = isRelease)
        |> runTestsWithCLIArgs [ Printer printer; No_Spinner ] (Array.filter ((<>) "--release") arguments)

    if summary.Task.IsCompleted then
        let result = summary.Task.Result
        counts <- result.passed.Length, result.failed.Length + result.errored.Length, result.ignored.Length

    let passed, failed, skipped = counts
    printfn "%d passed, %d failed, %d skipped" passed failed skipped
    if passed = 0 then 1 else status
