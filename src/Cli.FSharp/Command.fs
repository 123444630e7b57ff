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
        .ParseCommandLine(arguments)

let warn (message: string) : unit = Console.Error.WriteLine $"warning: {message}"

let private fail (status: int) (message: string) : int =
    Console.Error.WriteLine $"error: {message}"
    status

/// Runs a command and turns whatever goes wrong into a message and an exit status.
let guard (command: unit -> unit) : int =
    try
        command ()
        0
    with
    | :? ArguParseException as usage when usage.ErrorCode = ErrorCode.HelpText ->
        Console.Out.WriteLine usage.Message
        0
    | :? ArguParseException as usage -> fail 2 (usage.Message.Replace("ERROR: ", ""))
    | :? InputException as refusal -> fail 2 refusal.Message
    | :? OperationCanceledException -> fail 1 "interrupted"
    | other -> fail 1 other.Message
