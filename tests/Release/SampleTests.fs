/// Runs the fenced blocks of the README and the docs, page by page, in a clone with the tool installed.
/// A block is left out when a comment such as `<!-- not run: it needs a cluster -->` stands just above it, and one under
/// `<!-- file: study.toml -->` is saved for the commands that follow.
module StarTime.Tests.SampleTests

open System
open System.IO
open System.Text.RegularExpressions
open Expecto

let private pages =
    [ "README.md"
      for page in Directory.GetFiles(inRepository "docs", "*.md") |> Array.sort do
          "docs/" + Path.GetFileName page ]

let private blocks (page: string) =
    [ for found in
          Regex.Matches(
              File.ReadAllText(inRepository page),
              @"(?:<!-- ([^\n]*) -->\n)?^```(\w*)\n(.*?)^```",
              RegexOptions.Multiline ||| RegexOptions.Singleline
          ) -> found.Groups[1].Value, found.Groups[2].Value, found.Groups[3].Value ]

let private runPage (page: string) =
    let folder = installed.Value.Clone
    execute "git" folder [] [ "clean"; "-fdq" ] |> succeeded |> ignore

    if Directory.Exists(Path.Combine(folder, "results")) then
        Directory.Delete(Path.Combine(folder, "results"), true)

    let environment =
        [ "PATH", installed.Value.Tool + string Path.PathSeparator + Environment.GetEnvironmentVariable "PATH" ]

    let shell (commands: string) =
        execute "bash" folder environment [ "-euo"; "pipefail"; "-c"; commands ] |> succeeded

    let save (name: string) (text: string) = File.WriteAllText(Path.Combine(folder, name), text)

    let step (output: string) (note: string, language: string, code: string) =
        match note, language with
        | _ when note.StartsWith "not run" -> output
        | _ when note.StartsWith "file: " ->
            save (note.Substring 6) code
            output
        | _, "sh" -> shell code
        | _, "csharp" -> runCSharp code
        | _, "fsharp" ->
            save "sample.fsx" code
            shell "rm -rf results/sample; dotnet fsi sample.fsx --out results/sample"
        | _, "output" ->
            for line in code.Split '\n' do
                Expect.stringContains output line $"the output shown in {page}"

            output
        | _ -> output

    List.fold step "" (blocks page) |> ignore

let private links (page: string) =
    [ for found in Regex.Matches(File.ReadAllText(inRepository page), @"\]\((?!https?:)([^)#]+)") ->
          found.Groups[1].Value ]

[<Tests>]
let samples =
    testSequenced (testList "release.samples" [ for page in pages -> testCase page (fun () -> runPage page) ])

[<Tests>]
let manual =
    test "every link in the manual leads to a file, and the README lists every page" {
        for page in pages do
            for link in links page do
                Expect.isTrue
                    (Path.Exists(Path.Combine(Path.GetDirectoryName(inRepository page), link)))
                    $"{link} in {page}"

        Expect.containsAll (links "README.md") pages.Tail "pages"
    }
