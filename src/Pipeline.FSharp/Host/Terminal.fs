/// The terminal of a run, which `startime` and a script's `Script.main` share.
module internal StarTime.Terminal

open System
open System.Runtime.InteropServices
open System.Threading
open StarTime.Runs

/// Text without the control characters by which a name in a data file could command the terminal.
let printable (text: string) : string =
    text
    |> String.map (fun letter -> if Char.IsControl letter && letter <> '\n' && letter <> '\t' then '\uFFFD' else letter)

/// Writes to standard error. If that is full or closed there is nowhere to say so, and the work goes on.
let complain (text: string) : unit =
    try
        Console.Error.Write text
    with
    | :? IO.IOException
    | :? UnauthorizedAccessException -> ()

let columns () : int =
    match Int32.TryParse(Environment.GetEnvironmentVariable Programs.hostVariable) with
    | true, width -> width
    | _ when Console.IsErrorRedirected || Environment.GetEnvironmentVariable "TERM" = "dumb" -> 0
    | _ -> if Console.WindowWidth > 0 then Console.WindowWidth else 80

let private duration (seconds: float) : string =
    let whole = int64 (ceil seconds)

    if whole < 100L then string whole + " s"
    elif whole < 6000L then string ((whole + 30L) / 60L) + " min"
    else string (whole / 3600L) + " h " + string (whole % 3600L / 60L) + " min"

/// The progress line, given the share that was done when the clock started and the seconds since.
let progressLine (width: int) (progress: Progress) (startShare: float) (seconds: float) : string =
    let filled = Math.Clamp(int (20.0 * progress.Share), 0, 20)
    let gained = progress.Share - startShare

    let left =
        if gained > 0.0 && seconds >= 1.0 then
            ", " + duration (seconds * max 0.0 (1.0 - progress.Share) / gained) + " left"
        else
            ""

    let bar = " [" + String('#', filled) + String('.', 20 - filled) + "] "
    let state = bar + string progress.Done + "/" + string progress.Total + left
    (progress.Activity[.. max 8 (width - state.Length - 2)] + state)[.. width - 2]

/// Writes messages around one progress line, which is redrawn in place.
type private Display(quiet: bool) =
    let width = if quiet then 0 else columns ()
    let clock = Diagnostics.Stopwatch()
    let mutable task, startShare, drawnAt, drawn = "", 0.0, 0.0, 0

    let draw (line: string) =
        if drawn > 0 || line <> "" then
            complain (printable (line.PadRight drawn) + "\r")
            drawn <- line.Length

    let show (progress: Progress) =
        if progress.Activity <> task then
            task <- progress.Activity
            startShare <- progress.Share
            drawnAt <- 0.0
            clock.Restart()

        if clock.Elapsed.TotalSeconds - drawnAt >= 0.2 then
            drawnAt <- clock.Elapsed.TotalSeconds
            draw (progressLine width progress startShare drawnAt)

    let write (send: string -> unit) (line: string) =
        draw ""
        send (printable line + "\n")

    member _.Clear() : unit = lock clock (fun () -> draw "")

    member _.Tell(message: Message) : unit =
        lock clock (fun () ->
            match message with
            | Message.Result line -> write Console.Out.Write line
            | Message.Warning line -> write complain ("warning: " + line)
            | Message.Failure line -> write complain ("error: " + line)
            | Message.Note line when not quiet -> write complain ("note: " + line)
            | Message.Progress progress when width > 0 -> show progress
            | _ -> ())

let private interrupted: string =
    "interrupted; finished units are saved, and the same command carries on from them"

/// The options that every command on a run takes.
type Options = { Threads: int option; DataDir: string option; Quiet: bool }

let private checkedOptions (options: Options) : int * string option =
    let threads = defaultArg options.Threads Environment.ProcessorCount

    if threads < 1 || threads > 4096 then
        Problem.refuse $"--threads must be from 1 to 4096, not {threads}"

    threads, Option.map IO.Path.GetFullPath options.DataDir

/// `--out=DIR` as two arguments.
let spaced (arguments: string[]) : string[] =
    arguments
    |> Array.collect (fun word ->
        if word.StartsWith("--", StringComparison.Ordinal) then word.Split('=', 2) else [| word |])

/// Does some work with progress shown, stopping it on Ctrl-C or a request to end.
let attend (options: Options) (work: RunContext -> 'T) : 'T =
    let threads, dataDir = checkedOptions options
    let display = Display options.Quiet
    let stop = new CancellationTokenSource()

    // Reading data or a script's own model may never look at the token. Every write is atomic, so leaving is safe.
    let leave _ =
        display.Tell(Message.Failure interrupted)
        exit 1

    use deadline = new Timer(TimerCallback leave)

    let onSignal (signal: PosixSignalContext) =
        signal.Cancel <- true
        stop.Cancel()
        deadline.Change(2000, Timeout.Infinite) |> ignore

    use _ = PosixSignalRegistration.Create(PosixSignal.SIGINT, onSignal)
    use _ = PosixSignalRegistration.Create(PosixSignal.SIGTERM, onSignal)

    try
        try
            work
                { Threads = threads
                  DataDir = dataDir
                  Tell = display.Tell
                  Cancel = stop.Token }
        with _ when stop.IsCancellationRequested ->
            failwith interrupted
    finally
        display.Clear()

/// Reads data with progress shown. Nothing is saved meanwhile, so an interrupt simply ends the command.
let reading (options: Options) (folder: string) (read: ReadContext -> 'T) : 'T =
    let threads, _ = checkedOptions options
    let display = Display options.Quiet

    try
        Execution.reading
            { Threads = threads
              DataDir = options.DataDir
              Tell = display.Tell
              Cancel = CancellationToken.None }
            folder
        |> read
    finally
        display.Clear()

let private fail (status: int) (message: string) : int =
    complain ("error: " + printable message + "\n")
    status

/// Runs a command and turns whatever goes wrong into a message and an exit status.
let guard (command: unit -> unit) : int =
    try
        Execution.invariantly command
        0
    with
    | :? Argu.ArguParseException as usage when usage.ErrorCode = Argu.ErrorCode.HelpText ->
        Console.Out.WriteLine usage.Message
        0
    | :? Argu.ArguParseException as usage -> fail 2 (usage.Message.Replace("ERROR: ", ""))
    | :? InputException as refusal -> fail 2 refusal.Message
    | :? OutOfMemoryException as fault -> fail 2 (Memory.explain fault)
    | :? OperationCanceledException -> fail 1 "interrupted"
    | other -> fail 1 other.Message
