module StarTime.Tests.ManualTests

open System.IO
open Expecto
open StarTime

let private manual = lazy (File.ReadAllText(inRepository "docs/study.md"))

[<Tests>]
let tests =
    testList
        "the study reference"
        [ test "documents every key and kind" {
              let isShown (key: string) =
                  [ $"`{key}`"; $"`[{key}]`"; $"`[[{key}]]`" ] |> List.exists manual.Value.Contains

              let keys =
                  (StudyFile.keys () |> List.collect snd |> List.collect _.Spellings) @ (Kinds.all |> List.map _.Name)

              Expect.isEmpty (List.filter (isShown >> not) keys) "the undocumented keys"
          }

          test "has examples that read" {
              let examples =
                  manual.Value.Split("```toml")[1..] |> Array.map (fun text -> readStudy (text.Split("```")[0]))

              Expect.sequenceEqual
                  (examples |> Seq.map _.Simulation.IsSome)
                  [ false; true ]
                  "a backtest and a simulation"
          } ]
