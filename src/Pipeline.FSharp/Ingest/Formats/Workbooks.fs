/// The sheets of an Excel workbook as tables.
module internal StarTime.Ingest.Workbooks

open System.IO
open System.Linq
open System.Text
open ExcelDataReader

/// A label that is merged down a column belongs to each of its rows. A number, or the heading of the dates, stays one.
let private rows (unsaved: int -> unit) (sheet: IExcelDataReader) : obj seq seq =
    let merged =
        (if isNull sheet.MergeCells then [||] else sheet.MergeCells)
            .Where(fun range -> range.FromColumn = range.ToColumn && range.FromColumn < sheet.FieldCount)
            .ToLookup(fun range -> range.FromRow)

    let labels: (obj * int)[] = Array.create sheet.FieldCount (null, -1)

    let cell (column: int) =
        let label, lastRow = labels[column]

        match (if sheet.Depth <= lastRow then label else sheet.GetValue column) with
        | :? string as text when text = WorkbookRepairs.unsavedFormula ->
            unsaved (sheet.Depth + 1)
            null
        | value -> value

    seq {
        while sheet.Read() do
            for range in merged[sheet.Depth] do
                match sheet.GetValue range.FromColumn with
                | :? float -> ()
                | :? string as heading when Headings.isTemporal heading -> ()
                | label -> labels[range.FromColumn] <- label, range.ToRow

            Seq.init sheet.FieldCount cell
    }

let read (reading: Reading) (file: string) (bytes: byte[]) : Part list =
    Encoding.RegisterProvider CodePagesEncodingProvider.Instance

    Unpacking.guardedWhole file "workbook" "save it from a spreadsheet as xlsx or CSV, with no password" (fun () ->
        let repaired, is1904 = WorkbookRepairs.apply file bytes
        use book = ExcelReaderFactory.CreateReader(new MemoryStream(repaired))

        let eachSheet (visit: unit -> 'T option) =
            book.Reset()

            List.init book.ResultsCount (fun _ ->
                let found = visit ()
                book.NextResult() |> ignore
                found)
            |> List.choose id

        let isWanted = Table.select reading.Source file (eachSheet (fun () -> Some book.Name))

        eachSheet (fun () ->
            if isWanted book.Name then
                let place = $"{file} [{book.Name}]"
                Unpacking.requireCells place (int64 book.RowCount) book.FieldCount
                let unsaved = ResizeArray<int>()
                let table = Table.ofValues place (rows unsaved.Add book)
                table.CountsFrom1904 <- is1904

                if unsaved.Count > 0 then
                    reading.Warn(
                        $"{place}: formulas with no saved value count as missing, on line "
                        + $"{unsaved |> Seq.distinct |> Seq.map string |> Wording.some}; open the workbook in a spreadsheet and save it"
                    )

                Some(Part.create reading.Stem (Some book.Name) table)
            else
                None))
