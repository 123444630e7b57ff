/// A Parquet file as a table.
module internal StarTime.Ingest.ParquetFiles

open System
open System.Globalization
open System.IO
open System.Numerics
open System.Text.Json.Nodes
open System.Threading.Tasks
open Parquet
open Parquet.Meta
open Parquet.Schema

let private finish (task: ValueTask) : unit = task.AsTask().GetAwaiter().GetResult()

let private typed<'T when 'T: struct and 'T :> ValueType and 'T: (new: unit -> 'T)>
    (group: ParquetRowGroupReader)
    (field: DataField)
    : (int -> obj) option =
    if field.ClrType <> typeof<'T> then
        None
    elif field.IsNullable then
        let values: Nullable<'T>[] = Array.zeroCreate (int group.RowCount)
        finish (group.ReadAsync<'T>(field, Memory<Nullable<'T>> values))
        Some(fun row -> box values[row])
    else
        let values: 'T[] = Array.zeroCreate (int group.RowCount)
        finish (group.ReadAsync<'T>(field, Memory<'T> values))
        Some(fun row -> box values[row])

/// The cell of each row. A column of any other type is empty, and so is left out with a note.
let private column (group: ParquetRowGroupReader) (field: DataField) : int -> obj =
    if field.ClrType = typeof<string> || field.ClrType = typeof<ReadOnlyMemory<char>> then
        let values: string[] = Array.zeroCreate (int group.RowCount)
        finish (group.ReadAsync(field, Memory<string> values))
        fun row -> values[row]
    elif field.ClrType = typeof<byte[]> || field.ClrType = typeof<ReadOnlyMemory<byte>> then
        let values: byte[][] = Array.zeroCreate (int group.RowCount)
        finish (group.ReadAsync(field, Memory<byte[]> values))
        fun row -> values[row]
    else
        [ typed<float>; typed<float32>; typed<int64>; typed<int>; typed<int16>; typed<sbyte> ]
        @ [ typed<uint64>; typed<uint32>; typed<uint16>; typed<byte>; typed<DateTime>; typed<bool> ]
        |> List.tryPick (fun read -> read group field)
        |> Option.defaultValue (fun _ -> null)

/// What a column's whole numbers or bytes stand for.
type private Meaning =
    | Days
    | Times of perSecond: int64 * areInstants: bool
    | Decimals of scale: int

let private meaningOf (element: SchemaElement) : Meaning option =
    let logical = if isNull element.LogicalType then LogicalType() else element.LogicalType

    match Option.ofNullable element.ConvertedType, Option.ofObj logical.TIMESTAMP with
    | _, Some time ->
        let digits =
            if not (isNull time.Unit.MILLIS) then 3
            elif not (isNull time.Unit.MICROS) then 6
            else 9

        Some(Times(pown 10L digits, time.IsAdjustedToUTC))
    | Some ConvertedType.TIMESTAMP_MILLIS, _ -> Some(Times(1_000L, false))
    | Some ConvertedType.TIMESTAMP_MICROS, _ -> Some(Times(1_000_000L, false))
    | Some ConvertedType.DATE, _ -> Some Days
    | Some ConvertedType.DECIMAL, _ -> Some(Decimals(element.Scale.GetValueOrDefault()))
    | _ when not (isNull logical.DATE) -> Some Days
    | _ when not (isNull logical.DECIMAL) -> Some(Decimals logical.DECIMAL.Scale)
    | _ -> None

/// The library converts dates and decimals under some encodings and sizes only, so it is left the bare numbers.
let private takeMeanings (reader: ParquetReader) : Map<string, Meaning> =
    Map
        [ for element in reader.Metadata.Schema do
              for meaning in Option.toList (meaningOf element) do
                  element.LogicalType <- null
                  element.ConvertedType <- Nullable()
                  element.Name, meaning ]

let private ofDecimal (scale: int) (cell: obj) : obj =
    let unscaled =
        match cell with
        | :? (byte[]) as bytes -> BigInteger(ReadOnlySpan bytes, false, true)
        | whole -> BigInteger(Convert.ToInt64 whole)

    Double.Parse($"{unscaled}e{-scale}", CultureInfo.InvariantCulture)

/// Instants are stored in UTC, and their zones beside the data: by Arrow, and by pandas in a form of its own.
let private zonesOf (reader: ParquetReader) : Map<string, string> =
    let beside (key: string) (read: string -> (string * string) list) =
        match reader.CustomMetadata.TryGetValue key with
        | true, text -> read text
        | _ -> []

    let ofPandas (json: string) =
        [ for entry in JsonNode.Parse(json).["columns"].AsArray() do
              match entry["metadata"] with
              | :? JsonObject as metadata when not (isNull metadata["timezone"]) ->
                  string entry["field_name"], string metadata["timezone"]
              | _ -> () ]

    // A schema with a type that the library does not know leaves the zones unknown, which is then said.
    let ofArrow (encoded: string) =
        try
            ArrowFiles.zonesIn (Convert.FromBase64String encoded)
        with
        | :? InvalidDataException
        | :? NotSupportedException -> []

    Map(beside "ARROW:schema" ofArrow @ beside "pandas" ofPandas)

let read (reading: Reading) (file: string) (bytes: byte[]) : Table =
    Unpacking.requireEnding file "Parquet file" "PAR1"B bytes

    Unpacking.guardedWhole file "Parquet file" ArrowFiles.export (fun () ->
        let opened () =
            ParquetReader.CreateAsync(new MemoryStream(bytes)).GetAwaiter().GetResult()

        let reader = Unpacking.watched bytes.LongLength opened
        let meanings, zones = takeMeanings reader, zonesOf reader

        let fields, nested =
            reader.Schema.GetDataFields()
            |> List.ofArray
            |> List.sortBy (fun field -> not (ArrowFiles.isIndex field.Name))
            |> List.partition (fun field -> field.MaxRepetitionLevel = 0)

        if not nested.IsEmpty then
            reading.Note $"{file}: left out {nested |> Seq.map _.Path.FirstPart |> Wording.some}: lists, not numbers"

        let groups = reader.Metadata.RowGroups
        Unpacking.requireCells file (groups |> Seq.sumBy (fun group -> max 0L group.NumRows)) (max 1 fields.Length)
        Unpacking.requireUnpacked file (groups |> Seq.sumBy (fun group -> float group.TotalByteSize))
        let clocks = Collections.Generic.Dictionary<string, DateTime -> DateTime>()

        let cellsOf (group: ParquetRowGroupReader) (field: DataField) =
            let convert (change: obj -> obj) (cell: int -> obj) (row: int) =
                match cell row with
                | null -> null
                | value -> change value

            let cell, areInstants =
                match meanings.TryFind field.Name, column group field with
                | Some Days, bare ->
                    convert (fun days -> DateTime.UnixEpoch.AddDays(Convert.ToDouble days)) bare, false
                | Some(Decimals scale), bare -> convert (ofDecimal scale) bare, false
                | Some(Times(perSecond, areInstants)), bare ->
                    convert (fun count -> Clocks.sinceEpoch perSecond (Convert.ToInt64 count)) bare, areInstants
                // Spark's time stamps are converted by the library.
                | None, plain -> plain, field.ClrType = typeof<DateTime>

            if areInstants || zones.ContainsKey field.Name then
                // The first group of rows decides for all.
                if not (clocks.ContainsKey field.Name) then
                    let instants = Seq.init (int group.RowCount) cell |> Seq.choose tryUnbox<DateTime>
                    clocks[field.Name] <- Clocks.ofColumn reading file (zones.TryFind field.Name) false instants

                convert
                    (fun value ->
                        tryUnbox value |> Option.fold (fun _ instant -> box (clocks[field.Name] instant)) value)
                    cell
            else
                cell

        seq {
            fields |> Seq.map (fun field -> box (if ArrowFiles.isIndex field.Name then "" else field.Name))

            for index in 0 .. reader.RowGroupCount - 1 do
                use group = reader.OpenRowGroupReader index
                let size = max 0L group.RowCount * int64 fields.Length
                let columns = Unpacking.watched size (fun () -> List.map (cellsOf group) fields)

                for row in 0 .. int group.RowCount - 1 do
                    columns |> Seq.map (fun cell -> cell row)
        }
        |> Table.ofFrame file)
