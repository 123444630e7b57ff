module StarTime.Tests.ManualTests

open System.IO
open System.Text.RegularExpressions
open Expecto
open StarTime

let private manual = lazy (File.ReadAllText(inRepository "docs/study.md"))

/// Some lines of a study, followed by whichever required tables they lack.
let private completed (lines: string) =
    let has (table: string) =
        Regex.IsMatch(lines, $@"^\[*{table}\b", RegexOptions.Multiline)

    [ lines
      if not (has "source" || has "simulation") then
          "[[source]]\npath = \"a.csv\""
      if not (has "target" || has "simulation") then
          "[target]\nseries = \"y\""
      if not (has "predictor" || has "simulation") then
          "[[predictor]]\nseries = \"x\"" ]
    |> String.concat "\n"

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

          for page in Directory.GetFiles(inRepository "docs", "*.md") do
              for index, text in Array.indexed (File.ReadAllText(page).Split("```toml")[1..]) do
                  test $"accepts example {index + 1} of {Path.GetFileName page}" {
                      let study = readStudy (completed (text.Split("```")[0]))
                      Expect.equal study.Simulation.IsSome study.Target.IsNone "a target or a simulation"
                  } ]
