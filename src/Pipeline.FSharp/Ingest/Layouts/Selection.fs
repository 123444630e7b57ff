/// Cuts a table down to what is to be read: the source's `range` and `header_rows`, and what SDMX has not deleted.
module internal StarTime.Ingest.Selection

open System.Collections.Generic
open StarTime

let private inRange (table: Table) (range: string) : Table =
    match CellRange.parse range with
    | Some((top, bottom), (left, right)) ->
        seq {
            for row in 0 .. table.Rows - 1 do
                if top <= table.Line row && table.Line row <= bottom then
                    table.Line row, (table.Texts row)[left..right]
        }
        |> Table.rewritten table
    | None -> Problem.inFile table.File $"range must be written as A5:D100, not {Wording.quote range}"

/// The table with the headings on these lines joined into its first row.
let private underHeader (table: Table) (written: string) : Table =
    match CellRange.headerLines written with
    | None -> Problem.inFile table.File $"header_rows must be written as 4, 4-5 or none, not {Wording.quote written}"
    | Some [] -> table
    | Some lines ->
        let rows = [ 0 .. table.Rows - 1 ]
        let headings = rows |> List.filter (fun row -> List.contains (table.Line row) lines)

        if headings.IsEmpty then
            Problem.inFile table.File $"header_rows is {written}, but there is nothing there to read"

        let width = headings |> List.map table.Length |> List.max

        let names =
            HeadingRows.joined [ for row in headings -> Array.init width (fun column -> table.Text(row, column)) ]

        seq {
            lines.Head, names

            for row in List.skip (List.last headings + 1) rows do
                table.Line row, table.Texts row
        }
        |> Table.rewritten table

/// In SDMX a row with the action D is no observation. It deletes the earlier rows that agree with it in each
/// dimension that it fills, unless the table keeps a history, whose rows have their own days of validity.
let private withoutDeleted (reading: Reading) (table: Table) : Table =
    let names = if table.Rows > 0 && table.Length 0 < 1000 then table.Texts 0 else [||]

    let find (key: string) =
        names |> Array.tryFindIndex (fun name -> Headings.key (name.Split(':')[0]) = key)

    match find "action", find "obsvalue" with
    | Some action, Some value ->
        let isDeletion (row: int) =
            List.contains (table.Text(row, action).ToUpperInvariant()) [ "D"; "DELETE" ]

        let dimensions = [ 0 .. defaultArg (find "timeperiod") (value - 1) ] |> List.except [ action ]
        let hasHistory = Array.exists Headings.isValidFrom names
        let deletions = Dictionary<int list, HashSet<string list>>()
        let cells (row: int) (columns: int list) = [ for column in columns -> table.Text(row, column) ]
        let kept, dropped = ResizeArray<int>(), ResizeArray<string>()

        for row in table.Rows - 1 .. -1 .. 1 do
            if isDeletion row && not hasHistory then
                let columns = dimensions |> List.filter (fun column -> not (table.Cell(row, column).IsEmpty))
                deletions.TryAdd(columns, HashSet()) |> ignore
                deletions[columns].Add(cells row columns) |> ignore

            if
                isDeletion row
                || deletions |> Seq.exists (fun deleted -> deleted.Value.Contains(cells row deleted.Key))
            then
                dropped.Add(string (table.Line row))
            else
                kept.Add row

        if dropped.Count = 0 then
            table
        else
            reading.Note
                $"{table.File}: left out what {names[action]} marks as deleted, on line {Wording.some (Seq.rev dropped)}"

            Table.ofRows table (Seq.append [ 0 ] (Seq.rev kept))
    | _ -> table

let apply (reading: Reading) (table: Table) : Table =
    let ranged = Option.fold inRange table reading.Source.Range

    (if ranged.Rows = 0 then
         ranged
     else
         Option.fold underHeader ranged reading.Source.HeaderRows)
    |> withoutDeleted reading
