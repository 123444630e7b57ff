/// Sheets as Deedle frames, for scripts. Kept apart so that a plain run never loads Deedle.
module internal StarTime.SheetFrames

open System
open Deedle

let private column (cells: Cell[]) : ISeries<int> =
    let typed (read: Cell -> 'Value option) : ISeries<int> =
        cells |> Array.mapi (fun row cell -> row, read cell) |> Series.ofOptionalObservations :> _

    match Array.tryHead cells with
    | Some(Cell.Text _) ->
        typed (function
            | Cell.Text text -> Some text
            | _ -> None)
    | Some(Cell.Whole _) ->
        typed (function
            | Cell.Whole whole -> Some whole
            | _ -> None)
    | Some(Cell.Date _) ->
        typed (function
            | Cell.Date day -> Some((Day.toDate day).ToDateTime TimeOnly.MinValue)
            | _ -> None)
    | Some(Cell.Flag _) ->
        typed (function
            | Cell.Flag flag when not (Double.IsNaN flag) -> Some(flag > 0.0)
            | _ -> None)
    | _ ->
        typed (function
            | Cell.Number number when Double.IsFinite number -> Some number
            | _ -> None)

/// One frame for each file, under its name less ".csv". Sheets of the same file follow one another.
let ofSheets (sheets: Sheet seq) : Map<string, Frame<int, string>> =
    let frame (parts: Sheet[]) =
        let cells (index: int) =
            parts |> Array.collect (fun part -> Array.init part.Rows (snd part.Columns[index]))

        let names = Array.map fst parts[0].Columns
        Frame<int, string>(names, Array.init names.Length (cells >> column))

    Seq.toArray sheets
    |> Array.groupBy _.File
    |> Array.map (fun (file, parts) -> IO.Path.GetFileNameWithoutExtension file, frame parts)
    |> Map.ofArray
