/// Without dates, a row that goes missing would shift every lag after it.
module StarTime.Tests.EmptyRowTests

open Expecto
open StarTime
open StarTime.Ingest
open StarTime.Tests.IngestSupport

[<Tests>]
let tests =
    testList
        "ingest.empty rows"
        [ test "a data frame's row of missing values is a gap" {
              let reading =
                  { Source = Source.at (Location.Path "a")
                    Stem = "a"
                    Note = ignore
                    Warn = ignore
                    Threads = 1 }

              let table = Table.ofFrame "a" [ [ "a"; "b" ]; [ 1.5; 7.0 ]; [ 2.5; 3.0 ]; [ null; "" ]; [ 4.5; 1.0 ] ]
              let series = Gathering.ofParts reading "a" [ Part.create "a" None table ]
              Expect.equal (List.map _.Days series) [ [| 1; 2; 4 |]; [| 1; 2; 4 |] ] "the rows"
          }

          test "an empty line among undated values is warned of, unless the file is double-spaced" {
              use scratch = new Scratch()
              let warnings (text: string) = (readPath [] (scratch.Write("a.csv", text))).Warnings
              Expect.stringContains (warnings "a\n1.5\n2\n\n4\n5\n").Head "empty line 4" "one"
              Expect.isEmpty (warnings "a\n\n1.5\n\n2\n\n4\n\n5\n") "all"
          }

          test "a column of years that is set aside as undated is named" {
              use scratch = new Scratch()

              let dataset =
                  readPath [ "frequency=undated" ] (scratch.Write("a.csv", "year,a\n1991,1.5\n1992,3\n1993,2\n"))

              Expect.exists dataset.Notes _.Contains("column 1 (year)") "the note"

              Expect.isEmpty
                  (readPath [ "frequency=undated"; "date_column=year" ] (scratch.Path "a.csv")).Notes
                  "if named"
          } ]
