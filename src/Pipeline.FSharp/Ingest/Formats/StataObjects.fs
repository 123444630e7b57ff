/// Reads the variables of a Stata file: formats 113 to 115 (Stata 8 to 12) and 117 to 119 (Stata 13 and later).
module internal StarTime.Ingest.StataObjects

open System
open System.Collections.Generic
open System.Text
open StarTime

[<NoEquality; NoComparison>]
type Variable =
    {
        Name: string
        /// How Stata displays it, such as %tq. Only this marks a date.
        Format: string
        /// The words for its values, if it has any.
        Labels: IReadOnlyDictionary<int, string>
        /// A float or a string for each row, and null where it is missing.
        Cell: int -> obj
    }

type private Storage =
    | Text of length: int
    /// A reference to a text that is kept after the data.
    | LongText
    | Whole of size: int
    | Single
    | Double

let private sizeOf (storage: Storage) : int =
    match storage with
    | Text size
    | Whole size -> size
    | Single -> 4
    | LongText
    | Double -> 8

let private opening: byte[] = "<stata_dta><header><release>"B

let recognises (bytes: byte[]) : bool =
    Unpacking.startsWith opening bytes
    || bytes.Length > 10
       && bytes[0] >= 102uy
       && bytes[0] <= 115uy
       && bytes[1] <= 2uy
       && bytes[2] = 1uy
       && bytes[3] = 0uy

type private Cursor(file: string, bytes: byte[], isTagged: bool, isBigEndian: bool) =
    member val Position = 0 with get, set

    member this.Damaged(cause: string) : 'T =
        Problem.inFile file $"this Stata file is damaged or cut short: {cause} at byte {this.Position}"

    /// The place of that many bytes, checked against what is left before anything is allocated for them.
    member this.Take(count: int64) : int =
        if count < 0L || count > int64 (bytes.Length - this.Position) then
            this.Damaged "a length runs past the end"

        this.Position <- this.Position + int count
        this.Position - int count

    member this.Skip(count: int64) : unit = this.Take count |> ignore

    member _.UnsignedAt(offset: int, size: int) : int64 =
        let mutable value = 0L

        for index in 0 .. size - 1 do
            value <- (value <<< 8) ||| int64 bytes[offset + (if isBigEndian then index else size - 1 - index)]

        value

    member this.Unsigned(size: int) : int64 = this.UnsignedAt(this.Take(int64 size), size)

    member _.TextAt(offset: int, size: int) : string =
        let room = ReadOnlySpan(bytes, offset, size)
        let text = if room.Contains 0uy then room.Slice(0, room.IndexOf 0uy) else room
        (if Unicode.Utf8.IsValid text then Encoding.UTF8 else Encoding.Latin1).GetString text

    member this.Text(size: int) : string = this.TextAt(this.Take(int64 size), size)

    member this.IsAt(tag: string) : bool =
        ReadOnlySpan(bytes).Slice(this.Position).StartsWith(ReadOnlySpan(Encoding.ASCII.GetBytes tag))

    /// Passes the tags that the later formats put between sections.
    member this.Pass(tags: string) : unit =
        if isTagged then
            if this.IsAt tags then this.Skip(int64 tags.Length) else this.Damaged $"{tags} is lacking"

let private storageOf (cursor: Cursor) (release: int) : Storage =
    let numbers = [| Whole 1; Whole 2; Whole 4; Single; Double |]

    match release >= 117, int (cursor.Unsigned(if release >= 117 then 2 else 1)) with
    | false, code when code >= 251 -> numbers[code - 251]
    | true, code when code >= 65526 && code <= 65530 -> numbers[65530 - code]
    | true, 32768 -> LongText
    | _, length when length >= 1 && length <= 2045 -> Text length
    | _, code -> cursor.Damaged $"the type {code} is unknown"

/// The numbers of variables and of rows.
let private readHeader (cursor: Cursor) (release: int) : int64 * int64 =
    if release < 117 then
        cursor.Skip 4L
        let counts = cursor.Unsigned 2, cursor.Unsigned 4
        cursor.Skip(81L + 18L)
        counts
    else
        cursor.Skip(int64 (opening.Length + "117</release><byteorder>LSF".Length))
        cursor.Pass "</byteorder><K>"
        let variables = cursor.Unsigned(if release >= 119 then 4 else 2)
        cursor.Pass "</K><N>"
        let rows = cursor.Unsigned(if release >= 118 then 8 else 4)
        cursor.Pass "</N><label>"
        cursor.Skip(cursor.Unsigned(if release >= 118 then 2 else 1))
        cursor.Pass "</label><timestamp>"
        cursor.Skip(cursor.Unsigned 1)
        cursor.Pass "</timestamp></header><map>"
        cursor.Skip(14L * 8L)
        variables, rows

let private skipCharacteristics (cursor: Cursor) (release: int) : unit =
    if release < 117 then
        while cursor.Unsigned 1 <> 0L do
            cursor.Skip(cursor.Unsigned 4)

        cursor.Skip 4L
    else
        while cursor.IsAt "<ch>" do
            cursor.Pass "<ch>"
            cursor.Skip(cursor.Unsigned 4)
            cursor.Pass "</ch>"

/// Each by the variable and row in which it first stood.
let private readLongTexts (cursor: Cursor) (release: int) : Dictionary<int64 * int64, string> =
    let texts = Dictionary<int64 * int64, string>()

    while release >= 117 && cursor.IsAt "GSO" do
        cursor.Pass "GSO"
        let place = cursor.Unsigned 4, cursor.Unsigned(if release >= 118 then 8 else 4)
        cursor.Skip 1L
        texts[place] <- cursor.Text(int (cursor.Unsigned 4))

    texts

let private readLabels
    (cursor: Cursor)
    (hasMore: unit -> bool)
    (nameSize: int)
    : Map<string, IReadOnlyDictionary<int, string>> =
    Map
        [ while hasMore () do
              cursor.Pass "<lbl>"
              cursor.Skip 4L
              let name = cursor.Text nameSize
              cursor.Skip 3L
              let count, length = cursor.Unsigned 4, cursor.Unsigned 4
              let offsets, values, texts = cursor.Take(4L * count), cursor.Take(4L * count), cursor.Take length
              cursor.Pass "</lbl>"

              let label (index: int) =
                  let offset = min length (cursor.UnsignedAt(offsets + 4 * index, 4))

                  int (cursor.UnsignedAt(values + 4 * index, 4)),
                  cursor.TextAt(texts + int offset, int (min 200L (length - offset)))

              name, readOnlyDict (Seq.init (int count) label) ]

/// Stata keeps its 27 kinds of missing value at the top of each type's range.
let private numberAt (cursor: Cursor) (storage: Storage) (offset: int) : obj =
    let bits = cursor.UnsignedAt(offset, sizeOf storage)

    let value, firstMissing =
        match storage with
        | Whole size -> float ((bits <<< (64 - 8 * size)) >>> (64 - 8 * size)), 2.0 ** float (8 * size - 1) - 27.0
        | Single -> float (BitConverter.Int32BitsToSingle(int bits)), 2.0 ** 127.0
        | _ -> BitConverter.Int64BitsToDouble bits, 2.0 ** 1023.0

    if value < firstMissing then box value else null

/// The number of rows, and the variables.
let read (file: string) (bytes: byte[]) : int * Variable[] =
    let isTagged = Unpacking.startsWith opening bytes
    let head = Encoding.Latin1.GetString bytes[..59]

    let release =
        if isTagged then
            snd (Int32.TryParse head[opening.Length .. opening.Length + 2])
        else
            int bytes[0]

    if not (List.contains release (if isTagged then [ 117; 118; 119 ] else [ 113; 114; 115 ])) then
        Problem.inFile file $"Stata files of format {release} are not read; in Stata, use export delimited"

    let isBigEndian = if isTagged then head.Contains "MSF" else bytes[1] = 1uy
    let cursor = Cursor(file, bytes, isTagged, isBigEndian)
    let count, rows = readHeader cursor release

    if count < 1L || count > int64 bytes.Length || rows < 0L then
        cursor.Damaged "the number of variables or rows is impossible"

    Unpacking.requireCells file rows (int count)
    let nameSize = if release >= 118 then 129 else 33

    let each (tags: string) (item: unit -> 'T) =
        cursor.Pass tags
        Array.init (int count) (fun _ -> item ())

    let storages = each "</map><variable_types>" (fun () -> storageOf cursor release)
    let names = each "</variable_types><varnames>" (fun () -> cursor.Text nameSize)
    cursor.Pass "</varnames><sortlist>"
    cursor.Skip((count + 1L) * (if release >= 119 then 4L else 2L))

    let formatSize =
        if release >= 118 then 57
        elif release >= 114 then 49
        else 12

    let formats = each "</sortlist><formats>" (fun () -> cursor.Text formatSize)
    let labelNames = each "</formats><value_label_names>" (fun () -> cursor.Text nameSize)
    cursor.Pass "</value_label_names><variable_labels>"
    cursor.Skip(count * (if release >= 118 then 321L else 81L))
    cursor.Pass "</variable_labels><characteristics>"
    skipCharacteristics cursor release
    cursor.Pass "</characteristics><data>"
    let starts = storages |> Array.scan (fun start storage -> start + sizeOf storage) 0
    let data = cursor.Take(rows * int64 (Array.last starts))
    cursor.Pass "</data><strls>"
    let longTexts = readLongTexts cursor release
    cursor.Pass "</strls><value_labels>"

    let labels =
        readLabels cursor (fun () -> if isTagged then cursor.IsAt "<lbl>" else cursor.Position < bytes.Length) nameSize

    let cell (index: int) (row: int) : obj =
        let offset = data + row * Array.last starts + starts[index]

        match storages[index] with
        | Text length -> cursor.TextAt(offset, length)
        | LongText ->
            let size = if release = 117 then 4 else release - 116
            longTexts.GetValueOrDefault((cursor.UnsignedAt(offset, size), cursor.UnsignedAt(offset + size, 8 - size)))
        | storage -> numberAt cursor storage offset

    let variable (index: int) =
        { Name = names[index]
          Format = formats[index]
          Labels = labels.TryFind labelNames[index] |> Option.defaultValue (readOnlyDict [])
          Cell = cell index }

    int rows, Array.init (int count) variable
