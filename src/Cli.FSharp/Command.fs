/// What all commands share: argument parsing, the two output streams and the exit status.
module StarTime.Cli.Command

open System
open Argu
open StarTime

/// Parses one command's arguments. Each command has a parser of its own, which keeps start-up short.
let parse<'Arguments when 'Arguments :> IArgParserTemplate>
    (command: string)
    (about: string)
    (arguments: string[])
    : ParseResults<'Arguments> =
    ArgumentParser
        .Create<'Arguments>($"startime {command}", about, 100, checkStructure = false)
        .ParseCommandLine(Terminal.spaced arguments)

let warn (message: string) : unit =
    Terminal.complain ("warning: " + Terminal.printable message + "\n")

let inform (quiet: bool) (notes: string list) : unit =
    if not quiet then
        for note in List.distinct notes do
            Terminal.complain ("note: " + Terminal.printable note + "\n")

let write (content: IO.Stream -> unit) : unit =
    use output = new IO.BufferedStream(Console.OpenStandardOutput())
    content output

let print (lines: string list) : unit =
    write (fun output ->
        for line in lines do
            output.Write(Text.Encoding.UTF8.GetBytes(Terminal.printable line + "\n")))

let setUsage: string = "change a key of the study, such as horizon=5 or model.solver=admm."
let dataDirUsage: string = "look here for a source, by its file name, before any download."
let readingThreadsUsage: string = "how many files of a folder to read at once; by default one for each core."

/// Any count is accepted where only reading uses it.
let internal options (threads: int option) (dataDir: string option) (quiet: bool) : Terminal.Options =
    { Threads = threads |> Option.map (fun count -> Math.Clamp(count, 1, 4096))
      DataDir = dataDir
      Quiet = quiet }

let quietUsage: string = "print no notes."

/// Argu takes an unknown flag for one more file.
let files (arguments: string list) : string list =
    match arguments |> List.tryFind _.StartsWith("--") with
    | Some flag -> Problem.refuse $"there is no option {flag}; --help lists them"
    | None -> arguments

/// `--target` as a change to a study.
let targeting (names: string list) : string list =
    let quoted (name: string) =
        "\"" + name.Replace("\\", "\\\\").Replace("\"", "\\\"") + "\""

    [ if not names.IsEmpty then
          "target.series=[" + String.Join(",", List.map quoted names) + "]" ]

let internal day (flag: string) (text: string) : Day =
    match
        DateOnly.TryParseExact(
            text.Trim(),
            "yyyy-M-d",
            Globalization.CultureInfo.InvariantCulture,
            Globalization.DateTimeStyles.None
        )
    with
    | true, date -> Day.ofDate date
    | _ -> Problem.refuse $"{flag} takes a date such as 2016-06-29, not \"{text}\""

let internal readStudy (overrides: string list) (path: string) : Study =
    if path.EndsWith(".fsx", StringComparison.OrdinalIgnoreCase) then
        Problem.inFile
            path
            "a script is started with `startime run`, which also saves its study as TOML for this command"

    StudyFile.read overrides path

let internal loadStudy (overrides: string list) (options: Terminal.Options) (path: string) : Archive =
    let study = readStudy overrides path
    Terminal.reading options study.WrittenAt.Folder (fun context -> Preparation.load context study)

/// Runs a command and turns whatever goes wrong into a message and an exit status.
let guard (command: unit -> unit) : int = Terminal.guard command
