namespace StarTime

/// One value of a result table. A struct, since a run writes tens of millions.
[<Struct; RequireQualifiedAccess>]
type internal Cell =
    | Text of text: string
    | Whole of whole: int
    /// Missing unless finite.
    | Number of number: float
    | Date of day: Day
    /// 1, 0, or NaN for missing.
    | Flag of number: float

/// Rows of one result file, given column by column so that none is ever held as an object.
[<NoComparison; NoEquality>]
type internal Sheet = { File: string; Rows: int; Columns: (string * (int -> Cell))[] }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Sheet =
    let ofRows (file: string) (rows: 'Row[]) (columns: (string * ('Row -> Cell)) list) : Sheet =
        { File = file
          Rows = rows.Length
          Columns =
            [| for name, cell in columns do
                   name, (fun row -> cell rows[row]) |] }

    /// A date, or the row number of an undated series.
    let day (frequency: Frequency) (day: Day) : Cell =
        match frequency with
        | Frequency.Undated -> Cell.Whole day
        | _ -> Cell.Date day
