/// The command writes UTF-8 on every system, to a console as to a file or another program.
module internal StarTime.Cli.ConsoleText

open System
open System.IO
open System.Text

let private utf8: Encoding = UTF8Encoding false

/// A Windows console reads bytes by its code page. That outlives the process, so it is put back at the end.
let private switchCodePage () : unit =
    // Without this, an old code page is not known by name and cannot be put back.
    Encoding.RegisterProvider CodePagesEncodingProvider.Instance
    let before = Console.OutputEncoding
    let restore () = Console.OutputEncoding <- before
    Console.OutputEncoding <- utf8
    AppDomain.CurrentDomain.ProcessExit.Add(ignore >> restore)
    Console.CancelKeyPress.Add(fun _ -> restore ())

let useUtf8 () : unit =
    if OperatingSystem.IsWindows() then
        if not (Console.IsOutputRedirected && Console.IsErrorRedirected) then
            switchCodePage ()

        let writer (stream: Stream) =
            new StreamWriter(stream, utf8, AutoFlush = true, NewLine = "\n")

        Console.SetOut(writer (Console.OpenStandardOutput()))
        Console.SetError(writer (Console.OpenStandardError()))
    else
        Console.OutputEncoding <- utf8
