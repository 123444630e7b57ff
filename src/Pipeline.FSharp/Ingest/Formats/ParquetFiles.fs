/// A Parquet file as a table.
module internal StarTime.Ingest.ParquetFiles

open System
open System.IO
open System.Text.Json.Nodes
open System.Threading.Tasks
open Parquet
open Parquet.Schema

/// On some damaged files the library loops for ever and cannot be cancelled. Each call therefore runs on a thread that
/// is abandoned after far longer than a sound file of that size needs.
let private watched (size: int64) (call: unit -> 'T) : 'T =
    let task = Task.Factory.StartNew<'T>(call, TaskCreationOptions.LongRunning)

    if Task.WaitAny([| task :> Task |], TimeSpan.FromSeconds(8.0 + float size / 1e5)) < 0 then
        raise (TimeoutException "reading it makes no progress")

    task.GetAwaiter().GetResult()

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
    else
        [ typed<float>
          typed<float32>
          typed<decimal>
          typed<int64>
          typed<int>
          typed<int16>
          typed<sbyte> ]
        @ [ typed<uint64>
            typed<uint32>
            typed<uint16>
            typed<byte>
            typed<DateTime>
            typed<DateOnly>
            typed<bool> ]
        |> List.tryPick (fun read -> read group field)
        |> Option.defaultValue (fun _ -> null)

/// pandas stores instants in UTC, and their zone beside the data.
let private zoneOf (reader: ParquetReader) (field: DataField) : string option =
    match reader.CustomMetadata.TryGetValue "pandas" with
    | true, json ->
        JsonNode.Parse(json).["columns"].AsArray()
        |> Seq.tryFind (fun entry -> string entry["field_name"] = field.Name)
        |> Option.bind (fun entry -> Option.ofObj entry["metadata"])
        |> Option.bind (fun metadata -> Option.ofObj metadata["timezone"])
        |> Option.map string
    | _ -> None

let read (file: string) (bytes: byte[]) : Table =
    Unpacking.guarded file "Parquet file" (fun () ->
        let opened () =
            ParquetReader.CreateAsync(new MemoryStream(bytes)).GetAwaiter().GetResult()

        let reader = watched bytes.LongLength opened

        let isIndex (field: DataField) =
            field.Name.StartsWith("__index_level_", StringComparison.Ordinal)

        let fields =
            reader.Schema.GetDataFields()
            |> List.ofArray
            |> List.filter (fun field -> field.MaxRepetitionLevel = 0)
            |> List.sortBy (isIndex >> not)

        let groups = reader.Metadata.RowGroups
        Unpacking.requireCells file (groups |> Seq.sumBy (fun group -> max 0L group.NumRows)) (max 1 fields.Length)
        Unpacking.requireUnpacked file (groups |> Seq.sumBy (fun group -> float group.TotalByteSize))

        let cellsOf (group: ParquetRowGroupReader) (field: DataField) =
            match zoneOf reader field with
            | Some zone ->
                let clock = Table.clockIn file zone

                column group field
                >> function
                    | :? DateTime as instant -> box (clock instant)
                    | other -> other
            | None -> column group field

        seq {
            fields |> Seq.map (fun field -> box (if isIndex field then "" else field.Name))

            for index in 0 .. reader.RowGroupCount - 1 do
                use group = reader.OpenRowGroupReader index
                let size = max 0L group.RowCount * int64 fields.Length
                let columns = watched size (fun () -> List.map (cellsOf group) fields)

                for row in 0 .. int group.RowCount - 1 do
                    columns |> Seq.map (fun cell -> cell row)
        }
        |> Table.ofValues file)
