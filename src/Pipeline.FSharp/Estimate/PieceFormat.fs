/// The bytes in which a unit of a backtest is saved. They describe themselves, so a report needs no data files.
module internal StarTime.PieceFormat

open System
open System.IO
open System.Runtime.InteropServices

[<Literal>]
let private Version = 1

let private writeArray<'T when 'T: unmanaged and 'T: struct and 'T :> ValueType and 'T: (new: unit -> 'T)>
    (writer: BinaryWriter)
    (values: 'T[])
    : unit =
    writer.Write values.Length
    writer.Write(MemoryMarshal.AsBytes(ReadOnlySpan values))

let private readArray<'T when 'T: unmanaged and 'T: struct and 'T :> ValueType and 'T: (new: unit -> 'T)>
    (reader: BinaryReader)
    : 'T[] =
    let values = Array.zeroCreate<'T>(reader.ReadInt32())
    reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(Span values))
    values

let private writeList<'T> (writer: BinaryWriter) (write: 'T -> unit) (items: 'T seq) : unit =
    writer.Write(Seq.length items)
    Seq.iter write items

let private readList (reader: BinaryReader) (read: unit -> 'T) : 'T list =
    List.init (reader.ReadInt32()) (fun _ -> read ())

let private writeOption (writer: BinaryWriter) (write: 'T -> unit) (item: 'T option) : unit =
    writeList writer write (Option.toList item)

let private readFrequency (reader: BinaryReader) : Frequency =
    let name = reader.ReadString()
    Frequency.names |> List.find (fst >> (=) name) |> snd

/// Labels take a byte each unless some variable has very many groups.
let private writeLabels (writer: BinaryWriter) (labels: int[]) : unit =
    let isSmall = labels |> Array.forall (fun label -> label < 256)
    writer.Write isSmall
    if isSmall then writeArray writer (Array.map byte labels) else writeArray writer labels

let private readLabels (reader: BinaryReader) : int[] =
    if reader.ReadBoolean() then
        Array.map int (readArray<byte> reader)
    else
        readArray<int> reader

let private writeModel (writer: BinaryWriter) (model: ModelTrack) : unit =
    writer.Write model.Model

    List.iter
        (writeArray writer)
        [ model.Forecasts; model.Variances; model.Lambda1; model.Lambda2; model.LastCoefficients ]

    writeArray writer model.Outcomes
    writeLabels writer model.Groups

    model.Reasons
    |> writeList writer (fun (position, reason) ->
        writer.Write position
        writer.Write reason)

let private readModel (reader: BinaryReader) : ModelTrack =
    let name = reader.ReadString()
    let numbers = Array.init 5 (fun _ -> readArray<float> reader)
    let outcomes = readArray<Outcome> reader
    let groups = readLabels reader

    { Model = name
      Forecasts = numbers[0]
      Lower = [||]
      Upper = [||]
      Variances = numbers[1]
      Outcomes = outcomes
      Reasons = readList reader (fun () -> reader.ReadInt32(), reader.ReadString()) |> List.toArray
      Lambda1 = numbers[2]
      Lambda2 = numbers[3]
      Groups = groups
      LastCoefficients = numbers[4] }

let private writeFinding (writer: BinaryWriter) (finding: ModelFinding) : unit =
    writer.Write finding.Model

    finding.Variables
    |> writeList writer (fun variable ->
        writer.Write variable.Variable
        writer.Write(Frequency.name variable.Frequency)
        writeList writer (List.toArray >> writeArray writer) variable.Levels
        writeArray writer variable.Coefficients
        writeLabels writer variable.Groups
        List.iter (writeArray writer) [ variable.LagWeights; variable.FusionWeights ])

    finding.Surface
    |> writeOption writer (fun surface ->
        List.iter (writeArray writer) [ surface.Lambda1; surface.Lambda2; surface.Values ]
        writer.Write surface.Selected)

// Record fields are evaluated in the order of their declaration, which the writers follow.
let private readFinding (reader: BinaryReader) : ModelFinding =
    let variable () =
        { Variable = reader.ReadString()
          Frequency = readFrequency reader
          Levels = readList reader (fun () -> List.ofArray (readArray<int> reader))
          Coefficients = readArray reader
          Groups = readLabels reader
          LagWeights = readArray reader
          FusionWeights = readArray reader }

    let surface () : CriterionSurface =
        { Lambda1 = readArray reader
          Lambda2 = readArray reader
          Values = readArray reader
          Selected = reader.ReadInt32() }

    { Model = reader.ReadString()
      Variables = readList reader variable
      Surface = List.tryHead (readList reader surface) }

let private writePiece (writer: BinaryWriter) (piece: Piece) : unit =
    let track = piece.Track
    writer.Write track.Target
    writer.Write(Frequency.name track.Frequency)
    writeArray writer [| track.Setting.Window; track.Setting.Horizon; yield! Option.toList track.Setting.AsOf |]

    track.Blocks
    |> writeList writer (fun block ->
        writer.Write block.Variable
        writer.Write block.Lags
        writer.Write block.IsTarget)

    List.iter (writeArray writer) [ track.Dates; track.Origins ]
    List.iter (writeArray writer) [ track.Actuals; track.Published ]
    writeList writer (writeModel writer) track.Models
    writeList writer (writeFinding writer) track.Findings

    writeArray
        writer
        [| for way in track.Conversions do
               yield! [| float (int way.Link); way.Shift; way.Slope |] |]

    writeList<string> writer writer.Write track.Warnings
    writeArray writer piece.KnownThrough

let private readPiece (reader: BinaryReader) : Piece =
    let setting (numbers: int[]) =
        { Window = numbers[0]; Horizon = numbers[1]; AsOf = Array.tryItem 2 numbers }

    let block () =
        { Variable = reader.ReadString()
          Lags = reader.ReadInt32()
          IsTarget = reader.ReadBoolean() }

    let conversion (numbers: float[]) =
        Core.Conversion(enum (int numbers[0]), numbers[1], numbers[2])

    { Track =
        { Target = reader.ReadString()
          Frequency = readFrequency reader
          Setting = setting (readArray reader)
          Blocks = readList reader block
          Dates = readArray reader
          Origins = readArray reader
          Actuals = readArray reader
          Published = readArray reader
          KnownBefore = [||]
          Models = readList reader (fun () -> readModel reader)
          Findings = readList reader (fun () -> readFinding reader)
          Conversions = readArray reader |> Array.chunkBySize 3 |> Array.map conversion
          Warnings = readList reader reader.ReadString }
      KnownThrough = readArray reader }

/// `pieces` is how many consecutive units complete these tracks.
let write (pieces: int) (targets: Piece[]) : byte[] =
    use stream = new MemoryStream()
    use writer = new BinaryWriter(stream)
    writer.Write Version
    writer.Write pieces
    writer.Write targets.Length

    for piece in targets do
        let start = stream.Position
        writer.Write 0
        writePiece writer piece

        BitConverter.TryWriteBytes(Span(stream.GetBuffer(), int start, 4), int (stream.Position - start))
        |> ignore

    stream.ToArray()

/// How many consecutive units complete this unit's tracks, and how many targets it holds.
let header (bytes: byte[]) : int * int =
    if BitConverter.ToInt32(bytes, 0) <> Version then
        Problem.refuse "the run was saved by a later version of StarTime; upgrade to open it"

    BitConverter.ToInt32(bytes, 4), BitConverter.ToInt32(bytes, 8)

let read (target: int) (bytes: byte[]) : Piece =
    let start = Seq.fold (fun at _ -> at + BitConverter.ToInt32(bytes, at)) 12 (seq { 1..target })
    use reader = new BinaryReader(new MemoryStream(bytes, start + 4, bytes.Length - start - 4))
    readPiece reader
