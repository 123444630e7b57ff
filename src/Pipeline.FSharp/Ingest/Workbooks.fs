/// The sheets of an Excel workbook as tables.
module internal StarTime.Ingest.Workbooks

open System.IO
open System.Text
open ExcelDataReader

let private rows (sheet: IExcelDataReader) : obj seq seq =
    seq {
        while sheet.Read() do
            Seq.init sheet.FieldCount sheet.GetValue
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
