// Every task of the project. List them with: dotnet fsi build.fsx --list-targets
#r "nuget: Bullseye, 6.1.0"
#r "System.Formats.Tar"

open System
open System.Diagnostics
open System.Formats.Tar
open System.IO
open System.IO.Compression
open System.Runtime.InteropServices
open Bullseye

let run (program: string) (arguments: string list) : unit =
    use running = Process.Start(ProcessStartInfo(program, arguments, WorkingDirectory = __SOURCE_DIRECTORY__))
    running.WaitForExit()

    if running.ExitCode <> 0 then
        failwith $"""{program} {String.Join(' ', arguments)} ended with status {running.ExitCode}"""

let dotnet (command: string) : unit = run "dotnet" (List.ofArray (command.Split ' '))

let targets = Targets()

let target (name: string) (needs: string list) (description: string) (action: unit -> unit) : unit =
    targets.Add(name, description, needs, Action action)

let tests (options: string) () : unit =
    dotnet ("tests/bin/Release/net10.0/StarTime.Tests.dll" + options)

let inRepository (path: string) : string = Path.Combine(__SOURCE_DIRECTORY__, path)

let sources: string list = [ "src"; "tests"; "bench"; "pipelines"; "data"; "clients" ]

let fsharp: string = String.Join(' ', sources) + " build.fsx"

target "build" [] "Compile everything, with warnings as errors." (fun () ->
    dotnet "build StarTime.sln -c Release --nologo")

target "test" [ "build" ] "Run the tests. STARTIME_REFERENCE adds those on the paper's data." (tests "")

target
    "test-release"
    [ "build" ]
    "Install the packages from a clone, and run the samples in the docs."
    (tests " --release")

target "tools" [] "Restore the formatter and the linter." (fun () -> dotnet "tool restore")

target "format" [ "tools" ] "Format the sources." (fun () ->
    dotnet $"fantomas {fsharp}"
    dotnet "format src/Core.CSharp")

target "lint" [ "tools"; "build" ] "Check the format, and run the linters." (fun () ->
    dotnet $"fantomas --check {fsharp}"
    dotnet "format src/Core.CSharp --verify-no-changes"
    dotnet "fsharplint lint StarTime.sln"

    for folder in sources do
        for script in Directory.GetFiles(inRepository folder, "*.fsx", SearchOption.AllDirectories) do
            run "dotnet" [ "fsharplint"; "lint"; script ])

target "publish" [] "Put a precompiled startime in artifacts/startime." (fun () ->
    dotnet "publish src/Cli.FSharp -c Release -o artifacts/startime --nologo")

/// The name that NuGet has for this machine. A distribution's own SDK would give its own, such as ubuntu.24.04-x64.
let thisRuntime: string =
    let system =
        if OperatingSystem.IsWindows() then "win"
        elif OperatingSystem.IsMacOS() then "osx"
        else "linux"

    system + "-" + (string RuntimeInformation.OSArchitecture).ToLowerInvariant()

let runtimesOr (usual: string list) : string list =
    match Environment.GetEnvironmentVariable "STARTIME_RUNTIMES" with
    | named when String.IsNullOrWhiteSpace named -> usual
    | named -> List.ofArray (named.Split([| ' '; ','; ';' |], StringSplitOptions.RemoveEmptyEntries))

let standalone (runtime: string) : unit =
    let folder = $"artifacts/standalone/{runtime}"

    if Directory.Exists(inRepository folder) then
        Directory.Delete(inRepository folder, true)

    dotnet $"publish src/Cli.FSharp -c Release -r {runtime} -p:Standalone=true -o {folder} --nologo"

target
    "standalone"
    []
    "Put a startime that needs no .NET in artifacts/standalone, for this machine or for STARTIME_RUNTIMES."
    (fun () -> runtimesOr [ thisRuntime ] |> List.iter standalone)

/// An archive holds one folder. Zip is what Windows opens, and tar keeps the right to execute.
let archive (runtime: string) : unit =
    let folder = inRepository $"artifacts/standalone/{runtime}"

    let name =
        Path.Combine(Directory.CreateDirectory(inRepository "artifacts/archives").FullName, "startime-" + runtime)

    let files = [ for file in Array.sort (Directory.GetFiles folder) -> file, "startime/" + Path.GetFileName file ]

    if runtime.StartsWith("win", StringComparison.Ordinal) then
        use zip = new ZipArchive(File.Create(name + ".zip"), ZipArchiveMode.Create)
        files |> List.iter (zip.CreateEntryFromFile >> ignore)
    else
        use tar = new TarWriter(new GZipStream(File.Create(name + ".tar.gz"), CompressionLevel.Optimal))

        for file, entry in files do
            use content = File.OpenRead file
            let mode = enum<UnixFileMode>(if entry = "startime/startime" then 0o755 else 0o644)
            tar.WriteEntry(UstarTarEntry(TarEntryType.RegularFile, entry, DataStream = content, Mode = mode))

target "archives" [] "Put an archive for each platform, or for STARTIME_RUNTIMES, in artifacts/archives." (fun () ->
    for runtime in runtimesOr [ "linux-x64"; "linux-arm64"; "win-x64"; "osx-arm64" ] do
        standalone runtime
        archive runtime)

target "clients" [ "standalone" ] "Put the Python and R packages in artifacts/clients." (fun () ->
    dotnet $"""fsi clients/package.fsx {thisRuntime} {String.Join(' ', runtimesOr [ thisRuntime ])}""")

target "pack" [] "Put the three packages in artifacts/packages." (fun () ->
    dotnet "pack StarTime.sln -o artifacts/packages --nologo")

target "bench" [ "build"; "publish" ] "Time StarTime beside whichever R peers are installed." (fun () ->
    dotnet "run --project bench -c Release --no-build -- artifacts/startime/startime")

target "default" [ "test" ] "The same as test." ignore

targets.RunAndExitAsync(fsi.CommandLineArgs[1..], (fun _ -> true)).Wait()
