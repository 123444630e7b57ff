/// The bytes in which a unit is saved: named columns. They describe themselves, so a report needs no data files.
module internal StarTime.Runs.UnitFormat

open System
open StarTime

let private version: int = 2

let private notes (further: (string * string) list) : (string * string) list = ("format", string version) :: further

let private describe (bytes: byte[]) : Collections.Generic.IReadOnlyDictionary<string, string> * int =
    let found, count = ColumnFile.describe bytes

    if int found["format"] > version then
        Problem.refuse "the run was saved by a later version of StarTime; upgrade to open it"

    found, count

/// A model's columns start with its position, since its name can be any text.
let private prefix (index: int) : string = $"model{index + 1}."

let private outcomePrefix: string = "outcome."

let private ownColumns: string list = [ "forecast"; "status"; "reason"; "groups" ]

let private modelColumns (further: string list) (index: int) (model: ModelTrack) : (string * Column) list =
    let reasons = Array.zeroCreate<string> model.Forecasts.Length

    for row, reason in model.Reasons do
        reasons[row] <- reason

    [ "forecast", Column.Numbers model.Forecasts
      "status", Column.Wholes(Array.map int model.Statuses)
      "reason", Column.Texts reasons
      for groups in Option.toList model.Groups do
          "groups", Column.Lists groups.Labels
      for name in further do
          name, Column.Numbers(model.Column name) ]
    |> List.map (fun (name, column) -> prefix index + name, column)

let private chunkColumns (further: string list list) (chunk: ForecastChunk) : int * (string * Column) list =
    let rows = chunk.Dates.Length

    let conversion (part: Core.Conversion -> float) =
        Column.Numbers(
            if chunk.Conversions.Length = 0 then
                Array.create rows nan
            else
                Array.map part chunk.Conversions
        )

    rows,
    [ "date", Column.Wholes chunk.Dates
      "origin", Column.Wholes chunk.Origins
      "known_through", Column.Wholes chunk.KnownThrough
      "actual", Column.Numbers chunk.Actuals
      "published", Column.Numbers chunk.Published
      "published_on", Column.Wholes chunk.PublishedOn
      "link", conversion (fun way -> float (int way.Link))
      "shift", conversion _.Shift
      "slope", conversion _.Slope
      for entry in chunk.Further do
          outcomePrefix + entry.Key, Column.Numbers entry.Value
      "details", Column.Texts(Array.init rows (fun row -> if row = 0 then ChunkDetails.write chunk else null))
      yield! List.concat (List.mapi2 (fun index names -> modelColumns names index) further chunk.Models) ]

/// A table for each target. `count` is how many consecutive units complete these tracks.
let ofChunks (count: int) (chunks: ForecastChunk[]) : byte[] =
    let further =
        chunks[0].Models
        |> List.mapi (fun index _ ->
            chunks |> Seq.collect (fun chunk -> chunk.Models[index].Columns.Keys) |> Set |> Set.toList)

    ColumnFile.write (notes [ "chunks", string count ]) [ for chunk in chunks -> chunkColumns further chunk ]

/// How many consecutive units complete this unit's tracks, and how many targets it holds.
let header (bytes: byte[]) : int * int =
    if ColumnFile.isOne bytes then
        let found, targets = describe bytes
        int found["chunks"], targets
    else
        FirstFormat.header bytes

let private readModel (batch: ColumnBatch) (index: int) (name: string) (blocks: LagBlock list option) : ModelTrack =
    let start = prefix index

    { Model = name
      Forecasts = batch.Numbers(start + "forecast")
      Lower = [||]
      Upper = [||]
      Statuses = batch.Wholes(start + "status") |> Array.map (byte >> LanguagePrimitives.EnumOfValue)
      Reasons = batch.Texts(start + "reason") |> Array.indexed |> Array.filter (snd >> isNull >> not)
      Columns =
        Map
            [ for column in batch.Names do
                  if
                      column.StartsWith(start, StringComparison.Ordinal)
                      && not (List.contains (column.Substring start.Length) ownColumns)
                  then
                      column.Substring start.Length, batch.Numbers column ]
      Groups =
        blocks
        |> Option.map (fun layout -> { Blocks = layout; Dates = batch.Rows; Labels = batch.Lists(start + "groups") }) }

let private readChunk (batch: ColumnBatch) : ForecastChunk option =
    batch.Texts "details"
    |> Array.tryHead
    |> Option.map (fun details ->
        { ChunkDetails.read details (readModel batch) with
            Dates = batch.Wholes "date"
            Origins = batch.Wholes "origin"
            KnownThrough = batch.Wholes "known_through"
            Actuals = batch.Numbers "actual"
            Published = batch.Numbers "published"
            PublishedOn = batch.Wholes "published_on"
            Further =
                Map
                    [ for column in batch.Names do
                          if column.StartsWith(outcomePrefix, StringComparison.Ordinal) then
                              column.Substring outcomePrefix.Length, batch.Numbers column ]
            Conversions =
                Array.zip3 (batch.Numbers "link") (batch.Numbers "shift") (batch.Numbers "slope")
                |> Array.filter (fun (link, _, _) -> Double.IsFinite link)
                |> Array.map (fun (link, shift, slope) -> Core.Conversion(enum (int link), shift, slope)) })

/// One target's chunk. None if it has no forecast in this unit.
let chunk (target: int) (bytes: byte[]) : ForecastChunk option =
    if ColumnFile.isOne bytes then
        ColumnFile.read target readChunk bytes
    else
        Some(FirstFormat.chunk target bytes)

/// A row for each model.
let ofTallies (tallies: Tally list) : byte[] =
    let each (part: Tally -> 'T) = [| for tally in tallies -> part tally |]

    let columns =
        [ for index, name in List.indexed Tally.scoreNames do
              name + ".count", Column.Wholes(each _.Scores[index].Count)
              name + ".centre", Column.Numbers(each _.Scores[index].Centre)
              name + ".spread", Column.Numbers(each _.Scores[index].Spread)
          "unconverged", Column.Wholes(each _.Unconverged)
          "unfitted", Column.Texts(each (_.Unfitted >> Option.toObj)) ]

    ColumnFile.write (notes []) [ tallies.Length, columns ]

let private readTallies (batch: ColumnBatch) : Tally list =
    let score (name: string) (row: int) =
        Core.RunningMean(
            batch.Wholes(name + ".count")[row],
            batch.Numbers(name + ".centre")[row],
            batch.Numbers(name + ".spread")[row]
        )

    List.init batch.Rows (fun row ->
        { Scores = [| for name in Tally.scoreNames -> score name row |]
          Unconverged = batch.Wholes("unconverged")[row]
          Unfitted = Option.ofObj (batch.Texts("unfitted")[row]) })

let tallies (bytes: byte[]) : Tally list =
    if ColumnFile.isOne bytes then
        describe bytes |> ignore
        ColumnFile.read 0 readTallies bytes
    else
        FirstFormat.tallies bytes
