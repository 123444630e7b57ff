module StarTime.Tests.VintageTests

open System
open System.IO
open Expecto
open StarTime
open StarTime.Cli
open StarTime.Ingest
open StarTime.Tests.IngestSupport

/// 2020Q1 is published on 29 April and revised twice; 2020Q2 comes with the second revision.
let private expectHistory (dataset: Dataset) =
    Expect.equal (shown dataset) "GDP quarterly 2019-10-01=9 2020-01-01=3 2020-04-01=5" "the latest values"

    for known, values in
        [ "2020-04-28", []
          "2020-04-29", [ 1.0 ]
          "2020-05-27", [ 1.0 ]
          "2020-05-28", [ 2.0 ]
          "2020-07-29", [ 2.0 ]
          "2030-01-01", [ 3.0 ] ] do
        Expect.equal (validOn known "2020-01-01" dataset.Series.Head) values known

    Expect.equal dataset.Series.Head.Releases.Length 5 "an unchanged value is one release"

let private long =
    "period_start_date,GDP,realtime_start_date,realtime_end_date / 2020-01-01,3,2020-07-30, / 2020-01-01,1,2020-04-29,2020-05-27"
    + " / 2020-01-01,2,2020-05-28,2020-07-29 / 2020-04-01,5,2020-07-30,9999-12-31 / 2019-10-01,9,2020-04-29,"

let private snapshots (scratch: Scratch) =
    [ for date, rows in [ "2020-07-30", "3 / 2020Q2,5"; "2020-04-29", "1"; "2020-05-28", "2" ] ->
          date, scratch.Write($"all/gdp-{date}.csv", lines ("date,GDP / 2019Q4,9 / 2020Q1," + rows)) ]

[<Tests>]
let vintages =
    testList
        "three revisions of a quarter give one value on any day"
        [ test "from a long table" { expectHistory (read long) }
          test "from a long table whose open end has lost its century" {
              expectHistory (read (long.Replace("9999-12-31", "1999-12-31")))
          }
          test "from a wide table in any order" {
              expectHistory (
                  read
                      "DATE,GDP_20200730,GDP_20200429,GDP_20200528 / 2019-10-01,9,9,9 / 2020-01-01,3,1,2 / 2020-04-01,5,.,."
              )
          }
          test "from release dates alone" {
              expectHistory (
                  read
                      "vintage,date,GDP / 2020-04-29,2019Q4,9 / 2020-04-29,2020Q1,1 / 2020-05-28,2020Q1,2 / 2020-07-30,2020Q1,3 / 2020-07-30,2020Q2,5"
              )
          }
          test "from the last day of a vintage that names a month" {
              let data = read "date,vintage,GDP / 2019Q4,2020-04,9 / 2020Q1,2020-04,1 / 2020Q1,2020-05,2"

              let known =
                  [ for on in [ "2020-04-29"; "2020-05-30"; "2020-05-31" ] -> validOn on "2020-01-01" data.Series.Head ]

              Expect.equal known [ []; [ 1.0 ]; [ 2.0 ] ] "values"
              expectNote "counts from its last day" data
          }
          test "beside a series that has no vintages, but not with some dates missing" {
              let text =
                  "series,date,value,release_date / A,2019,1,2020-02-01 / A,2020,2,2021-02-01 / B,2019,3, / B,2020,4,"

              Expect.equal [ for series in (read text).Series -> series.Releases.Length ] [ 2; 0 ] "releases"
              expectRefusal [ "line 4"; "no vintage" ] (fun () -> read (text + "2021-03-01"))
          }
          test "from sources with vintage dates" {
              use scratch = new Scratch()

              expectHistory (
                  Sources.read
                      here
                      [ for date, path in snapshots scratch -> SourceFlags.source [ "vintage=" + date ] path ]
              )
          }
          test "from a folder of dated files" {
              use scratch = new Scratch()
              snapshots scratch |> ignore
              expectHistory (readPath [] (scratch.Path "all"))
          }
          test "from what inspect prints" {
              use text = new StringWriter()
              Summary.writeReleases text (read long)
              expectHistory (read (string text))
          } ]

[<Tests>]
let rules =
    testList
        "vintages"
        [ test "the Philadelphia Fed's are dated in the middle of their quarter" {
              let book =
                  workbook
                      [ "ROUTPUT", "DATE,ROUTPUT99Q4,ROUTPUT00Q1 / 1999:Q2,1,1.125 / 1999:Q3,2,2 / 1999:Q4,#N/A,3" ]

              let data = readBytes [] "book.xlsx" book
              Expect.equal (shown data) "ROUTPUT quarterly 1999-04-01=1.125 1999-07-01=2 1999-10-01=3" "latest"
              let known = [ "1999-11-14"; "1999-11-15"; "2000-02-14"; "2000-02-15" ]

              Expect.equal
                  [ for on in known -> validOn on "1999-04-01" data.Series.Head ]
                  [ []; [ 1.0 ]; [ 1.0 ]; [ 1.125 ] ]
                  "history"
          }
          test "a withdrawn period keeps its history but has no latest value" {
              let data = read "DATE,A_CHG_20200101,A_CHG_20210101 / 2017-01-01,1,. / 2018-01-01,2,4 / 2019-01-01,3,6"
              Expect.equal (shown data) "A_CHG annual 2018-01-01=4 2019-01-01=6" "latest"

              Expect.equal
                  [ for on in [ "2020-12-31"; "2021-01-01" ] -> validOn on "2017-01-01" data.Series.Head ]
                  [ [ 1.0 ]; [] ]
                  "history"
          }
          test "a vintage date cuts a history short" {
              Expect.equal
                  (shown (readWith [ "vintage=2020-06-01" ] long))
                  "GDP quarterly 2019-10-01=9 2020-01-01=2"
                  "values"

              expectRefusal [ "before the first vintage" ] (fun () -> readWith [ "vintage=2019-06-01" ] long)
          }
          test "one snapshot is released on its day" {
              let series = (readWith [ "vintage=2021-03-04" ] "year,A / 2019,1 / 2020,2").Series.Head

              Expect.equal
                  [ for one in series.Releases -> one.From, one.Until ]
                  (List.replicate 2 (day "2021-03-04", Int32.MaxValue))
                  "spans"
          }
          refuses
              "two values valid on one day are refused"
              (long + " / 2020-01-01,7,2020-05-01,2020-05-02")
              [ "line 3"; "line 7"; "2020-05-01" ]
          refuses
              "validity that ends before it starts is refused"
              (long + " / 2018-01-01,7,2020-05-01,2020-04-02")
              [ "line 7" ]
          test "snapshots without dates are refused, and a name keeps them apart" {
              use scratch = new Scratch()
              let paths = List.map snd (snapshots scratch)

              expectRefusal [ "GDP"; "name"; "vintage" ] (fun () ->
                  Sources.read here (List.map (SourceFlags.source []) paths))

              let data =
                  Sources.read here [ SourceFlags.source [] paths[0]; SourceFlags.source [ "name=old" ] paths[1] ]

              Expect.equal (data.Series |> List.map _.Name) [ "GDP"; "old" ] "names"
          } ]
