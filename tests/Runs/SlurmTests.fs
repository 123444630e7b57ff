/// With stand-ins for Slurm's commands. `.ci/slurm` does the same on a real Slurm.
module StarTime.Tests.SlurmTests

open System
open System.IO
open Expecto

let private awkward = "it's a \"run\" $(touch hacked) `touch hacked` %a"

/// sbatch notes its arguments and gives job numbers in turn; squeue prints the file "queue".
let private withStandIns (scratch: Scratch) (arguments: string list) =
    let standIn name body =
        let path = scratch.Write("bin/" + name, "#!/bin/sh\n" + body + "\n")
        File.SetUnixFileMode(path, UnixFileMode.UserRead ||| UnixFileMode.UserWrite ||| UnixFileMode.UserExecute)

    if not (Directory.Exists(scratch.Path "bin")) then
        standIn "sbatch" "printf '%s|' \"$@\" >> calls; echo >> calls; wc -l < calls"
        standIn "squeue" "touch queue; cat queue"
        standIn "scancel" "echo \"$@\" >> cancelled"

    let path = scratch.Path "bin" + ":" + Environment.GetEnvironmentVariable "PATH"

    execute
        startimePath
        scratch.Root
        [ "PATH", path ]
        ([ "run"; "panel.toml"; "--out"; awkward; "--on"; "slurm" ] @ arguments)

let private calls (scratch: Scratch) =
    File.ReadAllLines(scratch.Path "calls") |> Array.map (fun line -> line.Split '|')

let private runScript (scratch: Scratch) (name: string) (task: int) =
    execute "sh" scratch.Root [ "SLURM_ARRAY_TASK_ID", string task ] [ scratch.Path $"{awkward}/slurm/{name}.sh" ]
    |> succeeded
    |> ignore

[<Tests>]
let tests =
    testList
        "slurm"
        [ test "an array and its merge get the resources, keep awkward paths as text, and give the local bytes" {
              needsLinux ()
              use scratch = panelFolder ()
              let resources = [ "--partition"; "short"; "--account"; "a b"; "--time"; "1:00:00"; "--memory"; "2G" ]
              withStandIns scratch ("--tasks" :: "2" :: resources) |> succeeded |> ignore
              let passed = [ "--partition=short"; "--account=a b"; "--time=1:00:00"; "--mem=2G"; "--requeue" ]
              Expect.containsAll (calls scratch).[0] ("--array=1-2" :: passed) "the array"

              Expect.containsAll
                  (calls scratch).[1]
                  ("--dependency=afterok:1" :: "--kill-on-invalid-dep=yes" :: passed)
                  "merge"

              List.iter (runScript scratch "task") [ 1; 2 ]
              runScript scratch "merge" 0
              expectPlainResults (scratch.Path awkward)
              Expect.isFalse (File.Exists(scratch.Path "hacked")) "nothing was expanded"
              Expect.stringContains (withStandIns scratch [] |> succeeded) "nothing to submit" "a finished run"
          }

          test "a failed task is reported with its log, and only what is neither done nor queued is submitted again" {
              needsLinux ()
              use scratch = panelFolder ()
              withStandIns scratch [ "--tasks"; "3" ] |> succeeded |> ignore
              runScript scratch "task" 1
              scratch.Write(awkward + "/slurm/task-2.log", "out of memory\n") |> ignore
              scratch.Write("queue", "1 3\n2 N/A\n") |> ignore
              let again = withStandIns scratch []
              Expect.stringContains again.Errors "out of memory" "the log"
              Expect.contains (calls scratch).[2] "--array=2" "the tasks"
              Expect.contains (calls scratch).[3] "--dependency=afterok:3,afterany:1" "the merge"
              Expect.equal (File.ReadAllText(scratch.Path "cancelled")) "2\n" "the earlier merge"
              File.Delete(scratch.Path "queue")

              withStandIns scratch [ "--wait" ]
              |> expectFailure 1 [ "task-2.log"; "task 3 did not finish"; "only what is missing" ]
          } ]
