/// The bridge to Deedle, kept apart so that reading a file never loads it.
module internal StarTime.Frames

open System
open Deedle
open StarTime.Ingest

/// The latest values, with a row for every date that any series has. Undated rows count days from 1 January of year 1.
let ofDataset (dataset: Dataset) : Frame<DateTime, string> =
    let column (one: TimeSeries) =
        one.Name, Series(one.Days |> Array.map (fun day -> (Day.toDate day).ToDateTime TimeOnly.MinValue), one.Values)

    dataset.Series |> List.map column |> Frame.ofColumns |> Frame.sortRowsByKey

let toTable (own: OwnFrame) : Table =
    let rows =
        own.Frame.RowKeys
        |> Seq.map (fun key ->
            box key :: [ for cell in own.Frame.GetRow<obj>(key).GetAllValues() -> cell.ValueOrDefault ])

    Table.ofFrame
        own.Label
        (Seq.append [ box "date" :: [ for name in own.Frame.ColumnKeys -> box name ] ] rows
         |> Seq.map Seq.ofList)
