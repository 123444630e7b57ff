namespace StarTime.Ingest

open System
open System.Globalization
open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics
open StarTime

/// Buffers that one file of a folder hands on to the next, since fresh memory costs more than reading into it.
module private Scratch =
    let private largest: int = 1 <<< 22

    let take<'T> (length: int) : 'T[] =
        if length <= largest then
            Buffers.ArrayPool<'T>.Shared.Rent length
        else
            GC.AllocateUninitializedArray<'T> length

    let give (buffer: 'T[]) : unit =
        if buffer.Length <= largest && buffer.Length >= 16 && BitOperations.IsPow2 buffer.Length then
            Buffers.ArrayPool<'T>.Shared.Return buffer

/// Rows of trimmed text cells. Every kind of file is brought into this form, so that one set of rules reads them all.
[<Sealed>]
type internal Table(file: string, capacity: int) =
    // One buffer for all cells: a string for each would take several times the memory.
    let mutable text: char[] = Scratch.take (max capacity 256)
    let mutable letters = 0

    // Each cell's start and length.
    let mutable places: struct (int * int)[] = Array.zeroCreate 256
    let mutable cells = 0
    let firstCells = ResizeArray<int> [ 0 ]
    let lines = ResizeArray<int>()
    let mutable width = 0

    /// East Asian keyboards type full-width letters and digits, and a name must stay on one line.
    let plain (letter: char) : char =
        if letter >= '\uFF01' && letter <= '\uFF5E' then char (int letter - 0xFEE0)
        elif Char.IsWhiteSpace letter then ' '
        else letter

    let reserve (length: int) (count: int) : unit =
        let needed = int64 letters + int64 length

        if needed > Limits.unpackedBytes || int64 cells >= Limits.cells then
            Problem.inFile file $"the table is past the limit of {Limits.cells} cells or 1 GiB of text"

        if needed > int64 text.Length then
            Memory.requireFor file (4L * needed)
            Array.Resize(&text, int (min (2L * needed) Limits.unpackedBytes))

        if cells + count > places.Length then
            // The rest of a file is usually cut as finely as its start.
            let expected =
                float cells * float (if capacity > letters then capacity else text.Length) / float (max 1 letters)

            let further = Math.Clamp(1.06 * expected - float cells, 0.25 * float cells, 31.0 * float cells)
            let size = cells + count + int (min further (float Limits.cells))
            Memory.requireFor file (8L * int64 size)
            let larger = Scratch.take<struct (int * int)> size
            Array.blit places 0 larger 0 cells
            Scratch.give places
            places <- larger

    let lengthOf (cell: int) : int =
        let struct (_, length) = places[cell]
        length

    /// Hands its buffers on to the next table. No cell can be read after this.
    member _.Release() : unit =
        Scratch.give text
        Scratch.give places
        text <- [||]
        places <- [||]

    member _.File: string = file
    member _.Rows: int = lines.Count
    member _.Width: int = width

    /// The characters and cells held.
    member _.Size: int = letters + cells

    /// None for a table that was not text.
    member val Delimiter: char option = None with get, set

    /// From a workbook that counts its days from 1904, not from 1900.
    member val CountsFrom1904: bool = false with get, set

    /// By line, the column and the time of day of the first typed cell that had one. Its text is the day alone.
    member val Times: Collections.Generic.Dictionary<int, struct (int * TimeSpan)> =
        Collections.Generic.Dictionary() with get, set

    /// The row's line in its file, from 1.
    member _.Line(row: int) : int = lines[row]

    /// The number of cells in a row, empty ones included.
    member _.Length(row: int) : int = firstCells[row + 1] - firstCells[row]

    /// Empty past the end of the row.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Cell(row: int, column: int) : ReadOnlySpan<char> =
        let cell = firstCells[row] + column

        if cell >= firstCells[row + 1] then
            ReadOnlySpan<char>.Empty
        else
            let struct (start, length) = places[cell]
            ReadOnlySpan(text, start, length)

    /// The cell as `Core.ShortDecimals` reads it.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.ShortDecimal(row: int, column: int, hasPoint: outref<bool>) : float =
        let cell = firstCells[row] + column
        let struct (start, length) = if cell < firstCells[row + 1] then places[cell] else struct (0, 0)
        Core.ShortDecimals.Read(text, start, length, &hasPoint)

    member this.Text(row: int, column: int) : string = String(this.Cell(row, column))

    member this.Texts(row: int) : string[] =
        Array.init (this.Length row) (fun column -> this.Text(row, column))

    member _.Add(cell: ReadOnlySpan<char>) : unit =
        let trimmed = cell.Trim().Trim("\uFEFF\u200B".AsSpan())
        let start = letters
        reserve trimmed.Length 1
        trimmed.CopyTo(Span(text, start, trimmed.Length))

        if trimmed.ContainsAnyExceptInRange(' ', '~') then
            for index in start .. start + trimmed.Length - 1 do
                text[index] <- plain text[index]

        places[cells] <- struct (start, trimmed.Length)
        cells <- cells + 1
        letters <- start + trimmed.Length

    /// Adds the cells of a line that has only printable ASCII between its delimiters, and no quotation mark.
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    member _.AddBare(line: ReadOnlySpan<byte>, delimiter: byte) : unit =
        reserve line.Length (MemoryExtensions.Count(line, delimiter) + 1)
        Text.Ascii.ToUtf16(line, Span(text, letters, line.Length)) |> ignore
        let found, start, wanted = places, letters, Vector256.Create delimiter
        let mutable count = cells
        let mutable first = 0

        for offset in 0 .. Vector256<byte>.Count .. line.Length do
            // A bit for each place at which a cell ends.
            let mutable ends = 0u

            if offset + Vector256<byte>.Count <= line.Length then
                ends <- Vector256.Equals(Vector256.Create<byte>(line.Slice offset), wanted).ExtractMostSignificantBits()
            else
                for index in offset .. line.Length do
                    if index = line.Length || line[index] = delimiter then
                        ends <- ends ||| (1u <<< (index - offset))

            while ends <> 0u do
                let stop = offset + BitOperations.TrailingZeroCount ends
                let mutable last = stop

                while first < last && line[first] = ' 'B do
                    first <- first + 1

                while first < last && line[last - 1] = ' 'B do
                    last <- last - 1

                found[count] <- struct (start + first, last - first)
                count <- count + 1
                first <- stop + 1
                ends <- ends &&& (ends - 1u)

        cells <- count
        letters <- start + line.Length

    member this.AddText(cell: string) : unit = this.Add(cell.AsSpan())

    member this.AddNumber(value: float) : unit =
        let written = value.ToString("R", CultureInfo.InvariantCulture)
        // A fourth decimal keeps 1.234 from being taken for a thousand and more.
        this.AddText(if written.Length > 4 && written[written.Length - 4] = '.' then written + "0" else written)

    /// Closes the row, or forgets it if all its cells are empty.
    member _.EndRow(line: int) : unit =
        let first = firstCells[firstCells.Count - 1]
        let count = cells - first
        let mutable filled = first

        while filled < cells && lengthOf filled = 0 do
            filled <- filled + 1

        if filled = cells then
            cells <- first
        else
            width <- max width count
            firstCells.Add(first + count)
            lines.Add line

            if width > Limits.columns || int64 width * int64 lines.Count > Limits.cells then
                Problem.atLine
                    file
                    line
                    $"the table is past the limit of {Limits.columns} columns or {Limits.cells} cells"

/// One table of a source that may have several: a sheet, a data frame, or a file of a folder.
[<NoEquality; NoComparison>]
type internal Part =
    {
        /// The name of its file, without folder and extensions.
        Stem: string
        /// The name of its sheet, or of its object in an R file.
        Sheet: string option
        /// What stands above it, when it is one of several tables in a sheet or file.
        Title: string option
        Table: Table
    }

    member this.Name: string = defaultArg this.Sheet this.Stem

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Part =
    let create (stem: string) (sheet: string option) (table: Table) : Part =
        { Stem = stem; Sheet = sheet; Title = None; Table = table }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Table =
    /// From typed cells, as a workbook or a data frame has them. A time stamp gives its day as written.
    let ofValues (file: string) (rows: obj seq seq) : Table =
        let table = Table(file, 0)

        rows
        |> Seq.iteri (fun index row ->
            for column, cell in Seq.indexed row do
                let addMoment (moment: DateTime) =
                    table.Times.TryAdd(index + 1, struct (column, moment.TimeOfDay)) |> ignore
                    table.AddText(Day.iso (DateOnly.FromDateTime moment).DayNumber)

                match cell with
                | :? float as number -> table.AddNumber number
                | :? decimal as number -> table.AddNumber(float number)
                | :? float32 as number -> table.AddNumber(float number)
                | :? DateTime as moment -> addMoment moment
                | :? DateTimeOffset as moment -> addMoment moment.DateTime
                | :? DateOnly as date -> table.AddText(Day.iso date.DayNumber)
                | other -> table.AddText(Convert.ToString(other, CultureInfo.InvariantCulture))

            table.EndRow(index + 1))

        table

    /// From a data frame's headings and rows. A row in which all is missing is still a row, and keeps its place.
    let ofFrame (file: string) (rows: obj seq seq) : Table =
        let kept (index: int) (row: obj seq) : obj seq =
            let cells = Array.ofSeq row

            if index > 0 && cells |> Array.forall (fun cell -> isNull cell || cell.Equals "") then
                [ "NA" ]
            else
                cells

        ofValues file (Seq.mapi kept rows)

    /// A table from the same file, with these lines and cells.
    let rewritten (table: Table) (rows: (int * #seq<string>) seq) : Table =
        let copy =
            Table(
                table.File,
                0,
                Delimiter = table.Delimiter,
                CountsFrom1904 = table.CountsFrom1904,
                Times = table.Times
            )

        for line, cells in rows do
            Seq.iter copy.AddText cells
            copy.EndRow line

        copy

    let ofRows (table: Table) (rows: int seq) : Table =
        rows |> Seq.map (fun row -> table.Line row, table.Texts row) |> rewritten table

    /// The named parts that a source's `sheet` leaves: all of them, or the one with that name or number.
    let select (source: Source) (file: string) (names: string list) : string -> bool =
        match source.Sheet with
        | None -> fun _ -> true
        | Some wanted ->
            let isWanted (index: int, name: string) =
                name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase)
                || wanted = string (index + 1) && not (List.contains wanted names)

            match names |> List.indexed |> List.tryFind isWanted with
            | Some(_, name) -> (=) name
            | None -> Problem.inFile file $"sheet is {Wording.quote wanted}, but the file has {Wording.some names}"
