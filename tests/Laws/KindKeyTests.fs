/// The TOML round trip over every key of every registered kind.
module StarTime.Tests.KindKeyTests

open System.Text.RegularExpressions
open Expecto
open StarTime

/// Values of every type, spelled as the writer spells them. A key that takes none of them needs one added.
let private literals =
    [ "true"
      "false"
      "0.0"
      "0.25"
      "2.5"
      "2"
      "7"
      "2020-02-29"
      "[2, 3]"
      "[0.25, 0.5]"
      "[1.0, 2.0, 3.0]" ]
    @ [ "\"other\""; "[\"ols\"]"; "[\"ols\", \"ridge\"]" ]

let private read (text: string) =
    use scratch = new Scratch()
    Problem.catch (fun () -> StudyFile.read [] (scratch.Write("study.toml", text)))

/// The model under test comes first, and the other kinds follow for it to name.
let private studyWith (kind: string) (keys: (string * string) list) =
    "[[source]]\npath = \"data.csv\"\n[target]\nseries = \"y\"\n[backtest]\nwindow = 30\n"
    + EveryKind.table kind (keys @ [ "name", "\"tested\"" ])
    + EveryKind.tables
    |> read

/// The words that a key takes, from its refusal of another.
let private choices (kind: string) (key: string) =
    match studyWith kind [ key, "\"?\"" ] with
    | Error problem ->
        [ for word in Regex.Match(problem.Cause, @"one of (?:([\w-]+), )+not").Groups[1].Captures -> $"\"{word}\"" ]
    | Ok _ -> []

let private expectRoundTrips (kind: string) (key: string) (switches: string list) =
    let accepted (beside: (string * string) list) =
        [ for usual in Result.toList (studyWith kind beside) do
              for value in literals @ choices kind key do
                  for study in Result.toList (studyWith kind ((key, value) :: beside)) do
                      if study.Models <> usual.Models then
                          value, study ]

    // Some keys are valid only with another switched on.
    let changed =
        [] :: [ for switch in switches -> [ switch, "true" ] ]
        |> Seq.map accepted
        |> Seq.tryFind (List.isEmpty >> not)
        |> Option.defaultWith (fun () -> failtest "no value moves it from its default")

    let isWrittenAsGiven (value: string, study: Study) =
        let text = StudyFile.write study |> Result.defaultWith failwith
        let copy = read text |> Result.defaultWith (string >> failwith)
        Expect.equal copy.Models study.Models $"the models with {value}"
        Expect.equal (StudyFile.write copy) (Ok text) $"the text with {value}"
        (text.Split("[[model]]")[1]).Contains $"\n{key} = {value}\n"

    Expect.contains (List.map isWrittenAsGiven changed) true "some value is written as it was given"

[<Tests>]
let tests =
    testList
        "a written model reads back the same"
        [ for kind in Kinds.all do
              let keys = kind.Table.Value.Keys |> List.filter (fun key -> key.Name <> "kind")
              let switches = keys |> List.filter (fun key -> key.Default :? bool) |> List.map _.Name

              for key in keys ->
                  test $"{kind.Name}: {key.Name}" { expectRoundTrips kind.Name key.Spellings.Head switches } ]
