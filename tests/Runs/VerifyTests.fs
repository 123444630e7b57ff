module StarTime.Tests.VerifyTests

open System.IO
open Expecto
open StarTime
open StarTime.Runs

let private verify (scratch: Scratch) (options: string list) = startime scratch.Root ([ "verify"; "out" ] @ options)

let private finished () =
    let scratch = panelFolder ()
    runPanel (quietly 2) scratch "out" Venue.Here []
    scratch

let private edit (path: string) (before: string) (after: string) =
    Expect.stringContains (File.ReadAllText path) before "the text to edit"
    File.WriteAllText(path, File.ReadAllText(path).Replace(before, after))

[<Tests>]
let tests =
    testList
        "verify"
        [ test "an untouched run reproduces, whole or sampled, and stays untouched" {
              use scratch = finished ()
              let before = everyFile (scratch.Path "out")
              Expect.stringContains (succeeded (verify scratch [])) "forecasts.csv: identical" "the whole"
              Expect.stringContains (succeeded (verify scratch [ "--sample"; "2" ])) "numbers: 2 of " "a sample"
              Expect.equal (everyFile (scratch.Path "out")) before "the folder"
          }

          test "changed data are named, with the numbers that they move" {
              use scratch = finished ()
              edit (scratch.Path "panel.csv") (File.ReadAllLines(scratch.Path "panel.csv")[200]) "2020-07-18,9,9,9"
              verify scratch [] |> expectFailure 1 [ "data:"; "panel.csv has changed"; "units: different" ]
          }

          test "moved data are found through --data-dir" {
              use scratch = finished ()
              Directory.CreateDirectory(scratch.Path "moved") |> ignore
              File.Move(scratch.Path "panel.csv", scratch.Path "moved/panel.csv")
              verify scratch [] |> expectFailure 2 [ "panel.csv"; "--data-dir" ]
              Expect.stringContains (succeeded (verify scratch [ "--data-dir"; "moved" ])) "reproduces" "the verdict"
          }

          test "an edited table is named with its line, and an edited study too" {
              use scratch = finished ()
              let table = scratch.Path "out/forecasts.csv"
              let line = File.ReadAllLines(table)[9]
              edit table line (line.Split ',' |> Array.updateAt 6 "1.5" |> String.concat ",")

              verify scratch []
              |> expectFailure 1 [ "forecasts.csv has been edited"; "line 10: forecast was 1.5" ]

              edit (scratch.Path "out/study.toml") "seed = 1" "seed = 2"
              verify scratch [ "--sample"; "1" ] |> expectFailure 1 [ "study.toml has been edited" ]
              startime scratch.Root [ "report"; "out" ] |> expectFailure 2 [ "study.toml has been edited" ]
          }

          test "another version is named, but only the numbers decide" {
              use scratch = finished ()
              edit (scratch.Path "out/manifest.json") $"\"startime\": \"{Versions.startime}\"" "\"startime\": \"0.9.0\""
              Expect.stringContains (succeeded (verify scratch [ "--sample"; "1" ])) "startime was 0.9.0" "the version"
          }

          test "a run agrees within the tolerance when the wide vector paths are switched off" {
              use scratch = panelFolder ()

              let rivals =
                  "[[model]]\nkind = \"startime\"\nsolver = \"admm\"\ngrid_size = 3\n[[model]]\nkind = \"ridge\"\n"

              scratch.Write("panel.toml", panelToml + rivals) |> ignore
              runPanel (quietly 2) scratch "out" Venue.Here [ "target.series=a"; "backtest.window=60" ]

              for switch in [ "DOTNET_EnableAVX512"; "DOTNET_EnableAVX2"; "DOTNET_EnableHWIntrinsic" ] do
                  let verdict = execute startimePath scratch.Root [ switch, "0" ] [ "verify"; "out" ] |> succeeded
                  Expect.stringContains verdict "out reproduces." switch
          }

          test "a simulation reproduces, whatever its shards" {
              use scratch = new Scratch()
              let models = "[[model]]\nkind = \"startime\"\ngrid_size = 3\n[[model]]\nkind = \"ols\"\n"

              scratch.Write("panel.toml", "[simulation]\ndesign = \"ar-1\"\nn = [50, 60]\nreplications = 30\n" + models)
              |> ignore

              runPanel (quietly 1) scratch "plain" Venue.Here []

              for number in 1..2 do
                  runPanel (quietly 2) scratch "out" (Venue.Shard { Number = number; Of = 2 }) []

              startime scratch.Root [ "merge"; "out" ] |> succeeded |> ignore
              Expect.equal (resultFiles (scratch.Path "out")) (resultFiles (scratch.Path "plain")) "the results"
              Expect.stringContains (succeeded (verify scratch [])) "simulation.csv: identical" "the verdict"
          }

          test "tables agree within the tolerance and no further, whatever columns are added" {
              use scratch = new Scratch()
              let old = scratch.Write("old.csv", "model,value\na,2\nb,\n")

              let gap text =
                  (Comparison.ofTables old (scratch.Write("new.csv", text))).Size

              Expect.equal (gap "model,more,value\na,x,2.0\nb,y,\n") 0.0 "a further column"
              Expect.isLessThan (gap "model,value\na,2.0000001\nb,\n") Comparison.tolerance "rounding"

              for text in
                  [ "model,value\na,2.0001\nb,\n"; "model,value\na,2\nb,0\n"; "model,value\na,2\n"; "model\na\nb\n" ] do
                  Expect.isGreaterThan (gap text) Comparison.tolerance text
          } ]
