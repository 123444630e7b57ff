/// These tests build and install the product, so they run only under `--release`.
[<AutoOpen>]
module StarTime.Tests.ReleaseSupport

open System.IO

let dotnet folder environment (command: string list) = execute "dotnet" folder environment command |> succeeded

/// A clone of the committed sources, packed into a local feed, and the tool installed from it. All share one.
let installed =
    lazy
        (let root = Directory.CreateTempSubdirectory("startime-release-").FullName
         System.AppDomain.CurrentDomain.ProcessExit.Add(fun _ -> Directory.Delete(root, true))
         let at (name: string) = Path.Combine(root, name)

         execute "git" root [] [ "clone"; "--quiet"; System.Uri(repository).AbsoluteUri; "clone" ]
         |> succeeded
         |> ignore

         dotnet (at "clone") [] [ "pack"; "StarTime.sln"; "-o"; at "feed" ] |> ignore

         // A package cache of its own keeps an earlier build of the same version from being used.
         let environment = [ "NUGET_PACKAGES", at "cache" ]

         dotnet root environment [ "tool"; "install"; "StarTime.Cli"; "--tool-path"; at "tool"; "--source"; at "feed" ]
         |> ignore

         {| Clone = at "clone"
            Feed = at "feed"
            Tool = at "tool"
            Environment = environment |})

/// The clone's standalone build, and its Python and R packages in a fresh environment and library. Their `Environment`
/// has no .NET: the path leads to every other program of the system.
let withoutDotnet =
    lazy
        (let clone = installed.Value.Clone

         let folder (name: string) =
             Directory.CreateDirectory(Path.Combine(clone, "..", name)).FullName

         let built (pattern: string) =
             Directory.GetFiles(Path.Combine(clone, "artifacts", "clients"), pattern) |> Array.exactlyOne

         dotnet clone [ "STARTIME_RUNTIMES", "" ] [ "fsi"; "build.fsx"; "clients" ] |> ignore
         let standalone = Directory.GetDirectories(Path.Combine(clone, "artifacts", "standalone")) |> Array.exactlyOne

         for program in Directory.GetFiles "/usr/bin" |> Array.filter (Path.GetFileName >> (<>) "dotnet") do
             File.CreateSymbolicLink(Path.Combine(folder "bin", Path.GetFileName program), program) |> ignore

         let environment = [ "PATH", folder "bin"; "DOTNET_ROOT", folder "empty"; "R_LIBS", folder "library" ]

         let run program arguments =
             execute program (folder "empty") environment arguments |> succeeded |> ignore

         let python = Path.Combine(folder "venv", "bin", "python")

         // The system's own pandas is used, so that nothing is downloaded.
         run "/usr/bin/python3" [ "-m"; "venv"; "--system-site-packages"; folder "venv" ]
         run python [ "-m"; "pip"; "install"; "--no-index"; built "startime-*.whl" ]
         run "R" [ "CMD"; "INSTALL"; "--library=" + folder "library"; built "startimer_*.tar.gz" ]

         {| Python = python
            Environment = environment @ [ "PATH", standalone + ":" + folder "bin" ] |})

/// A running interpreter that keeps its variables from one sample to the next. Its `loop` runs each file whose path it
/// reads, and then prints a line that holds only a form feed.
type Interpreter private (program: string, loop: string list, folder: string) =
    let sample = Path.GetTempFileName()

    let running =
        let info = System.Diagnostics.ProcessStartInfo(program, loop, WorkingDirectory = folder)
        info.RedirectStandardInput <- true
        info.RedirectStandardOutput <- true
        info.RedirectStandardError <- true

        for name, value in withoutDotnet.Value.Environment do
            info.Environment[name] <- value

        System.Diagnostics.Process.Start info

    let errors = running.StandardError.ReadToEndAsync()

    static member Python(folder: string) =
        let loop =
            """
import sys
scope = {"__name__": "__main__"}
for path in sys.stdin:
    with open(path.strip(), encoding="utf-8") as sample:
        exec(sample.read(), scope)
    print("\n\f", flush=True)
"""

        new Interpreter(withoutDotnet.Value.Python, [ "-c"; loop ], folder)

    static member R(folder: string) =
        let loop =
            """local({ paths <- file("stdin", "r"); while (length(path <- readLines(paths, 1))) { """
            + """source(path, print.eval = TRUE); writeLines(c("", intToUtf8(12))); flush(stdout()) } })"""

        new Interpreter("Rscript", [ "-e"; loop ], folder)

    /// What the sample prints.
    member _.Run(code: string) : string =
        File.WriteAllText(sample, code)
        running.StandardInput.WriteLine sample

        let rec read (lines: string list) =
            match running.StandardOutput.ReadLine() with
            | null -> Expecto.Tests.failtestf "this sample failed:\n%s\n%s" code errors.Result
            | "\f" -> String.concat "\n" (List.rev lines)
            | line -> read (line :: lines)

        read []

    interface System.IDisposable with
        member _.Dispose() =
            running.Kill true
            running.WaitForExit()
            running.Dispose()
            File.Delete sample

/// Builds and runs a C# program that refers to the packed core alone.
let runCSharp (source: string) =
    use scratch = new Scratch()
    scratch.Write("Program.cs", source) |> ignore

    scratch.Write(
        "sample.csproj",
        $"""<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <NuGetAudit>false</NuGetAudit>
    <RestoreAdditionalProjectSources>{installed.Value.Feed}</RestoreAdditionalProjectSources>
  </PropertyGroup>
  <ItemGroup><PackageReference Include="StarTime.Core" Version="{typeof<StarTime.Core.Fit>.Assembly.GetName().Version.ToString 3}" /></ItemGroup>
</Project>"""
    )
    |> ignore

    dotnet scratch.Root installed.Value.Environment [ "run" ]
