/// Text in aligned columns, for a terminal.
module internal StarTime.Cli.Columns

/// The first `left` columns are set to the left and the others, which hold numbers, to the right.
let lines (indent: int) (left: int) (rows: string list list) : string list =
    let widths =
        Array.init (rows |> List.fold (fun most row -> max most row.Length) 0) (fun column ->
            rows |> List.choose (List.tryItem column) |> List.map String.length |> List.max)

    let cell (column: int) (text: string) =
        if column < left then text.PadRight widths[column] else text.PadLeft widths[column]

    [ for row in rows -> (String.replicate indent " " + String.concat "  " (List.mapi cell row)).TrimEnd() ]
