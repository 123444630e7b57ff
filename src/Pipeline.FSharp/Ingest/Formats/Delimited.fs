/// Cuts delimited text into a table.
module internal StarTime.Ingest.Delimited

open System
open System.Collections.Generic
open System.IO
open Sylvan.Data.Csv
open StarTime

let private longestRecord: int = 1 <<< 26

/// The parser takes a quote for a quote only at the very start of a cell, and every space for a delimiter.
let private tidy (delimiter: char) (line: string) : string =
    if delimiter = ' ' || line.Contains " \"" then
        let pieces = line.Split '"'

        for index in 0..2 .. pieces.Length - 1 do
            let outside = pieces[index]

            if delimiter = ' ' && outside.Length > 0 then
                let words = outside.Split([| ' '; '\t' |], StringSplitOptions.RemoveEmptyEntries)
                let edge (letter: char) = if Char.IsWhiteSpace letter then " " else ""
                let closing = if words.Length > 0 then edge outside[outside.Length - 1] else ""
                pieces[index] <- edge outside[0] + String.Join(' ', words) + closing
            elif outside.TrimEnd(' ').EndsWith delimiter || index = 0 && String.IsNullOrWhiteSpace outside then
                pieces[index] <- outside.TrimEnd ' '

        String.Join('"', pieces).Trim ' '
    else
        line

/// Hands the parser the lines that hold something, and remembers their numbers, which the parser does not keep.
type private Lines(file: string, text: TextReader, delimiter: char) =
    inherit TextReader()
    let mutable current = ""
    let mutable position = 0
    let mutable number = 0

    member val Numbers = Queue<int>()

    member _.Count: int = number

    member private this.Advance() : bool =
        match text.ReadLine() with
        | null -> false
        | line ->
            number <- number + 1
            Decoding.requireText file line
            let content = line.TrimEnd('\000', '\026')

            if String.IsNullOrWhiteSpace content || number = 1 && content.Length <= 8 && content.Contains "sep=" then
                this.Advance()
            else
                current <- tidy delimiter content + "\n"
                position <- 0
                this.Numbers.Enqueue number
                true

    override this.Read(buffer: char[], index: int, count: int) : int =
        let mutable written = 0

        while written < count && (position < current.Length || this.Advance()) do
            let taken = min (count - written) (current.Length - position)
            current.CopyTo(position, buffer, index + written, taken)
            position <- position + taken
            written <- written + taken

        written

/// The cells of a line, roughly: good enough to compare delimiters.
let private roughCells (delimiter: char) (line: string) : string[] =
    line.Split '"'
    |> Array.mapi (fun index piece -> if index % 2 = 0 then piece.Replace(delimiter, '\n') else piece)
    |> String.Concat
    |> _.Split('\n', 40, StringSplitOptions.TrimEntries)

/// The delimiter that leaves the most digits in cells that are numbers or dates. Titles and notes hardly count.
let private detect (source: Source) (sample: string[]) : char =
    let conventions = Dates.allowed source

    let isValue (cell: string) =
        cell.Length <= 400 && (Numbers.isNumber (cell.AsSpan()) || Dates.fits conventions cell)

    let digits (cell: string) = cell |> String.filter Char.IsAsciiDigit |> String.length

    let score (delimiter: char) =
        sample
        |> Array.sumBy (fun line ->
            let cells = roughCells delimiter line

            if cells.Length = 1 then
                0
            else
                cells |> Array.sumBy (fun cell -> if isValue cell then digits cell else 0))

    let occurs (delimiter: char) =
        sample |> Array.exists (fun line -> line.Contains delimiter)

    let isOneColumn () =
        let body = sample |> Array.skipWhile (isValue >> not)
        let header = sample |> Array.takeWhile (isValue >> not) |> Array.tryLast

        body.Length > 0
        && header |> Option.exists (fun line -> not (line.Contains ','))
        && Array.forall isValue body

    match List.filter occurs [ '\t'; ';'; '|'; ',' ] with
    | [ ',' ] when isOneColumn () -> ';'
    | [ only ] when sample |> Array.forall (fun line -> line.Contains only) -> only
    | present ->
        let best = if present.IsEmpty then ',' else List.maxBy score present
        let isEverywhere = sample |> Array.forall (fun line -> line.Contains best)

        if not isEverywhere && score ' ' > 3 * score best && not (isOneColumn ()) then
            ' '
        else
            best

/// The first lines, and some from further down in case the first are all titles.
let private sampleOf (text: TextReader) : string[] =
    let letters = ref 0

    // Titles are short, so long lines need not be followed far.
    let isWanted (index: int, line: string) =
        letters.Value <- letters.Value + min 2000 line.Length
        index < 400 && letters.Value <= 65_536

    Seq.initInfinite (fun _ -> text.ReadLine())
    |> Seq.takeWhile (isNull >> not)
    |> Seq.filter (String.IsNullOrWhiteSpace >> not)
    |> Seq.indexed
    |> Seq.takeWhile isWanted
    |> Seq.filter (fun (index, _) -> index < 20 || index % 16 = 0)
    |> Seq.map (fun (_, line) -> if line.Length > 2000 then line.Substring(0, 2000) else line)
    |> Array.ofSeq

let private bareBytes: Buffers.SearchValues<byte> =
    Buffers.SearchValues.Create(ReadOnlySpan(Array.except "\""B (Array.append "\t\r\n"B [| ' 'B .. '~'B |])))

/// Where the lines start that need no parser: after the first, and after the last that has a quotation mark or
/// anything but ASCII.
let private bareFrom (encoding: Text.Encoding) (delimiter: char) (bytes: byte[]) : int =
    let last = max 0 (ReadOnlySpan(bytes).LastIndexOfAnyExcept bareBytes)
    let ending = ReadOnlySpan(bytes).Slice(last).IndexOf '\n'B

    // An odd number of quotation marks may leave a cell open.
    if
        ending < 0
        || delimiter = ' '
        || encoding.CodePage <> Text.Encoding.UTF8.CodePage
        || MemoryExtensions.Count(ReadOnlySpan(bytes, 0, last + 1), '"'B) % 2 = 1
    then
        bytes.Length
    else
        last + ending + 1

/// Adds lines that need no parser, and that follow so many others.
let private addBare (table: Table) (delimiter: byte) (before: int) (text: ReadOnlySpan<byte>) : unit =
    let mutable rest = text
    let mutable number = before

    while not rest.IsEmpty do
        let ending = rest.IndexOfAny('\n'B, '\r'B)
        let line = if ending < 0 then rest else rest.Slice(0, ending)
        number <- number + 1

        if delimiter <> '\t'B && line.Contains '\t'B then
            for cell in Text.Encoding.Latin1.GetString(line).Split(char delimiter) do
                table.AddText cell
        else
            table.AddBare(line, delimiter)

        table.EndRow number
        rest <- rest.Slice line.Length
        rest <- rest.Slice(if rest.StartsWith(ReadOnlySpan "\r\n"B) then 2 else min 1 rest.Length)

let read (reading: Reading) (file: string) (bytes: byte[]) : Table =
    let source = reading.Source
    let encoding, mark = Decoding.detect file source.Encoding bytes

    let opened (length: int) =
        new StreamReader(new MemoryStream(bytes, mark, length - mark), encoding, false)

    let sample = using (opened bytes.Length) sampleOf

    if source.Encoding.IsNone && encoding.IsSingleByte then
        reading.Note $"{file}: not Unicode, so read as Windows-1252; if names look wrong, set encoding"

    let delimiter =
        match source.Delimiter, Array.tryHead sample with
        | Some given, _ when not (" \t,;|:~^!".Contains given) ->
            Problem.inFile file "delimiter must be a space, a tab, or one of , ; | : ~ ^ !"
        | Some given, _ -> given
        | None, Some first when
            first.TrimStart('"').StartsWith("sep=", StringComparison.Ordinal)
            && first.Length > 4
            && ",;\t|".Contains first[first.IndexOf '=' + 1]
            ->
            first[first.IndexOf '=' + 1]
        | None, _ -> detect source sample

    let letters, bare = bytes.Length / encoding.GetByteCount "0", bareFrom encoding delimiter bytes
    Memory.requireFor file (2L * int64 letters)
    let table = Table(file, letters, Delimiter = Some delimiter)
    use text = opened bare
    use lines = new Lines(file, text, delimiter)

    let options =
        CsvDataReaderOptions(
            HasHeaders = false,
            Delimiter = Nullable delimiter,
            CsvStyle = CsvStyle.Lax,
            Comment = '\000',
            MaxBufferSize = Nullable longestRecord
        )

    try
        use records = CsvDataReader.Create(lines, options)

        while records.Read() do
            let line = lines.Numbers.Dequeue()
            let raw = records.GetRawRecordSpan().TrimEnd '\n'
            let breaks = MemoryExtensions.Count(raw, '\n')

            if breaks > 0 && MemoryExtensions.Count(raw, '"') % 2 = 1 then
                Problem.atLine file line "a quotation mark opens here and is never closed"

            for _ in 1..breaks do
                lines.Numbers.Dequeue() |> ignore

            for column in 0 .. records.RowFieldCount - 1 do
                table.Add(records.GetFieldSpan column)

            table.EndRow line
    with
    | :? CsvRecordTooLargeException
    | :? CsvFormatException ->
        let line = if lines.Numbers.Count > 0 then Some(lines.Numbers.Peek()) else None
        Problem.raiseAt (Some file) line "this row has an unclosed quotation mark, or is past the limit of 64 MiB"

    addBare table (byte delimiter) lines.Count (ReadOnlySpan(bytes).Slice bare)
    table
