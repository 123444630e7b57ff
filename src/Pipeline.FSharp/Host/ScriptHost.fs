/// Runs an `.fsx` script under F# Interactive, with this build of the library wherever the script lies.
module internal StarTime.ScriptHost

open System
open System.Diagnostics
open System.IO
open System.Text
open System.Text.RegularExpressions
open StarTime.Runs

/// Passes a script's standard error on, with compiler errors and exceptions worded like every other fault.
type private Relay(script: string) =
    let diagnostic = Regex @"^(.+)\((\d+),\d+\): (error|warning) FS\d+: (.*)"
    let thrown = Regex @"^((?:\w+\.)+\w*Exception): (.*)"
    let frame = Regex @" in (.+\.fsx):line (\d+)"
    let mutable cause, place = None, None

    /// Whether the user can mend what stopped the script.
    member val IsMendable: bool = false with get, set

    /// Takes a line with its ending, which is a carriage return for a progress line.
    member this.Take(line: string) : unit =
        let text = line.TrimEnd()
        let compiled, raised = diagnostic.Match text, thrown.Match text
        let part (found: Match) (index: int) = found.Groups[index].Value

        if compiled.Success then
            this.IsMendable <- this.IsMendable || part compiled 3 = "error"
            Terminal.complain $"{part compiled 3}: {part compiled 1}, line {part compiled 2}: {part compiled 4}\n"
        elif raised.Success && cause.IsNone then
            this.IsMendable <- part raised 1 = typeof<InputException>.FullName
            cause <- Some(part raised 2)
        elif cause.IsSome then
            let called = frame.Match text

            place <-
                place
                |> Option.orElse (if called.Success then Some $"{part called 1}, line {part called 2}" else None)
        elif line <> "\n" && text <> "Stopped due to error" then
            Terminal.complain line

    member _.Finish() : unit =
        for message in Option.toList cause do
            let where = if message.Contains ".fsx, line " then "" else defaultArg place script + ": "
            Terminal.complain $"error: {where}{message}\n"

/// After Ctrl-C, which reaches both processes, only one of them speaks.
let private relayAll (cancel: Threading.CancellationToken) (relay: Relay) (errors: TextReader) : unit =
    let line = StringBuilder()

    for code in Seq.initInfinite (fun _ -> errors.Read()) |> Seq.takeWhile (fun code -> code >= 0) do
        line.Append(char code) |> ignore

        if code = int '\r' || (code = int '\n' && not cancel.IsCancellationRequested) then
            relay.Take(line.ToString())
            line.Clear() |> ignore

    cancel.ThrowIfCancellationRequested()
    relay.Take(line.ToString())
    relay.Finish()

let private interpret (context: RunContext) (searched: string list) (script: string) (arguments: string list) : int =
    // A script's own #I points into a checkout. It is searched last, and may not exist (warning 211).
    let libraries =
        "--nowarn:211" :: List.map ((+) "--lib:") (Versions.folder :: List.filter Directory.Exists searched)
        @ [ for name in [ "StarTime.Core"; "StarTime.Pipeline"; "Deedle" ] ->
                "--reference:" + Path.Combine(Versions.folder, name + ".dll") ]

    let call =
        [ "fsi"; "--utf8output"; "--consolecolors-"; "--readline-" ]
        @ libraries
        @ [ Path.GetFullPath script; "--" ]
        @ arguments

    let info = ProcessStartInfo(Programs.dotnet (), call, RedirectStandardError = true, RedirectStandardInput = true)
    info.StandardErrorEncoding <- Encoding.UTF8
    info.Environment[Programs.hostVariable] <- string (Terminal.columns ())
    info.Environment["DOTNET_NOLOGO"] <- "1"
    // The runtime settings of `startime` itself, where those of F# Interactive differ.
    info.Environment["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] <- "1"
    info.Environment["DOTNET_gcServer"] <- "0"
    use running = Programs.start "scripts need the .NET SDK" info
    use _ = context.Cancel.Register(fun () -> running.Kill true)
    let relay = Relay script
    relayAll context.Cancel relay running.StandardError
    running.WaitForExit()

    if running.ExitCode = 0 then 0
    elif relay.IsMendable || running.ExitCode = 2 then 2
    else 1

/// Runs the script to its end and gives the exit status. It has then said whatever went wrong.
let run (context: RunContext) (script: string) (arguments: string list) : int = interpret context [] script arguments

/// Runs a copy of a script as if it lay at `original`, from where its `#load` and `__SOURCE_DIRECTORY__` start.
let runAs (context: RunContext) (original: string) (script: string) (arguments: string list) : int =
    if script = original then
        run context script arguments
    else
        let scratch = Directory.CreateTempSubdirectory "startime-script-"

        try
            let placed = Path.Combine(scratch.FullName, Path.GetFileName original)
            File.WriteAllText(placed, $"# 1 @\"{original}\"\n{File.ReadAllText script}")
            interpret context [ Path.GetDirectoryName original ] placed arguments
        finally
            scratch.Delete true

/// Inside a script: ends it when the `startime` that started it is killed, which closes its standard input.
let followHost () : unit =
    let watch () =
        Console.OpenStandardInput().CopyTo Stream.Null
        exit 1

    if not (isNull (Environment.GetEnvironmentVariable Programs.hostVariable)) then
        Threading.Thread(Threading.ThreadStart watch, IsBackground = true).Start()
