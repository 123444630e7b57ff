/// Runs the fenced blocks of the README and the docs, page by page, with what is installed from a clone.
/// docs/architecture.md says how a page marks its files, its output and the blocks that cannot run.
module StarTime.Tests.SampleTests

open System
open System.Globalization
open System.IO
open System.Text.RegularExpressions
open Expecto

let private pages =
    [ "README.md"
      for page in Directory.GetFiles(inRepository "docs", "*.md") |> Array.sort do
          "docs/" + Path.GetFileName page ]

/// A reader follows these in one language, in an empty folder, with no .NET.
let private tutorials = [ "docs/tutorial-gdp.md"; "docs/tutorial-volatility.md"; "docs/own-data.md" ]

type private Part =
    | Heading of string
    | Block of note: string * language: string * code: string

let private parts (page: string) =
    [ for found in
          Regex.Matches(
              File.ReadAllText(inRepository page),
              @"(?:<!-- ([^\n]*) -->\n)?^```(\w*)\n(.*?)^```|^#+ ([^\n]*)",
              RegexOptions.Multiline ||| RegexOptions.Singleline
          ) ->
          if found.Groups[4].Success then
              Heading found.Groups[4].Value
          else
              Block(found.Groups[1].Value, found.Groups[2].Value, found.Groups[3].Value) ]

/// Runs a page's samples. `folderOf` gives the folder of each language, and `shellEnvironment` is that of the shell.
let private follow (page: string) (folderOf: string -> string) (shellEnvironment: (string * string) list) =
    let python, r = lazy (Interpreter.Python(folderOf "python")), lazy (Interpreter.R(folderOf "r"))

    let shell (commands: string) =
        execute "bash" (folderOf "sh") shellEnvironment [ "-euo"; "pipefail"; "-c"; commands ] |> succeeded

    let save (name: string) (text: string) =
        for language in [ "sh"; "python"; "r" ] do
            File.WriteAllText(Path.Combine(folderOf language, name), text)

    let step (printed: Map<string, string>) (part: Part) =
        match part with
        | Heading _ -> Map.empty
        | Block(note, _, _) when note.StartsWith "not run" -> printed
        | Block(note, _, code) when note.StartsWith "file: " ->
            save (note.Substring 6) code
            printed
        | Block(_, "sh", code) -> printed.Add("sh", shell code)
        | Block(_, "python", code) -> printed.Add("python", python.Value.Run code)
        | Block(_, "r", code) -> printed.Add("r", r.Value.Run code)
        | Block(_, "csharp", code) -> printed.Add("csharp", runCSharp code)
        | Block(_, "fsharp", code) ->
            save "sample.fsx" code
            printed.Add("fsharp", shell "rm -rf results/sample; dotnet fsi sample.fsx --out results/sample")
        | Block(_, "output", shown) ->
            Expect.isNonEmpty printed $"a sample above this output in {page}:\n{shown}"

            for KeyValue(language, output) in printed do
                for line in shown.Split '\n' do
                    Expect.stringContains output line $"the output of {language} that {page} shows"

            Map.empty
        | Block _ -> printed

    try
        List.fold step Map.empty (parts page) |> ignore
    finally
        for interpreter in [ python; r ] |> List.filter _.IsValueCreated do
            (interpreter.Value :> IDisposable).Dispose()

let private runInClone (page: string) =
    let folder = installed.Value.Clone
    execute "git" folder [] [ "clean"; "-fdq" ] |> succeeded |> ignore

    if Directory.Exists(Path.Combine(folder, "results")) then
        Directory.Delete(Path.Combine(folder, "results"), true)

    [ "PATH", installed.Value.Tool + string Path.PathSeparator + Environment.GetEnvironmentVariable "PATH" ]
    |> follow page (fun _ -> folder)

/// A series of the example data as FRED serves it, which dates a period of so many months by its first day.
let private asDownload (series: string) (months: int) =
    [ $"observation_date,{series}"
      for row in csvRows (File.ReadAllText(inRepository "data/us-2016-07-29.csv")) do
          if row[series] <> "" then
              let month = DateOnly.ParseExact(row["Date"], "M/d/yy", CultureInfo.InvariantCulture)
              month.AddMonths(1 - months).ToString "O" + "," + row[series] ]
    |> String.concat "\n"

let private runTutorial (page: string) =
    use scratch = new Scratch()

    for language in [ "sh"; "python"; "r" ] do
        Directory.CreateDirectory(scratch.Path language) |> ignore

        if page = "docs/own-data.md" then
            for series, months in [ "GDPC1", 3; "PAYEMS", 1; "INDPRO", 1 ] do
                scratch.Write($"{language}/fred/{series}.csv", asDownload series months) |> ignore

    follow page scratch.Path withoutDotnet.Value.Environment

    let tables (language: string) =
        let results = scratch.Path $"{language}/results"

        Map
            [ for path in Directory.GetFiles(results, "*.csv", SearchOption.AllDirectories) ->
                  Path.GetRelativePath(results, path), File.ReadAllText path ]

    Expect.isNonEmpty (tables "sh") "the command's tables"
    Expect.equal (tables "python") (tables "sh") "Python's tables"
    Expect.equal (tables "r") (tables "sh") "R's tables"

[<Tests>]
let samples =
    [ for page in pages ->
          testCase page (fun () -> if List.contains page tutorials then runTutorial page else runInClone page) ]
    |> testList "release.samples"
    |> testSequenced

/// Each link's file and the heading in it. Either may be empty.
let private links (page: string) =
    [ for found in Regex.Matches(File.ReadAllText(inRepository page), @"\]\((?!https?:)([^)#]*)#?([^)]*)\)") ->
          found.Groups[1].Value, found.Groups[2].Value ]

let private anchors (page: string) =
    [ for part in parts page do
          match part with
          | Heading text -> Regex.Replace(text.ToLowerInvariant(), @"[^\w\- ]", "").Replace(' ', '-')
          | Block _ -> () ]

[<Tests>]
let manual =
    test "every link in the manual leads to a file and a heading, and the README lists every page" {
        let broken =
            [ for page in pages do
                  for file, heading in links page do
                      let target = if file = "" then page else Path.Combine(Path.GetDirectoryName page, file)

                      if
                          not (
                              Path.Exists(inRepository target)
                              && (heading = "" || List.contains heading (anchors target))
                          )
                      then
                          $"{file}#{heading} in {page}" ]

        Expect.isEmpty broken $"broken links: %A{broken}"
        Expect.containsAll (List.map fst (links "README.md")) (pages.Tail @ tutorials) "pages"
    }
