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

/// Runs a command and turns whatever goes wrong into a message and an exit status.
let guard (command: unit -> unit) : int = Terminal.guard command
