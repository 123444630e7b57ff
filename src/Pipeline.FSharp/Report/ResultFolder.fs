namespace StarTime

open System
open System.Collections.Generic
open System.IO
open System.Text

/// Writes result files under temporary names and gives each its own only once it is whole.
type internal ResultFolder(root: string) =
    let growing = OrderedDictionary<string, FileStream>()

    do
        if File.Exists root then
            Problem.inFile root "this is a file, where a folder is needed"

    /// Adds to a file; the header is written only when this is its first part.
    member _.Append(name: string, header: byte[], bytes: ReadOnlyMemory<byte>) : unit =
        if not (growing.ContainsKey name) then
            let temporary = Unfinished.pathFor (Path.Combine(root, name))
            Directory.CreateDirectory(Path.GetDirectoryName temporary) |> ignore
            // Unbuffered, so that closing a file on a full disk cannot fail a second time.
            growing[name] <- new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, 0)
            growing[name].Write(ReadOnlySpan header)

        growing[name].Write bytes.Span

    member this.Append(sheet: Sheet) : unit =
        this.Append(sheet.File, CsvText.header sheet, CsvText.rows sheet)

    member _.Finish(name: string) : unit =
        growing[name].Dispose()
        Unfinished.finish growing[name].Name (Path.Combine(root, name))
        growing.Remove name |> ignore

    member this.FinishAll() : unit = growing.Keys |> Seq.toList |> List.iter this.Finish

    member this.Write(name: string, text: string) : unit =
        this.Append(name, [||], ReadOnlyMemory(Encoding.UTF8.GetBytes text))
        this.Finish name

    interface IDisposable with
        member _.Dispose() : unit =
            for entry in growing do
                entry.Value.Dispose()
                File.Delete entry.Value.Name
