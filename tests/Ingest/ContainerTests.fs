module StarTime.Tests.ContainerTests

open System
open System.Buffers.Binary
open System.IO
open System.Text
open Deedle
open Expecto
open StarTime
open StarTime.Cli
open StarTime.Ingest
open StarTime.Tests.IngestSupport

let private frame = "A monthly 2020-01-01=1.125 2020-03-01=3; N monthly 2020-01-01=1 2020-02-01=2 2020-03-01=3"
let private years = lines "year,A / 2019,1 / 2020,2"
let private annual = "A annual 2019-01-01=1 2020-01-01=2"

[<Tests>]
let containers =
    testList
        "containers"
        [ for name, expected in
              [ "frame-xz.rds", frame
                "frame-bzip2.rds", frame
                "workspace.RData",
                frame + "; quarters quarterly 2000-10-01=4 2001-01-01=5; T weekdays 2020-01-06=6 2020-01-07=7"
                "plain.parquet",
                "x monthly 2020-01-01=1.5 2020-03-01=3.125 2020-04-01=4; n monthly 2020-01-01=1 2020-02-01=2 2020-03-01=3 2020-04-01=4"
                "tokyo.parquet", "x monthly 2020-01-01=1.5 2020-02-01=2 2020-03-01=3.125 2020-04-01=4" ] do
              test $"{name} gives its tables" { Expect.equal (shown (readPath [] (sample name))) expected "values" }

          test "every dated sheet is read, or the one that is named" {
              let book =
                  workbook
                      [ "About", "Made by us / pages,3"
                        "M", "Title / date,A,N / @43831,1.125,1 / @43862,#N/A,2 / @43891,3,3"
                        "Y", "year,B / 2020,7" ]

              let all = readBytes [] "book.xlsx" book
              Expect.equal (shown all) (frame + "; B annual 2020-01-01=7") "all"
              expectNote "[About]: left out" all
              Expect.equal (shown (readBytes [ "sheet=m" ] "book.xlsx" book)) frame "one"
              expectRefusal [ "sheet"; "About, M, Y" ] (fun () -> readBytes [ "sheet=Q" ] "book.xlsx" book)
          }
          test "a label merged down a column belongs to each row, and a number to the first" {
              let book =
                  merging
                      [ "A2:A3"; "A4:A5"; "C4:C5" ]
                      [ "P", "land,year,x / US,2019,1 / ,2020,2 / DE,2019,3 / ,2020," ]

              Expect.equal
                  (shown (readBytes [] "book.xlsx" book))
                  "US annual 2019-01-01=1 2020-01-01=2; DE annual 2019-01-01=3"
                  "values"
          }
          test "the heading of the dates may be merged over a row of units" {
              let book = merging [ "A1:A2" ] [ "P", "Year,B / ,percent / 2020,7 / 2021,8" ]
              Expect.equal (shown (readBytes [] "book.xlsx" book)) "B annual 2020-01-01=7 2021-01-01=8" "values"
          }
          test "a fault in a workbook names its sheet and row" {
              let book = workbook [ "M", "date,A / @43831,1 / @43862,oops / @43891,3" ]
              expectRefusal [ "book.xlsx [M], line 3"; "oops" ] (fun () -> readBytes [] "book.xlsx" book)
          }
          test "packing changes nothing, and a cut is noticed" {
              let packed = gzip (Encoding.UTF8.GetBytes years)
              Expect.equal (shown (readBytes [] "a.csv.gz" packed)) annual "gzip"

              Expect.equal
                  (shown (readBytes [] "a.zip" (zip [ "README.txt", "Read 1 thing"; "in/a.csv", years ])))
                  annual
                  "zip"

              expectRefusal [ "cut short" ] (fun () -> readBytes [] "a.csv.gz" packed[.. packed.Length - 12])

              expectRefusal [ "cut short" ] (fun () ->
                  readBytes [] "a.parquet" (File.ReadAllBytes(sample "plain.parquet")).[..200])
          }
          test "a Parquet file on which the library loops is refused" {
              use scratch = new Scratch()
              let bytes = File.ReadAllBytes(sample "plain.parquet")

              File.WriteAllBytes(
                  scratch.Path "a.parquet",
                  bytes |> Array.updateAt 349 0x32uy |> Array.updateAt 385 7uy |> Array.updateAt 508 0xC9uy
              )
              // In a process of its own, which takes the abandoned thread with it.
              let finished = startime scratch.Root [ "inspect"; "a.parquet" ]
              Expect.equal (finished.Status, finished.Errors.Contains "no progress") (2, true) finished.Errors
          }
          test "JSON records are a table" {
              let json = "[{\"year\":2019,\"A\":1},{\"A\":2,\"year\":2020},{\"year\":2021,\"A\":null}]"B
              Expect.equal (shown (readBytes [] "a.json" json)) annual "values"
          }
          test "in a folder, files lend their names to series that share one" {
              use scratch = new Scratch()

              for name, text in
                  [ "a.csv", years; "p.csv", "year,Close\n2020,3"; "q.csv", "year,Close\n2020,4"; "notes.md", "1" ] do
                  scratch.Write(name, text) |> ignore

              let data = readPath [] scratch.Root
              Expect.equal (shown data) (annual + "; p annual 2020-01-01=3; q annual 2020-01-01=4") "values"
              Expect.equal data.Inputs.Length 3 "each file has its hash"
          }
          test "in a folder, prose beside the data is left out with a note" {
              use scratch = new Scratch()
              scratch.Write("a.csv", years) |> ignore
              scratch.Write("about.txt", "what,size\nrows,2\ncolumns,2,more or less\n") |> ignore
              expectNote "about.txt: left out" (readPath [] scratch.Root)
          }
          test "in a folder, files that continue one another are joined" {
              use scratch = new Scratch()
              scratch.Write("old.csv", "year,A\n2019,1") |> ignore
              scratch.Write("new.csv", "year,A\n2020,2") |> ignore
              Expect.equal (shown (readPath [] scratch.Root)) annual "values"
          }
          test "a name is a prefix for several series" {
              Expect.equal
                  ((readWith [ "name=us" ] "year,A,B / 2020,1,2").Series |> List.map _.Name)
                  [ "us_A"; "us_B" ]
                  "names"
          }
          test "a dataset survives the way through a frame" {
              let table = Frames.ofDataset (readPath [] (sample "frame-xz.rds"))
              Expect.equal (table.GetColumn<float>("A").TryGet(DateTime(2020, 2, 1))).HasValue false "a missing value"
              let source = Source.at (Location.Frame { Label = "own"; Frame = table })
              Expect.equal (shown (Sources.read here [ source ])) frame "values"
          } ]

let private rFile (numbers: int list) =
    let bytes (number: int) =
        BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness number)

    Array.concat ("X\n"B :: List.map bytes ([ 2; 0; 0 ] @ numbers))

[<Tests>]
let limits =
    testList
        "input past a limit is refused"
        [ test "a file too large" {
              use scratch = new Scratch()
              using (File.Create(scratch.Path "big.csv")) (fun file -> file.SetLength(Limits.fileBytes + 1L))
              expectRefusal [ "limit" ] (fun () -> readPath [] (scratch.Path "big.csv"))
          }
          test "an archive that declares too much" {
              let archive = zip [ "a.csv", years ]
              let directory = ReadOnlySpan(archive).IndexOf(ReadOnlySpan "PK\001\002"B)
              BinaryPrimitives.WriteInt32LittleEndian(Span(archive, directory + 24, 4), Int32.MaxValue)
              expectRefusal [ "unpacked"; "limit" ] (fun () -> readBytes [] "a.zip" archive)
          }
          test "archives in archives" {
              let packed = Encoding.UTF8.GetBytes years |> gzip |> gzip |> gzip |> gzip
              expectRefusal [ "nested"; "limit" ] (fun () -> readBytes [] "a.gz" packed)
          }
          test "lists in lists" {
              expectRefusal [ "nested"; "limit" ] (fun () ->
                  readBytes [] "a.rds" (rFile (List.concat (List.replicate 1000 [ 19; 1 ]))))

              expectRefusal [ "depth" ] (fun () -> readBytes [] "a.json" (Array.create 1000 '['B))
          }
          test "a vector longer than its file" {
              expectRefusal [ "past the end" ] (fun () -> readBytes [] "a.rds" (rFile [ 14; Int32.MaxValue ]))
          }
          test "a wide header over many short rows" {
              let text = "a" + String(',', 500_000) + "\n" + String.replicate 1000 "1,2\n"
              expectRefusal [ "limit" ] (fun () -> readBytes [] "a.csv" (Encoding.UTF8.GetBytes text))
          } ]
