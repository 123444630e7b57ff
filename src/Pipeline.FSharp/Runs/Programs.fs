/// The other programs that a run starts.
module internal StarTime.Runs.Programs

open System
open System.Diagnostics
open System.IO
open StarTime

/// Set for a script whose standard error passes through `startime`: the terminal's width, or 0 if there is none.
let hostVariable: string = "STARTIME_HOST_COLUMNS"

/// The `dotnet` that this process runs on, which need not be on the path.
let dotnet () : string =
    let runtime = Runtime.InteropServices.RuntimeEnvironment.GetRuntimeDirectory()
    let name = if OperatingSystem.IsWindows() then "dotnet.exe" else "dotnet"
    let beside = Path.GetFullPath(Path.Combine(runtime, "..", "..", "..", name))
    if File.Exists beside then beside else name

/// The words that start this very build of `startime`, also from inside a script.
let startime () : string list =
    let program = Path.Combine(Versions.folder, "startime.dll")

    if Path.GetFileNameWithoutExtension Environment.ProcessPath = "startime" then
        [ Environment.ProcessPath ]
    elif File.Exists program then
        [ dotnet (); program ]
    else
        [ "startime" ]

/// Starts a program, or says what it is needed for.
let start (need: string) (info: ProcessStartInfo) : Process =
    try
        Process.Start info
    with :? ComponentModel.Win32Exception ->
        Problem.refuse $"{info.FileName} was not found; {need}"

/// What a program printed, or what it complained of. No shell comes between, so arguments stay text. It does not
/// see the variables that start with one of the `hidden` prefixes.
let capture (need: string) (hidden: string list) (program: string) (arguments: string list) : Result<string, string> =
    let info = ProcessStartInfo(program, arguments, RedirectStandardOutput = true, RedirectStandardError = true)
    // A job inherits this environment, but not the terminal.
    for name in List.ofSeq info.Environment.Keys do
        if
            hostVariable :: hidden
            |> List.exists (fun prefix -> name.StartsWith(prefix, StringComparison.Ordinal))
        then
            info.Environment.Remove name |> ignore

    use running = start need info
    let complaints = running.StandardError.ReadToEndAsync()
    let output = running.StandardOutput.ReadToEnd()
    running.WaitForExit()
    if running.ExitCode = 0 then Ok output else Error(complaints.Result.Trim())
