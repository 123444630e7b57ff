/// Gets at the bytes of files and archives, within the limits on their size.
module internal StarTime.Ingest.Unpacking

open System
open System.IO
open System.IO.Compression
open System.Threading.Tasks
open StarTime

let startsWith (signature: byte[]) (bytes: byte[]) : bool = ReadOnlySpan(bytes).StartsWith(ReadOnlySpan signature)

/// Runs a library's reader, which throws whatever it happens to, and refuses the file with what `explain` makes of that.
let private explained (file: string) (explain: string -> string) (work: unit -> 'T) : 'T =
    try
        work ()
    with
    | :? InputException as refusal when refusal.Problem.File.IsNone -> Problem.inFile file refusal.Problem.Cause
    | fault when not (fault :? InputException || fault :? OperationCanceledException) ->
        Problem.inFile file (explain (fault.Message.ReplaceLineEndings(" ").TrimEnd '.'))

let guarded (file: string) (kind: string) (work: unit -> 'T) : 'T =
    explained file (fun detail -> $"this {kind} is damaged or cut short: {detail}") work

/// For a file whose outer form is whole, so that the fault may well be the library's.
let guardedWhole (file: string) (kind: string) (export: string) (work: unit -> 'T) : 'T =
    explained file (fun detail -> $"this {kind} holds something that cannot be read here ({detail}); {export}") work

/// On some damaged files a library loops for ever and cannot be cancelled. Each call therefore runs on a thread that
/// is abandoned after far longer than a sound file of that size needs.
let watched (size: int64) (call: unit -> 'T) : 'T =
    let task = Task.Factory.StartNew<'T>(call, TaskCreationOptions.LongRunning)

    if Task.WaitAny([| task :> Task |], TimeSpan.FromSeconds(8.0 + float size / 1e5)) < 0 then
        raise (TimeoutException "reading it makes no progress")

    task.GetAwaiter().GetResult()

/// Parquet and Feather files end with the signature that they start with.
let requireEnding (file: string) (kind: string) (signature: byte[]) (bytes: byte[]) : unit =
    if bytes.Length < 2 * signature.Length || not (ReadOnlySpan(bytes).EndsWith(ReadOnlySpan signature)) then
        Problem.inFile file $"this {kind} is cut short; copy or download it again"

let requireUnpacked (file: string) (size: float) : unit =
    if size > float Limits.unpackedBytes then
        Problem.inFile file $"unpacked, this is past the limit of {Limits.unpackedBytes >>> 20} MiB"

let requireCells (file: string) (rows: int64) (columns: int) : unit =
    if float rows * float columns > float Limits.cells || columns > Limits.columns then
        Problem.inFile
            file
            $"{rows} rows of {columns} columns are past the limit of {Limits.cells} cells or {Limits.columns} columns"

/// Copies a stream of unknown length, stopping at the limit.
let private drain (file: string) (source: Stream) (target: Stream) : int64 =
    let buffer = Array.zeroCreate 81920

    let rec copy (total: int64) =
        requireUnpacked file (float total)

        match source.Read(buffer, 0, buffer.Length) with
        | 0 -> total
        | count ->
            target.Write(buffer, 0, count)
            copy (total + int64 count)

    copy 0L

/// Measures first, so that a small file which unpacks without end is refused before memory is spent on it.
let private unpack (file: string) (opened: unit -> Stream) : byte[] =
    let length = using (opened ()) (fun stream -> drain file stream Stream.Null)
    Memory.requireFor file length
    let bytes = Array.zeroCreate (int length)
    using (opened ()) (fun stream -> stream.ReadExactly(bytes, 0, bytes.Length))
    bytes

let load (path: string) : byte[] =
    try
        use stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0)

        if not stream.CanSeek then
            use piped = new MemoryStream()
            drain path stream piped |> ignore
            piped.ToArray()
        elif stream.Length > Limits.fileBytes then
            Problem.inFile
                path
                $"the file has {stream.Length >>> 20} MiB, which is past the limit of {Limits.fileBytes >>> 20} MiB"
        else
            Memory.requireFor path stream.Length
            let bytes = GC.AllocateUninitializedArray(int stream.Length)
            stream.ReadExactly(bytes, 0, bytes.Length)
            bytes
    with
    | :? IOException
    | :? UnauthorizedAccessException as fault -> Problem.inFile path $"the file cannot be read: {fault.Message}"

let private gunzip (file: string) (bytes: byte[]) : byte[] =
    let unpacked = unpack file (fun () -> new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress))

    let lastSize =
        if bytes.Length < 18 then
            UInt32.MaxValue
        else
            BitConverter.ToUInt32(bytes, bytes.Length - 4)

    // The stream ends in silence where its input does, so only the size in the trailer shows a cut.
    if lastSize > uint32 unpacked.Length then
        raise (InvalidDataException "it ends before its data do")

    unpacked

let private bzip2 (bytes: byte[]) : Stream =
    new SharpCompress.Compressors.BZip2.BZip2Stream(
        new MemoryStream(bytes),
        SharpCompress.Compressors.CompressionMode.Decompress,
        true
    )

let private xz (bytes: byte[]) : Stream =
    new SharpCompress.Compressors.Xz.XZStream(new MemoryStream(bytes))

let private zstd (bytes: byte[]) : Stream = new ZstdSharp.DecompressionStream(new MemoryStream(bytes))

/// What a gzip, bzip2, xz or zstd file holds; None for any other.
let decompress (file: string) (bytes: byte[]) : byte[] option =
    if startsWith [| 0x1Fuy; 0x8Buy |] bytes then
        Some(guarded file "gzip file" (fun () -> gunzip file bytes))
    elif startsWith "BZh"B bytes && startsWith "1AY&SY"B bytes[4..9] then
        Some(guarded file "bzip2 file" (fun () -> unpack file (fun () -> bzip2 bytes)))
    elif startsWith [| 0xFDuy; 0x37uy; 0x7Auy; 0x58uy; 0x5Auy |] bytes then
        Some(guarded file "xz file" (fun () -> unpack file (fun () -> xz bytes)))
    elif startsWith [| 0x28uy; 0xB5uy; 0x2Fuy; 0xFDuy |] bytes then
        Some(guarded file "zstd file" (fun () -> unpack file (fun () -> zstd bytes)))
    else
        None

/// The name of each file in a zip archive, and a way to get its bytes.
let zipEntries (file: string) (bytes: byte[]) : (string * (unit -> byte[])) list =
    guarded file "zip archive or workbook" (fun () ->
        let archive = new ZipArchive(new MemoryStream(bytes))
        requireUnpacked file (archive.Entries |> Seq.sumBy (fun entry -> float entry.Length))

        let content (entry: ZipArchiveEntry) () =
            guarded file "zip archive" (fun () -> unpack file (fun () -> entry.Open()))

        [ for entry in archive.Entries do
              if entry.Name <> "" then
                  entry.FullName, content entry ])
