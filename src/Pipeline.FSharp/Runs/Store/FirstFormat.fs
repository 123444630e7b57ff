/// Reads the units of format 1, which were laid out field by field. They are no longer written.
module internal StarTime.Runs.FirstFormat

open System
open System.IO
open System.Runtime.InteropServices
open StarTime

let private readArray<'T when 'T: unmanaged and 'T: struct and 'T :> ValueType and 'T: (new: unit -> 'T)>
    (reader: BinaryReader)
    : 'T[] =
    let values = Array.zeroCreate<'T>(reader.ReadInt32())
    reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(Span values))
    values

let private readList (reader: BinaryReader) (read: unit -> 'T) : 'T list =
    List.init (reader.ReadInt32()) (fun _ -> read ())

let private readFrequency (reader: BinaryReader) : Frequency =
    let name = reader.ReadString()
    Frequency.names |> List.find (fst >> (=) name) |> snd

let private readLabels (reader: BinaryReader) : int[] =
    if reader.ReadBoolean() then
        Array.map int (readArray<byte> reader)
    else
        readArray<int> reader

let private readModel (reader: BinaryReader) (blocks: LagBlock list) : ModelTrack =
    let name = reader.ReadString()
    let numbers = Array.init 5 (fun _ -> readArray<float> reader)
    let statuses, labels = readArray<FitStatus> reader, readLabels reader

    { Model = name
      Forecasts = numbers[0]
      Lower = [||]
      Upper = [||]
      Statuses = statuses
      Reasons = readList reader (fun () -> reader.ReadInt32(), reader.ReadString()) |> List.toArray
      Columns = Map [ Track.variance, numbers[1]; "lambda1", numbers[2]; "lambda2", numbers[3] ]
      Groups =
        if labels.Length = 0 then
            None
        else
            Some { Blocks = blocks; Dates = statuses.Length; Labels = labels } }

// Record fields are evaluated in the order of their declaration, which is that of the bytes.
let private readFinding (reader: BinaryReader) : ModelFinding =
    let variable () =
        { Variable = reader.ReadString()
          Frequency = readFrequency reader
          Levels = readList reader (fun () -> List.ofArray (readArray<int> reader))
          Coefficients = readArray reader
          Groups = readLabels reader
          LagWeights = readArray reader
          FusionWeights = readArray reader
          Span = 1
          Importance = 0.0 }

    let surface () : CriterionSurface =
        { Lambda1 = readArray reader
          Lambda2 = readArray reader
          Values = readArray reader
          Selected = reader.ReadInt32() }

    { Model = reader.ReadString()
      Variables = readList reader variable
      Surface = List.tryHead (readList reader surface) }

let private readChunk (reader: BinaryReader) : ForecastChunk =
    let target, frequency, case = reader.ReadString(), readFrequency reader, readArray<int> reader

    let blocks =
        readList reader (fun () ->
            { Variable = reader.ReadString()
              Lags = reader.ReadInt32()
              IsTarget = reader.ReadBoolean() })

    let dates, origins = readArray<int> reader, readArray<int> reader
    let actuals, published = readArray<float> reader, readArray<float> reader
    let models = readList reader (fun () -> readModel reader blocks)
    let findings = readList reader (fun () -> readFinding reader)
    let conversions = readArray<float> reader |> Array.chunkBySize 3
    let warnings = readList reader reader.ReadString

    { Target = target
      Frequency = frequency
      Transform = None
      Setting = { Window = case[0]; Horizon = case[1]; AsOf = Array.tryItem 2 case }
      Dates = dates
      Origins = origins
      KnownThrough = readArray reader
      Actuals = actuals
      Published = published
      PublishedOn = Array.create dates.Length Int32.MinValue
      Conversions = conversions |> Array.map (fun way -> Core.Conversion(enum (int way[0]), way[1], way[2]))
      Further = Map.empty
      Models = models
      Findings = findings
      Warnings = warnings }

/// How many consecutive units complete this unit's tracks, and how many targets it holds.
let header (bytes: byte[]) : int * int =
    BitConverter.ToInt32(bytes, 4), BitConverter.ToInt32(bytes, 8)

let chunk (target: int) (bytes: byte[]) : ForecastChunk =
    let start = Seq.fold (fun at _ -> at + BitConverter.ToInt32(bytes, at)) 12 (seq { 1..target })
    use reader = new BinaryReader(new MemoryStream(bytes, start + 4, bytes.Length - start - 4))
    readChunk reader

let tallies (bytes: byte[]) : Tally list =
    use reader = new BinaryReader(new MemoryStream(bytes, 4, bytes.Length - 4))

    readList reader (fun () ->
        { Scores =
            Array.init 5 (fun _ -> Core.RunningMean(reader.ReadInt32(), reader.ReadDouble(), reader.ReadDouble()))
          Unconverged = reader.ReadInt32()
          Unfitted = if reader.ReadBoolean() then Some(reader.ReadString()) else None })
