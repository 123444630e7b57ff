/// What is in `surface/` has been released, and must keep working. To record an addition, copy the file that a failure
/// names over the snapshot.
module StarTime.Tests.SurfaceTests

open System
open System.IO
open System.Text.RegularExpressions
open Expecto
open PublicApiGenerator
open StarTime

let private expectSnapshot (name: string) (actual: string) =
    let text, found = actual.ReplaceLineEndings("\n").TrimEnd() + "\n", Path.Combine(AppContext.BaseDirectory, name)
    File.WriteAllText(found, text)
    let snapshot = inRepository ("tests/Release/surface/" + name)
    Expect.sequenceEqual (text.Split '\n') ((File.ReadAllText snapshot).Split '\n') $"the surface is now as in {found}"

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

    [ for file in Directory.GetFiles(scratch.Path "out", "*.csv") |> Array.sort ->
          Path.GetFileName file + ": " + Seq.head (File.ReadLines file) ]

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

          testCase "of the result files" (fun () -> expectSnapshot "columns.txt" (String.concat "\n" (headers ()))) ]
