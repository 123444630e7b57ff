/// Helpers for every test folder.
[<AutoOpen>]
module StarTime.Tests.Harness

open System
open System.Diagnostics
open System.IO
open Expecto

let repository =
    let rec up (folder: DirectoryInfo) =
        if File.Exists(Path.Combine(folder.FullName, "StarTime.sln")) then
            folder.FullName
        else
            up folder.Parent

    up (DirectoryInfo AppContext.BaseDirectory)

let inRepository (path: string) = Path.Combine(repository, path)

/// A test on the reference material, which is not ours to ship. Its argument resolves a path inside that folder.
let referenceTest name (body: (string -> string) -> unit) =
    testCase name (fun () ->
        match Environment.GetEnvironmentVariable "STARTIME_REFERENCE" with
        | null
        | "" -> skiptest "STARTIME_REFERENCE is not set"
        | folder -> body (fun path -> Path.GetFullPath(Path.Combine(folder, path))))

/// A seeded property, so that a failure always repeats.
let law name (runs: int) property =
    testPropertyWithConfig
        { FsCheckConfig.defaultConfig with
            maxTest = runs
            replay = Some(20260701UL, 1234567UL, None) }
        name
        property

/// A folder that is deleted when the test ends.
type Scratch() =
    let root = Directory.CreateTempSubdirectory("startime-").FullName
    member _.Root = root
    member _.Path(name: string) = Path.Combine(root, name)

    member this.Write(name: string, text: string) =
        let path = this.Path name
        Directory.CreateDirectory(Path.GetDirectoryName path) |> ignore
        File.WriteAllText(path, text)
        path

    interface IDisposable with
        member _.Dispose() = Directory.Delete(root, true)

/// A scratch folder with a copy of all that another holds.
let copyOf (folder: string) =
    let scratch = new Scratch()

    for path in Directory.GetFiles(folder, "*", SearchOption.AllDirectories) do
        let copy = scratch.Path(Path.GetRelativePath(folder, path))
        Directory.CreateDirectory(Path.GetDirectoryName copy) |> ignore
        File.Copy(path, copy)

    scratch

type Finished = { Status: int; Out: string; Errors: string }

let start (program: string) (folder: string) (environment: (string * string) list) (arguments: string list) =
    let info = ProcessStartInfo(program, arguments, WorkingDirectory = folder)
    info.RedirectStandardOutput <- true
    info.RedirectStandardError <- true

    for name, value in environment do
        info.Environment[name] <- value

    Process.Start info

let execute program folder environment arguments =
    use running = start program folder environment arguments
    let errors = running.StandardError.ReadToEndAsync()
    let out = running.StandardOutput.ReadToEnd()
    running.WaitForExit()

    { Status = running.ExitCode
      Out = out.ReplaceLineEndings "\n"
      Errors = errors.Result }

/// STARTIME_COMMAND puts another build under test, such as one for another processor.
let startimePath =
    match Environment.GetEnvironmentVariable "STARTIME_COMMAND" with
    | null ->
        Path.Combine(AppContext.BaseDirectory, (if OperatingSystem.IsWindows() then "startime.exe" else "startime"))
    | command -> command

/// Runs the built command in a folder.
let startime folder arguments = execute startimePath folder [] arguments

/// The standard output of a command that must succeed.
let succeeded (finished: Finished) =
    Expect.equal finished.Status 0 $"exit status; it said: {finished.Errors}{finished.Out}"
    finished.Out

let expectClose (tolerance: float) (actual: float) (expected: float) (what: string) =
    if not (abs (actual - expected) <= tolerance) then
        failtestf "%s: %.17g differs from %.17g by more than %g" what actual expected tolerance

let expectAllClose tolerance (actual: float seq) (expected: float seq) what =
    Expect.equal (Seq.length actual) (Seq.length expected) $"{what}: length"
    Seq.iteri2 (fun index a e -> expectClose tolerance a e $"{what}[{index}]") actual expected

/// Asserts that the work is refused with a message that holds every given fragment.
let expectRefusal (fragments: string list) (work: unit -> 'T) =
    match StarTime.Problem.catch work with
    | Ok _ -> failtestf "expected a refusal that mentions %A" fragments
    | Error problem ->
        for fragment in fragments do
            Expect.stringContains (string problem) fragment "the refusal"

/// The rows of CSV text that has no quoted commas, each by column name.
let csvRows (text: string) =
    let lines = text.Split('\n', StringSplitOptions.RemoveEmptyEntries ||| StringSplitOptions.TrimEntries)
    let fields (line: string) = line.Split ',' |> Array.map _.Trim('"')
    let header = fields lines[0]
    lines[1..] |> Array.map (fun line -> Array.zip header (fields line) |> readOnlyDict)
