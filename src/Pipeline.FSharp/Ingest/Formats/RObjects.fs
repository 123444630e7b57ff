/// Reads R's serialisation format, as in .RData and .rds files. Only data are kept; code is passed over, never run.
module internal StarTime.Ingest.RObjects

open System
open System.Buffers.Binary
open System.Globalization
open System.Text
open StarTime

[<NoEquality; NoComparison>]
type Content =
    | Other
    /// Read from the file on demand. NaN is missing.
    | Numbers of count: int * item: (int -> float)
    /// Null is missing.
    | Texts of count: int * item: (int -> string)
    | Items of RObject[]
    | Pairs of (string * RObject) list

and [<NoEquality; NoComparison>] RObject = { Content: Content; Attributes: (string * RObject) list }

/// The type codes of the format.
type private Code =
    | Symbol = 1
    | PairList = 2
    | Closure = 3
    | Environment = 4
    | Promise = 5
    | Call = 6
    | Special = 7
    | Builtin = 8
    | Characters = 9
    | Logicals = 10
    | Integers = 13
    | Doubles = 14
    | Complexes = 15
    | Strings = 16
    | Dots = 17
    | List = 19
    | Expressions = 20
    | ByteCode = 21
    | Pointer = 22
    | WeakReference = 23
    | Raw = 24
    | S4 = 25
    | Alternative = 238
    | PairListWithAttributes = 239
    | CallWithAttributes = 240
    | SharedUse = 243
    | SharedDefinition = 244
    | Persistent = 247
    | Package = 248
    | Namespace = 249
    | Reference = 255

let private bare (content: Content) : RObject = { Content = content; Attributes = [] }
let private nothing: RObject = bare Other

let firstText (item: RObject) : string =
    match item.Content with
    | Texts(count, text) when count > 0 -> text 0
    | _ -> null

let private pairsOf (item: RObject) : (string * RObject) list =
    match item.Content with
    | Pairs pairs -> pairs
    | _ -> []

/// R stores some vectors in short: a range by its ends, and a wrapped or not yet converted vector by the original.
let private expand (kind: string) (state: RObject) : Content =
    match kind, state.Content with
    | ("compact_intseq" | "compact_realseq"), Numbers(3, item) ->
        Numbers(max 0 (int (item 0)), fun index -> item 1 + float index * item 2)
    | "deferred_string", Pairs((_, { Content = Numbers(count, item) }) :: _) ->
        Texts(count, fun index -> (item index).ToString("R", CultureInfo.InvariantCulture))
    | _, Items [| wrapped; _ |]
    | _, Pairs((_, wrapped) :: _) -> wrapped.Content
    | _ -> Other

type private Reader(file: string, bytes: byte[], start: int) =
    let references = ResizeArray<RObject>()
    let mutable position = start

    let damaged (cause: string) : 'T =
        Problem.inFile file $"this R file is damaged or cut short: {cause} at byte {position}"

    /// The place of that many items, checked against what is left before anything is allocated for them.
    let take (count: int) (size: int) : int =
        if count < 0 || int64 count * int64 size > int64 (bytes.Length - position) then
            damaged "a length runs past the end"

        position <- position + count * size
        position - count * size

    let integerAt (offset: int) : int =
        BinaryPrimitives.ReadInt32BigEndian(ReadOnlySpan(bytes, offset, 4))

    let integer () : int = integerAt (take 1 4)
    let codeOf (flags: int) : Code = enum (flags &&& 0xFF)
    let has (bit: int) (flags: int) : bool = flags &&& (1 <<< bit) <> 0

    let many (read: unit -> 'T) : 'T[] =
        let count = integer ()
        position <- take count 4
        Array.init count (fun _ -> read ())

    let numbers (size: int) (at: int -> float) : Content =
        let count = integer ()
        let first = take count size
        Numbers(count, fun index -> at (first + size * index))

    let characters () : string =
        match integer () with
        | -1 -> null
        | count ->
            let text = ReadOnlySpan(bytes, take count 1, count)
            (if Unicode.Utf8.IsValid text then Encoding.UTF8 else Encoding.Latin1).GetString text

    let remember (item: RObject) : RObject =
        references.Add item
        item

    let deeper (depth: int) : int =
        if depth >= Limits.nesting then
            Problem.inFile file $"its objects are nested deeper than the limit of {Limits.nesting}"

        depth + 1

    let isPair (code: Code) : bool =
        List.contains code [ Code.PairList; Code.Closure; Code.Promise; Code.Call; Code.Dots ]

    member this.Next(depth: int) : RObject = this.Read(integer (), deeper depth)

    member private this.Skip(count: int, depth: int) : unit =
        for _ in 1..count do
            this.Next depth |> ignore

    member private this.Chain(first: int, depth: int) : RObject =
        let pairs = ResizeArray<string * RObject>()
        let mutable flags = first

        while isPair (codeOf flags) do
            this.Skip((if has 9 flags then 1 else 0), depth)
            let tag = if has 10 flags then firstText (this.Next depth) else null
            pairs.Add(tag, this.Next depth)
            flags <- integer ()

        this.Read(flags, depth) |> ignore
        bare (Pairs(List.ofSeq pairs))

    /// One constant of compiled code. Its calls are chains with a type code before each link.
    member private this.SkipConstant(outer: int) : unit =
        let depth = deeper outer
        let mutable isChain = true

        while isChain do
            let mutable code = enum<Code>(integer ())

            if code = Code.SharedDefinition then
                integer () |> ignore
                code <- enum (integer ())

            isChain <- false

            match code with
            | Code.SharedUse -> integer () |> ignore
            | Code.ByteCode -> this.SkipCompiled depth
            | Code.PairList
            | Code.Call
            | Code.PairListWithAttributes
            | Code.CallWithAttributes ->
                this.Skip((if code >= Code.PairListWithAttributes then 2 else 1), depth)
                this.SkipConstant depth
                isChain <- true
            | _ -> this.Skip(1, depth)

    member private this.SkipCompiled(depth: int) : unit =
        this.Skip(1, depth)
        many (fun () -> this.SkipConstant depth) |> ignore

    /// The kinds of object that may be followed by attributes.
    member private this.Body(code: Code, depth: int) : Content =
        let passOver (_: 'T) = Other

        match code with
        | Code.Logicals
        | Code.Integers -> numbers 4 (fun at -> if integerAt at = Int32.MinValue then nan else float (integerAt at))
        | Code.Doubles -> numbers 8 (fun at -> BinaryPrimitives.ReadDoubleBigEndian(ReadOnlySpan(bytes, at, 8)))
        | Code.Strings ->
            let texts = many (fun () -> firstText (this.Next depth))
            Texts(texts.Length, Array.get texts)
        | Code.Characters ->
            let text = characters ()
            Texts(1, fun _ -> text)
        | Code.List
        | Code.Expressions -> Items(many (fun () -> this.Next depth))
        | Code.Special
        | Code.Builtin
        | Code.Raw -> passOver (take (integer ()) 1)
        | Code.Complexes -> passOver (take (integer ()) 16)
        | Code.ByteCode -> passOver (integer (), this.SkipCompiled depth)
        | Code.Pointer -> passOver (remember nothing, this.Skip(2, depth))
        | Code.WeakReference -> passOver (remember nothing)
        | Code.S4 -> Other
        | _ -> damaged $"the type {int code} is unknown"

    member private this.Read(flags: int, depth: int) : RObject =
        match codeOf flags with
        | Code.Reference ->
            let index = if flags >>> 8 = 0 then integer () else flags >>> 8

            if index >= 1 && index <= references.Count then
                references[index - 1]
            else
                damaged "a reference leads nowhere"
        | Code.Symbol -> remember (this.Next depth)
        | Code.Environment ->
            remember nothing |> ignore
            integer () |> ignore
            this.Skip(4, depth)
            nothing
        | Code.Persistent
        | Code.Package
        | Code.Namespace ->
            integer () |> ignore
            this.Body(Code.Strings, depth) |> ignore
            remember nothing
        | Code.Alternative ->
            let kind = pairsOf (this.Next depth) |> List.tryHead |> Option.fold (fun _ (_, name) -> firstText name) ""
            let content = expand kind (this.Next depth)
            { Content = content; Attributes = pairsOf (this.Next depth) }
        // The remaining high codes are NULL and R's fixed environments, which have no body.
        | code when code > Code.CallWithAttributes -> nothing
        | code when isPair code -> this.Chain(flags, depth)
        | code ->
            let content = this.Body(code, depth)

            { Content = content
              Attributes = (if has 9 flags then pairsOf (this.Next depth) else []) }

    member this.Root() : RObject =
        let version = integer ()
        take 2 4 |> ignore

        match version with
        | 2 -> ()
        | 3 -> characters () |> ignore
        | _ -> damaged $"the version {version} is unknown"

        this.Next 0

let private startOf (bytes: byte[]) : int =
    if
        bytes.Length > 7
        && bytes[0] = 'R'B
        && bytes[1] = 'D'B
        && bytes[4] = '\n'B
        && (bytes[3] = '2'B || bytes[3] = '3'B)
    then
        5
    else
        0

let recognises (bytes: byte[]) : bool =
    let head = bytes[startOf bytes .. startOf bytes + 15]

    [ "X\n\000\000\000"B
      "B\n\002\000"B
      "B\n\003\000"B
      "A\n2\n19"B
      "A\n2\n26"B
      "A\n3\n19"B
      "A\n3\n26"B ]
    |> List.exists (fun signature -> Unpacking.startsWith signature head)

/// A workspace is a list of named pairs; an .rds file holds one object.
let read (file: string) (bytes: byte[]) : RObject =
    if bytes[startOf bytes] <> 'X'B then
        Problem.inFile file "this R file is not in R's usual binary form; save it again without ascii = TRUE"

    Reader(file, bytes, startOf bytes + 2).Root()
