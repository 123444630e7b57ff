/// The one boundary with the Python and R packages. They start a command with no arguments, and name a JSON request in
/// STARTIME_REQUEST. Events go to standard output, a line each, and the reply to a file beside the request.
module internal StarTime.Cli.ClientSession

open System
open System.Diagnostics
open System.IO
open System.Text
open System.Text.Json
open System.Threading
open FSharp.Reflection
open StarTime
open StarTime.Cli.ClientReply

/// What a package is told of a finished command. `Summary` is added to whatever the command has printed.
type Findings =
    { Summary: string list
      Table: Value
      Parts: (string * Value) list
      Figures: Value }

/// A finished command, for a terminal or for a package. `Findings` may draw figures in the folder that it is given.
type Answer = { Print: unit -> unit; Findings: string -> Findings }

let private requestVariable: string = "STARTIME_REQUEST"

/// Takes the place of a console stream, to which `Terminal` writes each message whole.
type private Listener(hear: string -> unit) =
    inherit TextWriter()
    override _.Encoding: Encoding = Encoding.UTF8
    override _.Write(letter: char) : unit = hear (string letter)
    override _.Write(words: string) : unit = hear words

/// Turns what a command says into events, and keeps it for the reply.
type private Events(places: ClientPlaces.Places) =
    let output = Console.OpenStandardOutput()
    let said = ResizeArray<string * string>()
    let clock = Stopwatch.StartNew()
    let mutable bar = ""

    member _.Send(kind: string, words: string) : unit =
        lock output (fun () ->
            try
                output.Write(Encoding.UTF8.GetBytes(kind + "\t" + escaped words + "\n"))
            with :? IOException ->
                ())

    member _.Keep(kind: string, words: string) : unit = lock said (fun () -> said.Add(kind, words))

    member _.Kept(kind: string) : string list =
        [ for own, words in said do
              if own = kind then
                  words ]

    member this.Complaint(words: string) : unit =
        match words.Split(": ", 2) with
        | _ when words.EndsWith '\r' -> bar <- words.Trim()
        | [| "note" | "warning" | "error" as kind; message |] ->
            let reworded = places.Reworded(message.TrimEnd())
            this.Keep(kind, reworded)
            this.Send(kind, reworded)
        | _ -> this.Send("note", words.TrimEnd())

    /// Work that cannot count its steps shows its seconds. An empty line still lets a caller notice an interrupt.
    member this.Beat(isQuiet: bool) : unit =
        let seconds = int clock.Elapsed.TotalSeconds
        this.Send("progress", (if bar = "" && seconds >= 3 && not isQuiet then $"working, {seconds} s" else bar))

/// Ends the program when the caller withdraws its request or is gone. Every write is atomic, so leaving is safe.
let private follow (request: string) (caller: int) (beat: unit -> unit) : unit =
    let watch () =
        use host = Process.GetProcessById caller

        while File.Exists request && not host.HasExited do
            beat ()
            Thread.Sleep 250

    let watchThenLeave () =
        try
            watch ()
        with :? ArgumentException ->
            ()

        exit 1

    Thread(ThreadStart watchThenLeave, IsBackground = true).Start()

let private writeReply (places: ClientPlaces.Places) (events: Events) (isMatrix: bool) (findings: Findings) : unit =
    let texts (kind: string) =
        Vector(Kind.Text, Array.ofList (List.map Cell.Text (events.Kept kind)))

    // A matrix has no next row to forecast.
    let lines = findings.Summary |> List.filter (fun line -> not (isMatrix && line.Contains "no forecast for"))
    let summary = String.Concat(events.Kept "result") + Terminal.printable (String.Join('\n', lines))
    use reply = new StreamWriter(Path.Combine(places.Scratch, "reply"))

    [ "table", findings.Table
      "summary", text (places.Reworded(summary.TrimEnd()))
      "figures", findings.Figures
      "notes", texts "note"
      "warnings", texts "warning"
      yield! findings.Parts ]
    |> Record
    |> write reply

let private answerRequest
    (shape: ClientRequest.Shape)
    (known: string list)
    (answer: string[] -> Answer)
    (file: string)
    =
    use request = JsonDocument.Parse(ReadOnlyMemory(File.ReadAllBytes file))
    let places = ClientPlaces.Places(Path.GetDirectoryName file)
    let events, isQuiet = Events places, ref false
    Environment.SetEnvironmentVariable(requestVariable, null)
    Environment.SetEnvironmentVariable(Runs.Programs.hostVariable, "72")
    Console.SetOut(new Listener(fun words -> events.Keep("result", words)))
    Console.SetError(new Listener(events.Complaint))
    follow file (request.RootElement.GetProperty("caller").GetInt32()) (fun () -> events.Beat isQuiet.Value)

    let status =
        Terminal.guard (fun () ->
            let arguments = ClientRequest.arguments shape known places request.RootElement
            isQuiet.Value <- Array.contains "--quiet" arguments

            (answer arguments).Findings(Path.Combine(places.Scratch, "figures"))
            |> writeReply places events (ClientRequest.isMatrix request.RootElement))

    events.Send("status", string status)
    exit status

/// Runs a command for whoever started it. The first case of `'Arguments` is its files, and the others its options.
let serve<'Arguments> (shape: ClientRequest.Shape) (answer: string[] -> Answer) (arguments: string[]) : unit =
    match Environment.GetEnvironmentVariable requestVariable with
    | file when arguments.Length > 0 || String.IsNullOrEmpty file -> (answer arguments).Print()
    | file ->
        let cases = FSharpType.GetUnionCases(typeof<'Arguments>, true)
        answerRequest shape [ for case in cases[1..] -> case.Name.ToLowerInvariant() ] answer file

/// The findings in which the part called `main` is the table.
let findings (summary: string list) (main: string) (parts: (string * Value) list) (figures: Value) : Findings =
    { Summary = summary
      Table = parts |> List.tryFind (fst >> (=) main) |> Option.fold (fun _ -> snd) (Frame(0, []))
      Parts = parts |> List.filter (fst >> (<>) main)
      Figures = figures }
