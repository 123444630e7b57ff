/// A design as a table, unscaled: the date, the target, then every lag.
module internal StarTime.DesignSheet

/// The rows that have an outcome. With `dates`, each value gives way to its date.
let create (dates: bool) (design: Design) (rows: int[]) : Sheet =
    let day (frequency: Frequency, value: Day) = Sheet.day frequency value

    let period (row: int) =
        day (design.Target.Frequency, design.Target.Days[design.Slots[rows[row]]])

    // Cells are asked for row by row.
    let latest = ref (-1, Array.empty)

    let lags (row: int) =
        if fst latest.Value <> row then
            latest.Value <-
                row,
                (if dates then
                     Array.map day (Design.rowDays design rows[row])
                 else
                     Array.map Cell.Number (design.Rows.Row rows[row]))

        snd latest.Value

    { File = "design.csv"
      Rows = rows.Length
      Columns =
        [| "date", period
           design.Target.Name, (if dates then period else fun row -> Cell.Number(design.Rows.Outcome rows[row]))
           for column, name in Array.indexed (Design.columnNames design) do
               name, (fun row -> (lags row)[column]) |] }

/// A few rows at a time, since a long design would not fit in memory. `shown` gives the heading of a column.
let write (output: System.IO.Stream) (shown: string -> string) (dates: bool) (design: Design) : unit =
    let empty = create dates design [||]

    output.Write(
        CsvText.header
            { empty with
                Columns = [| for name, cell in empty.Columns -> shown name, cell |] }
    )

    for rows in Array.chunkBySize (1 + 100_000 / (design.Rows.Columns + 2)) design.Complete do
        output.Write((CsvText.rows (create dates design rows)).Span)
