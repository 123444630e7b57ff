module StarTime.Tests.RunTests

open System
open System.IO
open Expecto
open StarTime
open StarTime.Runs

let private finished () =
    let scratch = panelFolder ()
    runPanel (quietly 2) scratch "out" Venue.Here []
    scratch

let private expectUntouched (scratch: Scratch) (settings: string list) (fragments: string list) =
    let before = everyFile (scratch.Path "out")
    expectRefusal fragments (fun () -> runPanel (quietly 1) scratch "out" Venue.Here settings)
    Expect.equal (everyFile (scratch.Path "out")) before "the refused folder"

let private workOf (costs: float[]) : WorkUnit[] =
    costs |> Array.map (fun cost -> { Label = ""; Cost = cost })

[<Tests>]
let tests =
    testList
        "runs"
        [ test "threads change no byte" {
              use scratch = panelFolder ()
              runPanel (quietly 5) scratch "out" Venue.Here []
              expectPlainResults (scratch.Path "out")
          }

          test "shards change no byte, and merge names the units that are missing" {
              use scratch = panelFolder ()

              let shard number =
                  runPanel (quietly 1) scratch "out" (Venue.Shard { Number = number; Of = 3 }) []

              List.iter shard [ 3; 1 ]
              let work = Execution.prepare (quietly 1) (StudyFile.read [] (scratch.Path "panel.toml"))
              let absent = [ for index in Shards.unitsOf { Number = 2; Of = 3 } work.Units -> work.Units[index].Label ]
              startime scratch.Root [ "merge"; "out" ] |> expectFailure 2 ("missing" :: absent)
              Expect.isFalse (File.Exists(scratch.Path "out/forecasts.csv")) "no partial results"

              startime scratch.Root [ "run"; "panel.toml"; "--out"; "out"; "--shard"; "2/3" ]
              |> succeeded
              |> ignore

              startime scratch.Root [ "merge"; "out" ] |> succeeded |> ignore
              expectPlainResults (scratch.Path "out")
          }

          law "no shard is heavier than another by more than one unit" 200 (fun (costs: uint16[]) (count: byte) ->
              let units, shards = workOf (Array.map float (Array.append [| 1us |] costs)), int count % 12 + 1
              let parts = [ for number in 1..shards -> Shards.unitsOf { Number = number; Of = shards } units ]
              let loads = parts |> List.map (Array.sumBy (fun index -> units[index].Cost))
              Expect.equal (Array.sort (Array.concat parts)) [| 0 .. units.Length - 1 |] "each unit once"
              List.max loads - List.min loads <= (units |> Array.maxBy _.Cost).Cost)

          test "a finished unit is not kept in memory" {
              let made = Collections.Concurrent.ConcurrentQueue<WeakReference>()

              let compute _ _ =
                  let bytes = Array.zeroCreate<byte> 1000
                  made.Enqueue(WeakReference bytes)
                  bytes

              let units = workOf (Array.create 200 1.0)

              let work: Work =
                  { Study = StudyFile.blank "units"
                    Inputs = []
                    Notes = []
                    Units = units
                    Compute = compute
                    Collect = fun _ -> Collected.Simulated [] }

              let alive = ref -1

              Execution.compute (quietly 1) "" work (Execution.all work) (fun index _ ->
                  if index = 199 then
                      GC.Collect()
                      alive.Value <- made |> Seq.filter _.IsAlive |> Seq.length)

              Expect.isTrue (0 <= alive.Value && alive.Value <= 2) $"{alive.Value} of 200 units are alive"
          }

          test "only the units that are cut short, altered, swapped or absent are redone" {
              use scratch = finished ()
              let files = unitFiles (scratch.Path "out")
              File.WriteAllBytes(files[0], (File.ReadAllBytes files[0])[..99])
              File.WriteAllBytes(files[1], [||])

              File.WriteAllBytes(
                  files[2],
                  File.ReadAllBytes files[2] |> Array.mapi (fun at value -> if at = 200 then ~~~value else value)
              )

              File.Copy(files[6], files[3], true)
              File.Delete files[4]
              let told = ResizeArray()
              runPanel { quietly 1 with Tell = told.Add } scratch "out" Venue.Here []
              Expect.contains told (Message.Warning "panel: redoing the damaged units 1-4") "the warning"

              Expect.contains
                  told
                  (Message.Progress { Activity = "panel"; Done = 0; Total = 5; Share = 0.0 })
                  "the work left"

              expectPlainResults (scratch.Path "out")
          }

          test "a folder with a different study, changed data or foreign files is refused and left as it is" {
              use scratch = finished ()
              expectUntouched scratch [ "horizon=2" ] [ "different study"; "horizon = [1, 3]"; "horizon = 2" ]
              scratch.Write("out/notes.txt", "mine") |> ignore
              expectUntouched scratch [] [ "notes.txt" ]
              File.Delete(scratch.Path "out/notes.txt")
              scratch.Write("panel.csv", panelCsv 351) |> ignore
              expectUntouched scratch [] [ "panel.csv has changed" ]
          }

          test "another program's files are foreign, even under our names" {
              for name in [ "forecasts.csv"; "study.toml"; "manifest.json" ] do
                  use scratch = panelFolder ()
                  scratch.Write("out/" + name, "{}") |> ignore
                  expectUntouched scratch [] [ name ]
          }

          test "units of another version are never mixed in, and a newer format is refused" {
              use scratch = finished ()
              let manifest = Manifest.read (scratch.Path "out")
              Manifest.write (scratch.Path "out") { manifest with Id = "other"; Versions = [ "startime", "0.9.0" ] }
              expectUntouched scratch [] [ "another version"; "0.9.0" ]
              scratch.Write("out/manifest.json", """{ "format": 99 }""") |> ignore
              expectUntouched scratch [] [ "format 99"; "newer" ]
          }

          test "the manifest records the data, the versions, the seed and how the fits ended" {
              use scratch = finished ()
              let manifest = Manifest.read (scratch.Path "out")
              Expect.equal manifest.Inputs [ "../panel.csv", Disk.hashOfText (panelCsv 350) ] "the inputs"

              Expect.containsAll
                  (List.map fst manifest.Versions)
                  [ "startime"; "runtime"; "MathNet.Numerics" ]
                  "versions"

              let rows = File.ReadAllLines(scratch.Path "out/forecasts.csv").Length - 1
              Expect.equal (manifest.Seed, manifest.Ending.Value.Summary.Fits) (1, rows) "the seed and the fits"
          }

          test "the study that a folder keeps runs from anywhere to the same results" {
              use scratch = finished ()
              use other = new Scratch()
              startime other.Root [ "run"; scratch.Path "out/study.toml" ] |> succeeded |> ignore
              expectPlainResults (other.Path "results/panel")
          }

          test "report redraws everything when the data are gone" {
              use scratch = finished ()

              resultFiles (scratch.Path "out")
              |> List.iter (fun (name, _) -> File.Delete(scratch.Path("out/" + name)))

              File.Delete(scratch.Path "panel.csv")
              startime scratch.Root [ "report"; "out" ] |> succeeded |> ignore
              expectPlainResults (scratch.Path "out")
          }

          test "several studies get a folder each, and two of one name are refused" {
              use scratch = panelFolder ()
              scratch.Write("second.toml", "name = \"../up\"\n" + panelToml) |> ignore

              startime scratch.Root [ "run"; "panel.toml"; "second.toml"; "--out"; "out"; "--shard"; "1/1" ]
              |> succeeded
              |> ignore

              startime scratch.Root [ "merge"; "out" ] |> succeeded |> ignore
              expectPlainResults (scratch.Path "out/panel")
              Expect.isTrue (File.Exists(scratch.Path "out/_.._up/forecasts.csv")) "a name cannot leave the folder"
              startime scratch.Root [ "run"; "panel.toml"; "panel.toml" ] |> expectFailure 2 [ "two studies" ]
          }

          test "a wrong call is refused before any folder is made" {
              use scratch = panelFolder ()

              for arguments, fragment in
                  [ [ "--shard"; "0/2" ], "I from 1"
                    [ "--threads"; "0" ], "--threads"
                    [ "--on"; "pbs" ], "slurm"
                    [ "--time"; "5" ], "--on slurm"
                    [ "--outt"; "x" ], "--outt"
                    [ "--set"; "backtest=" ], "[backtest]"
                    [ "--set"; "source.path=absent.csv" ], "absent.csv" ] do
                  startime scratch.Root ([ "run"; "panel.toml" ] @ arguments) |> expectFailure 2 [ fragment ]

              Expect.isFalse (Directory.Exists(scratch.Path "results")) "no folder"
          }

          test "the progress line gives the time left from the pace so far, and fits the terminal" {
              let progress = { Activity = "a-study-with-a-long-name"; Done = 30; Total = 40; Share = 0.75 }

              Expect.stringEnds
                  (Terminal.progressLine 80 progress 0.25 600.0)
                  "[###############.....] 30/40, 5 min left"
                  "line"

              Expect.isLessThan (Terminal.progressLine 30 progress 0.25 600.0).Length 30 "its length"
          } ]
