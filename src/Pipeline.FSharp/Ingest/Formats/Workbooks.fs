/// The sheets of an Excel workbook as tables.
module internal StarTime.Ingest.Workbooks

open System.IO
open System.Linq
open System.Text
open ExcelDataReader

/// A label that is merged down a column belongs to each of its rows. A number, or the heading of the dates, stays one.
let private rows (sheet: IExcelDataReader) : obj seq seq =
    let merged =
        (if isNull sheet.MergeCells then [||] else sheet.MergeCells)
            .Where(fun range -> range.FromColumn = range.ToColumn && range.FromColumn < sheet.FieldCount)
            .ToLookup(fun range -> range.FromRow)

    let labels: (obj * int)[] = Array.create sheet.FieldCount (null, -1)

    let cell (column: int) =
        let label, lastRow = labels[column]
        if sheet.Depth <= lastRow then label else sheet.GetValue column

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

    Unpacking.guarded file "workbook" (fun () ->
        use book = ExcelReaderFactory.CreateReader(new MemoryStream(bytes))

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
                Some { Name = book.Name; Table = Table.ofValues place (rows book) }
            else
                None))
