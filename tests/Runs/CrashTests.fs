module StarTime.Tests.CrashTests

open System
open System.Diagnostics
open System.IO
open System.Threading
open Expecto
open StarTime.Runs

let private launch (scratch: Scratch) (extra: string list) =
    start startimePath scratch.Root [] ([ "run"; "panel.toml"; "--out"; "out"; "--threads"; "1" ] @ extra)

/// Every file of a run counts as a step, so the steps reach from the manifest to the last table.
let private steps (folder: string) =
    try
        Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Length
    with :? DirectoryNotFoundException ->
        0

let private waitFor (running: Process) (reached: unit -> bool) =
    while not (running.HasExited || reached ()) do
        Thread.Sleep 1

[<Tests>]
let tests =
    testList
        "crashes"
        [ test "a run that is killed at any of 20 seeded points resumes to the uninterrupted result" {
              let random = Random 20
              use sample = panelFolder ()
              runPanel (quietly 2) sample "out" Venue.Here []
              let last = steps (sample.Path "out")

              let unfinished =
                  [ for stratum in 0..19 do
                        use scratch = panelFolder ()
                        let point = 1 + int ((float stratum + random.NextDouble()) * float last / 20.0)
                        use running = launch scratch []
                        waitFor running (fun () -> steps (scratch.Path "out") >= point)
                        running.Kill()
                        running.WaitForExit()
                        let out = scratch.Path "out"
                        let wasCut = not (Manifest.isIn out) || (Manifest.read out).Ending.IsNone
                        runPanel (quietly 2) scratch "out" Venue.Here []
                        expectPlainResults out
                        Expect.equal (steps out) last "nothing is left over"
                        wasCut ]

              Expect.contains unfinished true "some run was cut short"
          }

          test "a request to end stops the run with advice, and keeps its units" {
              needsLinux ()
              use scratch = panelFolder ()
              let slow = [ "--set"; "model.grid_size=60"; "--set"; "model.solver=admm" ]
              use running = launch scratch slow
              waitFor running (fun () -> (unitFiles (scratch.Path "out")).Length > 0)
              execute "sh" scratch.Root [] [ "-c"; $"kill -TERM {running.Id}" ] |> succeeded |> ignore
              Expect.stringContains (running.StandardError.ReadToEnd()) "the same command carries on" "the advice"
              running.WaitForExit()
              Expect.equal running.ExitCode 1 "exit status"
              let store = UnitStore(scratch.Path "out", (Manifest.read (scratch.Path "out")).Id)
              Expect.isSome (store.TryRead 0) "the first unit"
          }

          test "a result that cannot be written ends the run with advice, and the same command then finishes it" {
              needsLinux ()
              use scratch = panelFolder ()
              runPanel (quietly 2) scratch "out" (Venue.Shard { Number = 1; Of = 2 }) []
              let obstacle = Directory.CreateDirectory(scratch.Path "out/forecasts.csv")
              let call = [ "run"; "panel.toml"; "--out"; "out" ]
              startime scratch.Root call |> expectFailure 1 [ "forecasts.csv"; "the same command carries on" ]
              obstacle.Delete()
              startime scratch.Root call |> succeeded |> ignore
              expectPlainResults (scratch.Path "out")
          }

          test "processes that start together in one folder cannot corrupt it" {
              use scratch = panelFolder ()
              let rivals = [ []; []; [ "--shard"; "1/2" ]; [ "--shard"; "1/2" ] ] |> List.map (launch scratch)

              let statuses =
                  [ for running in rivals do
                        let errors = running.StandardError.ReadToEnd()
                        running.WaitForExit()
                        Expect.isTrue (running.ExitCode = 0 || errors.Contains "another process") errors
                        running.ExitCode ]

              Expect.contains statuses[..1] 0 "one whole run finishes"
              expectPlainResults (scratch.Path "out")
          }

          test "of two studies that race for a folder, one is refused" {
              use scratch = panelFolder ()

              let rivals =
                  [ "1"; "2" ] |> List.map (fun seed -> launch scratch [ "--shard"; "1/4"; "--set"; "seed=" + seed ])

              rivals |> List.iter _.WaitForExit()
              Expect.equal (rivals |> List.map _.ExitCode |> List.sort) [ 0; 2 ] "exit statuses"
          } ]
