namespace StarTime

open System

/// One entry of a table for readers; the best of its row is bold.
type internal Shown = { Text: string; Bold: bool }

/// A table for readers, with the name of its files (less ".md" and ".tex").
[<RequireQualifiedAccess>]
type internal ReportTable =
    {
        Name: string
        Title: string
        Note: string
        /// The headings of the columns that say what a row is about, and of those that hold its figures.
        Keys: string list
        Columns: string list
        Rows: (string list * Shown list) list
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal ReportTable =
    let plain (text: string) : Shown = { Text = text; Bold = false }

    /// The values, with the least of several in bold.
    let ranked (format: float -> string) (values: float list) : Shown list =
        let known = values |> List.filter Double.IsFinite

        values
        |> List.map (fun value -> { Text = format value; Bold = known.Length > 1 && value = List.min known })

    let settingKeys (setting: BacktestCase) : (string * string) list =
        [ "Window", string setting.Window
          match setting.AsOf with
          | Some days -> "Day", string days
          | None -> "Horizon", string setting.Horizon ]

    /// Each row starts with what it is about, as headings and their values.
    let keyed
        (name: string)
        (title: string)
        (note: string)
        (columns: string list)
        (rows: ((string * string) list * Shown list) list)
        : ReportTable =
        // A period column that only ever says "all" is noise.
        let isWhole = rows |> List.forall (fst >> List.contains ("Period", ScoredDates.whole))

        let kept (keys: (string * string) list) =
            keys |> List.filter (fun (heading, _) -> heading <> "Period" || not isWhole)

        { Name = name
          Title = title
          Note = note
          Keys = rows |> List.truncate 1 |> List.collect (fst >> kept >> List.map fst)
          Columns = columns
          Rows = [ for keys, entries in rows -> List.map snd (kept keys), entries ] }

    let escaped (escape: char -> string) (text: string) : string =
        text |> String.collect (fun letter -> if Char.IsControl letter then " " else escape letter)

    /// The heading and then each row, as cells.
    let lines (text: string -> string) (bold: string -> string) (table: ReportTable) : string list list =
        List.map text (table.Keys @ table.Columns)
        :: [ for keys, entries in table.Rows ->
                 List.map text keys
                 @ [ for entry in entries -> if entry.Bold then bold (text entry.Text) else text entry.Text ] ]

    let markdown (table: ReportTable) : string =
        let text =
            escaped (fun letter -> if "\\`*_[]<>|&~$#".Contains letter then "\\" + string letter else string letter)

        let row (cells: string list) = "| " + String.Join(" | ", cells) + " |\n"
        let rule = List.map (fun _ -> ":--") table.Keys @ List.map (fun _ -> "--:") table.Columns
        let all = lines text (fun entry -> "**" + entry + "**") table

        $"**{text table.Title}**\n\n"
        + String.Concat(List.map row (all.Head :: rule :: all.Tail))
        + $"\n{text table.Note}\n"
