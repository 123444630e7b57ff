/// A Feather file, which is Arrow's own format, as a table.
module internal StarTime.Ingest.ArrowFiles

open System
open System.IO
open Apache.Arrow
open Apache.Arrow.Ipc
open Apache.Arrow.Types

let export: string = "export it as CSV, as with to_csv in pandas or write.csv in R"

/// pandas saves an index that has no name under this one.
let isIndex (name: string) : bool = name.StartsWith("__index_level_", StringComparison.Ordinal)

/// The zone of each column of instants, from the Arrow schema that many programs put into Parquet files.
let zonesIn (schema: byte[]) : (string * string) list =
    use reader = new ArrowStreamReader(new MemoryStream(schema))

    [ for field in reader.Schema.FieldsList do
          match field.DataType with
          | :? TimestampType as time when not (String.IsNullOrEmpty time.Timezone) -> field.Name, time.Timezone
          | _ -> () ]

let private perSecond (unit: TimeUnit) : int64 =
    match unit with
    | TimeUnit.Second -> 1L
    | TimeUnit.Millisecond -> 1_000L
    | TimeUnit.Microsecond -> 1_000_000L
    | _ -> 1_000_000_000L

/// The cell of each row. A column of any other type is empty, and so is left out with a note.
let rec private column (reading: Reading) (file: string) (values: IArrowArray) : int -> obj =
    let cell: int -> obj =
        match values with
        | :? TimestampArray as instants ->
            let time = instants.Data.DataType :?> TimestampType
            let zone = if String.IsNullOrEmpty time.Timezone then None else Some time.Timezone
            let clock = if zone.IsSome then Clocks.ofColumn reading file zone false [] else id
            fun row -> clock (Clocks.sinceEpoch (perSecond time.Unit) (instants.GetValue row).Value)
        | :? Date32Array as days -> days.GetDateOnly >> box
        | :? Date64Array as days -> days.GetDateOnly >> box
        | :? DictionaryArray as coded ->
            let code, level = column reading file coded.Indices, column reading file coded.Dictionary
            code >> Convert.ToInt32 >> level
        | :? StringArray as texts -> fun row -> texts.GetString row :> obj
        | :? LargeStringArray as texts -> fun row -> texts.GetString row :> obj
        | :? StringViewArray as texts -> fun row -> texts.GetString row :> obj
        | :? Decimal128Array as numbers -> fun row -> float (numbers.GetString row)
        | :? Decimal256Array as numbers -> fun row -> float (numbers.GetString row)
        | :? DoubleArray as numbers -> numbers.GetValue >> box
        | :? FloatArray as numbers -> numbers.GetValue >> box
        | :? Int64Array as numbers -> numbers.GetValue >> box
        | :? Int32Array as numbers -> numbers.GetValue >> box
        | :? Int16Array as numbers -> numbers.GetValue >> box
        | :? Int8Array as numbers -> numbers.GetValue >> box
        | :? UInt64Array as numbers -> numbers.GetValue >> box
        | :? UInt32Array as numbers -> numbers.GetValue >> box
        | :? UInt16Array as numbers -> numbers.GetValue >> box
        | :? UInt8Array as numbers -> numbers.GetValue >> box
        | :? BooleanArray as flags -> flags.GetValue >> box
        | _ -> fun _ -> null

    fun row -> if values.IsNull row then null else cell row

/// Plain arrays: the library's native memory can be freed while a coded column still points into it. A size that no
/// compression could get out of the file is refused before memory is spent on it.
type private BoundedMemory(file: string, fileSize: int) =
    inherit Memory.MemoryAllocator()
    let mutable total = 0.0

    override _.AllocateInternal(length: int, allocated: byref<int>) : Buffers.IMemoryOwner<byte> =
        if float length > 40_000.0 * float fileSize then
            raise (InvalidDataException "a length runs past the end")

        total <- total + float length
        Unpacking.requireUnpacked file (total - float fileSize)
        allocated <- length
        let bytes: byte[] = Array.zeroCreate length

        { new Buffers.IMemoryOwner<byte> with
            member _.Memory = Memory<byte> bytes
            member _.Dispose() = () }

let read (reading: Reading) (file: string) (bytes: byte[]) : StarTime.Ingest.Table =
    let isStream = not (Unpacking.startsWith "ARROW1"B bytes)

    if not isStream then
        Unpacking.requireEnding file "Feather file" "ARROW1"B bytes

    let table () =
        let stream, memory, codecs =
            new MemoryStream(bytes), BoundedMemory(file, bytes.Length), Compression.CompressionCodecFactory()

        use reader =
            if isStream then
                new ArrowStreamReader(stream, memory, codecs, false)
            else
                new ArrowFileReader(stream, memory, codecs, false)

        let fields =
            reader.Schema.FieldsList
            |> Seq.map _.Name
            |> Seq.indexed
            |> Seq.sortBy (snd >> isIndex >> not)
            |> List.ofSeq

        let rowsOf (batch: RecordBatch) =
            let columns = fields |> List.map (fun (index, _) -> column reading file (batch.Column index))
            Seq.init batch.Length (fun row -> columns |> Seq.map (fun cell -> cell row))

        let batches =
            Seq.initInfinite (fun _ -> reader.ReadNextRecordBatch())
            |> Seq.takeWhile (isNull >> not)
            |> List.ofSeq

        Unpacking.requireCells file (batches |> List.sumBy (fun batch -> int64 batch.Length)) (max 1 fields.Length)

        Seq.collect rowsOf batches
        |> Seq.append [ fields |> Seq.map (fun (_, name) -> box (if isIndex name then "" else name)) ]
        |> Table.ofFrame file

    Unpacking.guardedWhole file "Feather file" export (fun () -> Unpacking.watched (10L * bytes.LongLength) table)
