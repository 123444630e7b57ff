/// Under a cap of 100 MB, what cannot fit is refused with its cause.
module StarTime.Tests.MemoryTests

open System
open Expecto
open StarTime.Tests.Studies

let private refused (fragments: string list) (rows: int) (arguments: string list) =
    use scratch = new Scratch()
    let lines = noise 1 rows |> Array.mapi (fun row value -> $"{value:F6},{sin (float row):F6}")
    scratch.Write("data.csv", "y,x\n" + String.Join('\n', lines)) |> ignore

    scratch.Write("study.toml", "source = { path = 'data.csv' }\ntarget = { series = 'y', lags = 2 }")
    |> ignore

    let finished = execute startimePath scratch.Root [ "DOTNET_GCHeapHardLimit", "6400000" ] arguments
    Expect.equal finished.Status 2 finished.Errors

    for fragment in "of memory are free" :: fragments do
        Expect.stringContains finished.Errors fragment "the refusal"

[<Tests>]
let tests =
    testList
        "commands.memory"
        [ test "a file" { refused [ "data.csv"; "reading this needs" ] 2_500_000 [ "inspect"; "data.csv" ] }

          test "a window of lags" {
              refused [ "study.toml"; "a fit on 6000 lags" ] 13_000 [ "fit"; "study.toml"; "--set"; "target.lags=6000" ]
          }

          test "resamples" {
              [ "backtest.window=50"; "evaluation.mcs.resamples=1000000" ]
              |> List.collect (fun setting -> [ "--set"; setting ])
              |> List.append
                  [ "run"
                    "study.toml"
                    "--out"
                    "out"
                    "--set"
                    "model=["
                    + String.Join(',', [ for order in 1..16 -> $"{{kind='ar',name='a{order}',order={order}}}" ])
                    + "]" ]
              |> refused [ "a matrix of"; "resamples" ] 120
          } ]
