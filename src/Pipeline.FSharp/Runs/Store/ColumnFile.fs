namespace StarTime.Runs

open System
open System.Collections.Generic
open System.IO
open System.Runtime.InteropServices
open Apache.Arrow
open Apache.Arrow.Ipc

/// A named column's values, one for each row.
[<RequireQualifiedAccess; NoComparison>]
type internal Column =
    | Numbers of float[]
    | Wholes of int[]
    /// Null where there is none.
    | Texts of string[]
    /// The same number of whole numbers for each row, row after row.
    | Lists of int[]

/// One table of a column file. A column that it lacks reads as missing, so a new column needs no migration.
[<Sealed>]
type internal ColumnBatch(batch: RecordBatch) =
    let find (name: string) : IArrowArray option =
        match batch.Schema.GetFieldIndex(name, StringComparer.Ordinal) with
        | -1 -> None
        | index -> Some(batch.Column index)

    let wholes (column: IArrowArray) : int[] =
        match column with
        | :? UInt8Array as small -> Array.map int (small.Values.ToArray())
        | _ -> (column :?> Int32Array).Values.ToArray()

    member _.Rows: int = batch.Length

    member _.Names: string seq = batch.Schema.FieldsList |> Seq.map _.Name

    member _.Numbers(name: string) : float[] =
        find name
        |> Option.map (fun column -> (column :?> DoubleArray).Values.ToArray())
        |> Option.defaultWith (fun () -> Array.create batch.Length nan)

    member _.Wholes(name: string) : int[] =
        find name |> Option.map wholes |> Option.defaultWith (fun () -> Array.zeroCreate batch.Length)

    member _.Texts(name: string) : string[] =
        let column = find name |> Option.map (fun found -> found :?> StringArray)
        Array.init batch.Length (fun row -> column |> Option.map (fun texts -> texts.GetString row) |> Option.toObj)

    member _.Lists(name: string) : int[] =
        find name
        |> Option.map (fun column -> wholes (column :?> ListArray).Values)
        |> Option.defaultValue [||]

/// Tables of named columns as an Arrow file, which R and Python read too.
module internal ColumnFile =
    let isOne (bytes: byte[]) : bool = bytes.AsSpan().StartsWith(ReadOnlySpan "ARROW1"B)

    let private buffer<'T when 'T: unmanaged and 'T: struct and 'T :> ValueType and 'T: (new: unit -> 'T)>
        (values: 'T[])
        : ArrowBuffer =
        new ArrowBuffer(ReadOnlyMemory(MemoryMarshal.AsBytes(ReadOnlySpan values).ToArray()))

    let private toArrow (rows: int) (areSmall: bool) (column: Column) : IArrowArray =
        match column with
        | Column.Numbers values -> new DoubleArray(buffer values, ArrowBuffer.Empty, rows, 0, 0)
        | Column.Wholes values -> new Int32Array(buffer values, ArrowBuffer.Empty, rows, 0, 0)
        | Column.Texts values -> StringArray.Builder().AppendRange(values).Build()
        | Column.Lists values ->
            let items: IArrowArray =
                if areSmall then
                    new UInt8Array(buffer (Array.map byte values), ArrowBuffer.Empty, values.Length, 0, 0)
                else
                    new Int32Array(buffer values, ArrowBuffer.Empty, values.Length, 0, 0)

            let offsets = Array.init (rows + 1) (fun row -> row * (values.Length / max 1 rows))
            new ListArray(Types.ListType items.Data.DataType, rows, buffer offsets, items, ArrowBuffer.Empty)

    /// Each table is its number of rows and its columns. All have the same columns.
    let write (notes: (string * string) list) (tables: (int * (string * Column) list) list) : byte[] =
        let isSmall (_, column: Column) =
            match column with
            | Column.Lists values -> values |> Array.forall (fun value -> value >= 0 && value < 256)
            | _ -> true

        let areSmall = tables |> List.forall (snd >> List.forall isSmall)

        let arrays =
            [ for rows, columns in tables -> rows, [ for _, column in columns -> toArrow rows areSmall column ] ]

        let fields =
            List.map2
                (fun (name, _) (array: IArrowArray) -> Field(name, array.Data.DataType, true))
                (snd tables.Head)
                (snd arrays.Head)

        let schema = Schema(fields, [ for key, value in notes -> KeyValuePair(key, value) ])
        use stream = new MemoryStream()
        use writer = new ArrowFileWriter(stream, schema, true)

        for rows, columns in arrays do
            use batch = new RecordBatch(schema, columns, rows)
            writer.WriteRecordBatch batch

        writer.WriteEnd()
        stream.ToArray()

    let private openFile (bytes: byte[]) : ArrowFileReader = new ArrowFileReader(new MemoryStream(bytes))

    /// The file's notes, and how many tables it holds.
    let describe (bytes: byte[]) : IReadOnlyDictionary<string, string> * int =
        use reader = openFile bytes
        let count = reader.RecordBatchCountAsync().AsTask().Result
        reader.Schema.Metadata, count

    let read (index: int) (take: ColumnBatch -> 'T) (bytes: byte[]) : 'T =
        use reader = openFile bytes
        use batch = reader.ReadRecordBatchAsync(index).AsTask().Result
        take (ColumnBatch batch)
