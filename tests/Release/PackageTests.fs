module StarTime.Tests.PackageTests

open System.IO
open System.IO.Compression
open System.Reflection.Metadata
open System.Reflection.PortableExecutable
open System.Text.Json
open Expecto

let private tool folder arguments =
    execute (Path.Combine(installed.Value.Tool, "startime")) folder [] arguments |> succeeded

/// The archive for this machine, built from the clone and unpacked.
let private standalone =
    lazy
        (let clone = installed.Value.Clone
         let runtime = System.Runtime.InteropServices.RuntimeInformation.RuntimeIdentifier
         dotnet clone [ "STARTIME_RUNTIMES", runtime ] [ "fsi"; "build.fsx"; "archives" ] |> ignore
         let archive = Directory.GetFiles(Path.Combine(clone, "artifacts/archives")) |> Array.exactlyOne
         let above = Path.GetDirectoryName clone
         execute "tar" above [] [ "-xf"; archive ] |> succeeded |> ignore
         Path.Combine(above, "startime"))

/// What is bundled is read from the list that the runtime loads by, not from what the notices were made from.
let private expectNotices (folder: string) =
    let read (name: string) = File.ReadAllText(Path.Combine(folder, name))
    let sections = (read "THIRD-PARTY-NOTICES.txt").Split("\nPackage: ")
    use dependencies = JsonDocument.Parse(read "startime.deps.json")

    let bundled =
        [ for library in dependencies.RootElement.GetProperty("libraries").EnumerateObject() do
              if not (library.Name.StartsWith("startime", System.StringComparison.OrdinalIgnoreCase)) then
                  library.Name.Replace("runtimepack.", "").Replace('/', ' ') ]

    Expect.equal (read "LICENSE") (File.ReadAllText(inRepository "LICENSE")) "our licence"
    Expect.exists bundled _.StartsWith("Deedle ") "the bundled packages"
    Expect.stringContains (Array.last sections) "Federal Reserve Bank of New York" "the example data"

    for package in bundled do
        let grants = [ "hereby granted"; "Redistribution and use"; "Grant of Copyright License" ]

        Expect.exists
            sections
            (fun section -> section.StartsWith(package + "\n") && grants |> List.exists section.Contains)
            $"{package} has a notice with the terms of its licence"

/// Each type that an assembly takes from another, and each that it only forwards, with the other's name.
let private borrowedTypes (path: string) =
    use file = new PEReader(File.OpenRead path)
    let reader = file.GetMetadataReader()

    let from (space: StringHandle, name: StringHandle, scope: EntityHandle) =
        [ if scope.Kind = HandleKind.AssemblyReference then
              reader.GetString space + "." + reader.GetString name,
              reader.GetString(reader.GetAssemblyReference(AssemblyReferenceHandle.op_Explicit scope).Name) ]

    {| Used =
        [ for used in Seq.map reader.GetTypeReference reader.TypeReferences do
              yield! from (used.Namespace, used.Name, used.ResolutionScope) ]
       Forwarded =
        Map
            [ for passed in Seq.map reader.GetExportedType reader.ExportedTypes do
                  yield! from (passed.Namespace, passed.Name, passed.Implementation) ] |}

/// The assemblies that the command leads to, type by type.
let private reachedFrom (folder: string) =
    let reached = System.Collections.Generic.Dictionary()

    let rec visit (assembly: string) =
        let path = Path.Combine(folder, assembly + ".dll")

        if not (reached.ContainsKey assembly) then
            reached[assembly] <- if File.Exists path then Some(borrowedTypes path) else None
            reached[assembly] |> Option.iter (fun types -> List.iter follow types.Used)

    and follow (name: string, assembly: string) =
        visit assembly

        for next in reached[assembly] |> Option.bind (fun types -> types.Forwarded.TryFind name) |> Option.toList do
            follow (name, next)

    visit "startime"
    List.ofSeq reached.Keys

[<Tests>]
let tests =
    testSequenced
    <| testList
        "release.packages"
        [ test "each has a README and the licence, and the libraries their XML docs" {
              for name, docs in [ "StarTime.Core", true; "StarTime.Pipeline", true; "StarTime.Cli", false ] do
                  use package =
                      ZipFile.OpenRead(
                          Directory.GetFiles(installed.Value.Feed, name + ".?.*.nupkg") |> Array.exactlyOne
                      )

                  let entries = [ for entry in package.Entries -> entry.FullName ]
                  use specification = new StreamReader(package.GetEntry(name + ".nuspec").Open())
                  Expect.contains entries "README.md" name
                  Expect.stringContains (specification.ReadToEnd()) ">MIT</license>" name
                  Expect.equal (List.contains $"lib/net10.0/{name}.xml" entries) docs name
          }

          test "each carries our licence, and the notices of what it bundles" {
              use scratch = new Scratch()

              for package in Directory.GetFiles(installed.Value.Feed, "*.nupkg") do
                  let folder = scratch.Path(Path.GetFileName package)
                  ZipFile.ExtractToDirectory(package, folder)
                  Expect.isTrue (File.Exists(Path.Combine(folder, "LICENSE"))) $"the licence in {package}"

              let bundles = Directory.GetFiles(scratch.Root, "Deedle.dll", SearchOption.AllDirectories)
              Expect.hasLength bundles 2 "the precompiled tool and the portable one"
              bundles |> Array.iter (Path.GetDirectoryName >> expectNotices)
          }

          test "the archive carries them too, with the runtime's" {
              expectNotices standalone.Value
              let notices = File.ReadAllText(Path.Combine(standalone.Value, "THIRD-PARTY-NOTICES.txt"))
              Expect.stringContains notices "Package: Microsoft.NETCore.App.Runtime." "the runtime"
          }

          test "the archive lacks no part of the runtime that its code refers to" {
              let reached = reachedFrom standalone.Value

              let isAbsent (name: string) =
                  not (File.Exists(Path.Combine(standalone.Value, name + ".dll")))

              Expect.contains reached "System.Net.Http" "the search leads into the runtime"
              Expect.isEmpty (List.filter isAbsent reached) $"left out: %A{List.filter isAbsent reached}"
          }

          test "the archive runs a study where there is no dotnet, and a script where there is" {
              use scratch = new Scratch()
              let program = Path.Combine(standalone.Value, "startime")
              let bare = execute program scratch.Root [ "PATH", ""; "DOTNET_ROOT", scratch.Root ]
              bare [ "init" ] |> succeeded |> ignore

              Expect.equal
                  (bare [ "nowcast"; "study.toml" ] |> succeeded)
                  (tool scratch.Root [ "nowcast"; "study.toml" ])
                  "the nowcast"

              let script = [ "run"; inRepository "pipelines/own-model.fsx"; "--out"; "out" ]
              Expect.stringContains (bare script).Errors "scripts need the .NET SDK" "the advice"
              execute program scratch.Root [] script |> succeeded |> ignore
          }

          test "outside the checkout, the tool writes a study and runs it" {
              use scratch = new Scratch()
              tool scratch.Root [ "init" ] |> ignore
              tool scratch.Root [ "run"; "study.toml" ] |> ignore

              Expect.isNonEmpty
                  (Directory.GetFiles(scratch.Root, "report.html", SearchOption.AllDirectories))
                  "a report"
          }

          test "outside the checkout, the tool runs a copied script" {
              use scratch = new Scratch()
              File.Copy(inRepository "pipelines/own-model.fsx", scratch.Path "mine.fsx")
              tool scratch.Root [ "run"; "mine.fsx"; "--out"; "out" ] |> ignore
              Expect.stringContains (File.ReadAllText(scratch.Path "out/accuracy.csv")) "weekly-mean" "its own model"
          }

          test "a C# program needs only the core" {
              let program =
                  """using StarTime.Core;
var random = new Random(1);
double[][] x = [.. Enumerable.Range(0, 400).Select(_ => Enumerable.Range(0, 6).Select(_ => random.NextDouble() - 0.5).ToArray())];
double[] y = [.. x.Select(row => row[0] + row[1] + row[2] + 0.1 * (random.NextDouble() - 0.5))];
Console.Write(string.Join(" ", Estimators.StarTime(x, y, [LagTree.Uniform(6, 3)]).Labels));"""

              Expect.equal (runCSharp program) "1 1 1 0 0 0" "groups"
          } ]
