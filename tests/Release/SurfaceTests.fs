/// What is in `surface/` has been released, and must keep working. To record an addition, copy the file that a failure
/// names over the snapshot.
module StarTime.Tests.SurfaceTests

open System
open System.IO
open System.Text.Json
open System.Text.RegularExpressions
open Expecto
open PublicApiGenerator
open StarTime

/// The lines that one text has more often than another.
let private beyond (mark: string) (others: string[]) (lines: string[]) =
    let left = ResizeArray others

    [ for line in lines do
          if not (left.Remove line) then
              mark + line ]

let private expectSnapshot (name: string) (actual: string) =
    let text, found = actual.ReplaceLineEndings("\n").TrimEnd() + "\n", Path.Combine(AppContext.BaseDirectory, name)
    File.WriteAllText(found, text)
    let recorded, now = (File.ReadAllText(inRepository ("tests/Release/surface/" + name))).Split '\n', text.Split '\n'

    if recorded <> now then
        let lines = beyond "- " now recorded @ beyond "+ " recorded now
        let shown = if lines.IsEmpty then "the same lines in another order" else String.concat "\n" lines
        failtestf "the surface is now as in %s:\n%s" found shown

/// Without the equality, comparison and case tests that F# generates for each record and union.
let private api (assembly: Reflection.Assembly) =
    let unreadable = [| typeof<CompilationMappingAttribute>.FullName |]
    let options = ApiGeneratorOptions(IncludeAssemblyAttributes = false, ExcludeAttributes = unreadable)

    assembly.GeneratePublicApi(options).Split '\n'
    |> Array.filter (fun line ->
        not (
            Regex.IsMatch(
                line,
                @"^\s*(\[|[{}]\s*$)| (Equals|GetHashCode|CompareTo)\(| bool Is\w+ | Tags?\b|const int "
            )
        ))
    |> Array.map (fun line ->
        Regex.Replace(
            line,
            @"Microsoft\.FSharp\.\w+\.|System\.(Collections\.Generic\.)?| : System\.(Coll|IComp|IEq).*",
            ""
        ))
    |> String.concat "\n"

let private flags (command: string) =
    Regex.Matches(startime repository [ command; "--help" ] |> succeeded, @"^    (--[a-z-]+)", RegexOptions.Multiline)
    |> Seq.map _.Groups[1].Value
    |> Seq.sort
    |> String.concat " "

let private headers () =
    use scratch = new Scratch()
    let settings = [ "--set"; "evaluation.mcs=true"; "--set"; "target.report_as=level"; "--set"; "backtest.as_of=0" ]

    startime repository ([ "run"; "pipelines/gdp-nowcast.toml"; "--out"; scratch.Path "out" ] @ settings)
    |> succeeded
    |> ignore

    scratch.Write("sim.toml", "simulation = { design = 'ar-1', n = 50, replications = 2 }\nmodel.kind = 'ols'")
    |> ignore

    startime scratch.Root [ "run"; "sim.toml"; "--out"; "sim" ] |> succeeded |> ignore

    [ for folder in [ "out"; "sim" ] do
          for file in Directory.GetFiles(scratch.Path folder, "*.csv") |> Array.sort ->
              Path.GetFileName file + ": " + Seq.head (File.ReadLines file) ]

/// The path and type of each field. Names of series and models, where they are keys, are written `*`.
let rec private fields (path: string) (element: JsonElement) : string list =
    let isKeyedByName = [ "last_observation"; "contributions"; "releases"; "members" ] |> List.exists path.EndsWith

    match element.ValueKind with
    | JsonValueKind.Object ->
        [ for field in element.EnumerateObject() do
              yield! fields (path + "." + (if isKeyedByName then "*" else field.Name)) field.Value ]
    | JsonValueKind.Array -> List.collect (fields (path + "[]")) (List.ofArray (Studies.items element))
    | JsonValueKind.True
    | JsonValueKind.False -> [ path + ": boolean" ]
    | kind -> [ path + ": " + (string kind).ToLowerInvariant() ]

/// With a model of each shape of output: tuned, averaged, untuned, a combination, and one that is skipped.
let private jsonFields (command: string) (options: string list) =
    use scratch = new Scratch()

    let study =
        $"""horizon = 0
source.path = '{inRepository "data/us-2016-07-29.csv"}'
target = {{ series = "GDPC1", transform = "dlog", lags = 1, delay = 28, report_as = "annualized" }}
predictor = {{ series = "PAYEMS", transform = "dlog", lags = 6, delay = 7 }}
model = [{{ kind = "startime", grid_size = 3 }}, {{ kind = "ar" }}, {{ name = "long", kind = "ar", order = 100 }},
  {{ name = "mean", kind = "startime", average = true }}, {{ kind = "combination", members = ["startime", "ar"] }}]"""

    startime scratch.Root (command :: scratch.Write("study.toml", study) :: "--json" :: options)
    |> succeeded
    |> Studies.json
    |> fields command
    |> List.distinct
    |> List.sort

[<Tests>]
let tests =
    testList
        "the public surface"
        [ testCase "of the core" (fun () -> expectSnapshot "core.txt" (api typeof<Core.Fit>.Assembly))
          testCase "of the pipeline" (fun () -> expectSnapshot "pipeline.txt" (api typeof<Study>.Assembly))

          testCase "of the commands" (fun () ->
              [ for found in
                    Regex.Matches(
                        startime repository [ "--help" ] |> succeeded,
                        @"^  ([a-z]+) ",
                        RegexOptions.Multiline
                    ) -> found.Groups[1].Value + ": " + flags found.Groups[1].Value ]
              |> String.concat "\n"
              |> expectSnapshot "commands.txt")

          testCase "of study files" (fun () ->
              [ for table, keys in StudyFile.keys () ->
                    table
                    + ": "
                    + String.concat
                        " "
                        (List.sort (List.distinct (List.collect (fun (key: AnyKey) -> key.Spellings) keys))) ]
              |> String.concat "\n"
              |> expectSnapshot "study-keys.txt")

          testCase "of JSON" (fun () ->
              jsonFields "fit" [ "--grid" ]
              @ jsonFields "nowcast" [ "--as-of"; "2016-06-29"; "--since"; "2016-05-29" ]
              |> String.concat "\n"
              |> expectSnapshot "json.txt")

          testCase "of the result files" (fun () -> expectSnapshot "columns.txt" (String.concat "\n" (headers ()))) ]
