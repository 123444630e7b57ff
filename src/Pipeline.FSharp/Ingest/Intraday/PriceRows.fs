/// The rows of a file of intraday prices, one at a time, and the moment that each names.
module internal StarTime.Ingest.PriceRows

open System
open System.Globalization
open System.IO
open System.Text.RegularExpressions
open StarTime
open Sylvan.Data.Csv

let private clock: Regex =
    Regex(
        "(?:^|[ T])([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}(?:[.][0-9]+)?))? ?([AaPp][Mm])?(Z| ?UTC|[+-][0-9]{2}:?[0-9]{2})?$"
    )

/// What a cell has before its time of day, the seconds since midnight, and any offset from UTC.
let splitTime (cell: string) : (string * float * string) option =
    let found = clock.Match cell

    let number (group: int) =
        if found.Groups[group].Success then
            Double.Parse(found.Groups[group].ValueSpan, CultureInfo.InvariantCulture)
        else
            0.0

    if found.Success && number 1 < 24.0 && number 2 < 60.0 then
        let hour =
            if found.Groups[4].Success then
                number 1 % 12.0 + (if Char.ToLowerInvariant found.Groups[4].Value[0] = 'p' then 12.0 else 0.0)
            else
                number 1

        Some(
            cell.Substring(0, found.Index).Trim(),
            3600.0 * hour + 60.0 * number 2 + number 3,
            found.Groups[5].Value.Trim()
        )
    else
        None

let private unixTime: Regex = Regex("^([0-9]{10})(?:((?:[0-9]{3}){1,3})|[.]([0-9]+))?$")

/// The same of a Unix time in seconds, or in their thousandths, millionths or billionths. 2021010409 is a date and an hour.
let splitUnixTime (cell: string) : (string * float * string) option =
    let found = unixTime.Match cell

    if found.Success && not (Regex.IsMatch(cell, "^(19|20)[0-9]{2}(0[1-9]|1[0-2])[0-3][0-9][0-2][0-9]$")) then
        let moment = DateTime.UnixEpoch.AddSeconds(float found.Groups[1].Value)
        let fraction = float ("0." + found.Groups[2].Value + found.Groups[3].Value + "0")
        Some(Day.iso (DateOnly.FromDateTime moment).DayNumber, moment.TimeOfDay.TotalSeconds + fraction, "Z")
    else
        None

/// A table's rows, with the times of day that its typed cells had.
let ofTable (table: Table) : (int * string[]) seq =
    Seq.init table.Rows (fun row ->
        let cells = table.Texts row

        match table.Times.TryGetValue(table.Line row) with
        | true, struct (column, time) when column < cells.Length ->
            cells[column] <-
                cells[column] + " " + time.ToString("hh\\:mm\\:ss\\.fffffff", CultureInfo.InvariantCulture)
        | _ -> ()

        table.Line row, cells)

/// Puts the colons into times such as 093000 or 930, which stand under a heading for times just after the date.
/// The longest among the first rows shows whether they have seconds.
let withColons (header: string[]) (first: string[][]) : string[] -> string[] =
    let digits (cell: string) = cell.Split('.').[0]

    let widthOf (column: int) =
        first
        |> Array.fold
            (fun most cells -> if column < cells.Length then max most (digits cells[column]).Length else most)
            0

    let holdsTimes (column: int) =
        (Headings.isPeriod header[column]
         || (Headings.key header[column]).StartsWith("time", StringComparison.Ordinal))
        && Regex.IsMatch(first[0][column], "^[0-9]{1,6}([.][0-9]+)?$")
        && List.contains (widthOf column) [ 3..6 ]
        && Dates.usual
           |> List.exists (fun one -> Dates.read one 0 (first[0][column - 1]) |> ValueOption.exists _.Period.IsDaily)

    match List.tryFind holdsTimes [ 1 .. (if first.Length = 0 then 0 else min header.Length first[0].Length - 1) ] with
    | None -> id
    | Some column ->
        let width = if widthOf column > 4 then 6 else 4

        let written (cell: string) =
            let whole = digits cell

            if whole = "" || whole.Length > width then
                cell
            else
                let clock = whole.PadLeft(width, '0').Insert(2, ":")
                if width = 6 then clock.Insert(5, ":") + cell.Substring whole.Length else clock

        Array.mapi (fun index cell -> if index = column then written cell else cell)

let private firstRows (table: Table) : string[][] =
    match ofTable table |> Seq.truncate 200 |> Seq.map snd |> Array.ofSeq with
    | [||] -> [||]
    | rows -> Array.map (withColons rows[0] rows[1..]) rows

let private areSeveral (times: (string * float * string)[]) : bool =
    (times |> Array.distinctBy (fun (_, second, _) -> second)).Length >= 3

/// Whether a column's first rows have several times of day.
let holdsTimes (table: Table) (column: int) : bool =
    firstRows table |> Array.choose (Array.tryItem column >> Option.bind splitTime) |> areSeveral

/// Whether a table's first rows have several times of day.
let areIntraday (table: Table) : bool =
    let timeOf (cells: string[]) =
        Array.tryPick splitTime cells |> Option.orElse (Array.tryHead cells |> Option.bind splitUnixTime)

    firstRows table |> Array.choose timeOf |> areSeveral

/// A text file, packed with gzip or not, read as it is needed. None for any other kind of file.
let ofText (reading: Reading) (file: string) : (int * string[]) seq option =
    let isPacked = file.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
    let extension = Path.GetExtension(if isPacked then file[.. file.Length - 4] else file).ToLowerInvariant()

    let rows =
        seq {
            use raw = SharedFile.openRead file

            use bytes: Stream =
                if isPacked then
                    new Compression.GZipStream(raw, Compression.CompressionMode.Decompress) :> Stream
                else
                    (raw :> Stream)

            use text =
                new StreamReader(
                    bytes,
                    reading.Source.Encoding |> Option.fold (fun _ -> Decoding.named file) Text.Encoding.UTF8
                )

            let options =
                CsvDataReaderOptions(
                    HasHeaders = false,
                    Delimiter = Option.toNullable reading.Source.Delimiter,
                    CsvStyle = CsvStyle.Lax
                )

            use records = Unpacking.guarded file "text" (fun () -> CsvDataReader.Create(text, options))

            while Unpacking.guarded file "text" records.Read do
                records.RowNumber, Array.init records.RowFieldCount (fun column -> (records.GetString column).Trim())
        }

    if List.contains extension [ ".csv"; ".tsv"; ".txt" ] then Some rows else None

/// Reads the day and the second of a row, whose date and time are in one column or in two neighbours.
/// A time that has an offset is moved to the source's `time_zone`, if it has one.
let momentReader (reading: Reading) (file: string) (column: int) (isApart: bool) : int -> string[] -> Day * float =
    let source = reading.Source
    let convention = if source.DateFormat.IsSome then (Dates.allowed source).Head else Dates.YearFirst
    let zoned = lazy (Clocks.ofColumn reading file None false [])
    let latest = ref ("", 0)

    fun line cells ->
        let text =
            if column < cells.Length then
                String.Join(' ', cells[column .. column + (if isApart then 1 else 0)])
            else
                ""

        let refuse () =
            Problem.atLine
                file
                line
                $"{Wording.quote text} is not a date with a time of day, such as 2021-01-04 09:30:00; set date_format = \"dmy\" or \"mdy\" if the year comes last"

        let date, second, offset =
            splitTime text |> Option.orElseWith (fun () -> splitUnixTime text) |> Option.defaultWith refuse

        if date <> fst latest.Value || date = "" then
            match Dates.read convention Dates.usualPivot date with
            | ValueSome stamp when
                stamp.Period.IsDaily && (source.DateFormat.IsSome || Regex.IsMatch(date, "^[0-9]{4}|[A-Za-z]"))
                ->
                latest.Value <- date, stamp.Day
            | _ -> refuse ()

        if offset = "" || source.TimeZone.IsNone then
            snd latest.Value, second
        else
            let local = zoned.Value(Clocks.atOffset (snd latest.Value) second offset)
            DateOnly.FromDateTime(local).DayNumber, local.TimeOfDay.TotalSeconds
