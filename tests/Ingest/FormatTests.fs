module StarTime.Tests.FormatTests

open System.IO
open System.Text
open Expecto
open StarTime
open StarTime.Tests.IngestSupport

let private frame = "A monthly 2020-01-01=1.125 2020-03-01=3; N monthly 2020-01-01=1 2020-02-01=2 2020-03-01=3"

let private starts (dataset: Dataset) =
    dataset.Series.Head.Days |> Array.truncate 2 |> Array.map Day.iso |> String.concat " "

[<Tests>]
let formats =
    testList
        "formats"
        [ for name in [ "frame-zstd.rds"; "berlin.feather" ] do
              test $"{name} gives its table" { Expect.equal (shown (readPath [] (sample name))) frame "values" }

          for name in [ "panel-114.dta"; "panel-118.dta"; "panel-119.dta" ] do
              test $"{name} gives each type of number, without the missing ones, under its labels" {
                  Expect.equal
                      [ for one in (readPath [] (sample name)).Series ->
                            one.Name, Day.iso one.Days[0], List.ofArray one.Values ]
                      [ for country, columns in
                            [ "Éire", [ [ -127.0; 100.0 ]; [ -300.0 ]; [ 70000.0 ]; [ 0.25 ]; [ 0.1 ] ]
                              "Peru", [ for first in 1.0..2.0..9.0 -> [ first; first + 1.0 ] ] ] do
                            for letter, values in List.zip (List.ofSeq "bilfd") columns ->
                                $"{country}_{letter}", "2019-10-01", values ]
                      "series"
              }

          // The days are 1 October 1959 and 1 July 1960. The second falls in the week that starts on day 183.
          for format, expected in
              [ "td", "1959-10-01 1960-07-01"
                "tc", "1959-10-01 1960-07-01"
                "tw", "1959-10-01 1960-07-01"
                "tm", "1959-10-01 1960-07-01"
                "tq", "1959-10-01 1960-07-01"
                "th", "1959-07-01 1960-07-01"
                "ty", "1959-01-01 1960-01-01" ] do
              test $"Stata's %%{format} is a date" {
                  let dataset = readPath [ $"date_column={format}"; "frequency=daily" ] (sample "dates.dta")
                  Expect.equal (starts dataset) expected "days"
              }

          for name, series, second in
              [ "duck_dec.parquet", "c", -2.75; "duck_dec.parquet", "e", 2.75; "duck_v2.parquet", "x", 2.75 ] do
              test $"{series} of {name} is read" {
                  let found = (readPath [] (sample name)).Series |> List.find (fun one -> one.Name = series)
                  Expect.equal (found.Days[1], found.Values[1]) (day "2020-02-01", second) "second value"
              }

          test "a strict workbook is read" {
              let strict (xml: string) =
                  xml
                      .Replace(
                          "http://schemas.openxmlformats.org/spreadsheetml/2006",
                          "http://purl.oclc.org/ooxml/spreadsheetml"
                      )
                      .Replace(
                          "http://schemas.openxmlformats.org/officeDocument/2006",
                          "http://purl.oclc.org/ooxml/officeDocument"
                      )

              let book = editedWorkbook strict [] [ "S", "date,x / @43831,1 / @43862,2" ]
              Expect.equal (shown (readBytes [] "a.xlsx" book)) "x monthly 2020-01-01=1 2020-02-01=2" "values"
          }

          for cells, calculation, expected in
              [ "=", "", 1
                "=0", "<calcPr fullCalcOnLoad='1'/>", 1
                "=0", "", 2
                "=2", "<calcPr fullCalcOnLoad='1'/>", 2 ] do
              test $"the formula {cells} with '{calculation}' leaves {expected} values" {
                  let book =
                      editedWorkbook
                          _.Replace("</sheets>", "</sheets>" + calculation)
                          []
                          [ "S", $"year,x / 2019,1 / 2020,{cells}" ]

                  let dataset = readBytes [] "a.xlsx" book
                  Expect.equal dataset.Series.Head.Values.Length expected "values"
                  Expect.equal (dataset.Warnings |> List.exists _.Contains("no saved value")) (expected = 1) "warned"
              }

          test "a workbook of unsaved formulas alone says so" {
              expectRefusal [ "no saved value" ] (fun () ->
                  readBytes [] "a.xlsx" (workbook [ "S", "year,x / 2019,= / 2020,=" ]))
          }

          for name, bytes, fragments in
              [ "a.bin", Encoding.Latin1.GetBytes "MATLAB 5.0 MAT-file\000\001IM", [ "MATLAB"; "writetable" ]
                "a.mat", [| 0uy; 0uy; 0uy; 0uy; 3uy; 0uy; 0uy; 0uy; 1uy |], [ "MATLAB" ]
                "a.bin", Encoding.Latin1.GetBytes "New MicroTSP Workfile\000\001", [ "EViews"; "wfsave" ]
                "a.wf2", gzip (textFile "{\"_pages\": []}"), [ "EViews" ]
                "a.gdt", gzip (textFile "<?xml version=\"1.0\"?> / <gretldata name=\"t\">"), [ "gretl"; "store" ]
                "a.gdtb", zip [ "data.xml", ""; "data.bin", "" ], [ "gretl" ]
                "a.zip", zip [ "mimetype", ""; "content.xml", "" ], [ "ODS"; "xlsx" ]
                "a.dta", [| 110uy; 2uy; 1uy; 0uy |] |> Array.replicate 9 |> Array.concat, [ "Stata"; "110"; "export" ]
                "a.bin", [| 1uy; 0uy; 0uy; 7uy; 9uy; 9uy; 9uy; 9uy |], [ "export"; "CSV" ] ] do
              test $"{name} is refused with {List.head fragments} and how to export it" {
                  expectRefusal fragments (fun () -> readBytes [] name bytes)
              }

          test "in a folder, a Stata copy of a CSV file is left out" {
              let dataset =
                  readFolder [ "a.csv", textFile "year,x / 2019,1"; "a.dta", File.ReadAllBytes(sample "dates.dta") ]

              Expect.equal (shown dataset) "x annual 2019-01-01=1" "values"
          } ]

[<Tests>]
let shifts =
    testList
        "dates are never shifted"
        [ for name in [ "polars_berlin.parquet"; "duck_instants.parquet" ] do
              test name { Expect.equal (starts (readPath [] (sample name))) "2020-01-01 2020-02-01" "days" }

          for table, expected, warning in
              [ "old", "1871-01-01 1871-02-01", None
                "closes", "2020-01-06 2020-01-07", None
                "midnights", "2020-01-06 2020-01-07", None
                "doubtful", "2020-01-06 2020-01-07", Some "time_zone"
                "quarters", "2020-02-01 2020-05-01", None
                "months", "2020-02-01 2020-03-01", None
                "weeks", "2020-01-06 2020-01-13", None
                "weekly", "2020-01-08 2020-01-15", Some "holds no dates"
                "rmetrics", "2020-01-01 2020-02-01", None ] do
              test $"{table} in R" {
                  let dataset = readPath [ $"sheet={table}" ] (sample "times.rds")
                  Expect.equal (starts dataset) expected "days"

                  match warning with
                  | Some fragment -> expectWarning [ fragment ] dataset
                  | None -> Expect.isEmpty dataset.Warnings "warnings"
              }

          test "time_zone settles instants that have none" {
              let dataset = readPath [ "sheet=doubtful"; "time_zone=Europe/Moscow" ] (sample "times.rds")
              Expect.equal (starts dataset, dataset.Warnings) ("2020-01-07 2020-01-08", []) "days"
          }
          test "a ts of trading days is undated, with a warning" {
              expectWarning [ "260"; "undated" ] (readPath [ "sheet=trading" ] (sample "times.rds"))
          }

          for flag in [ "1"; "true" ] do
              for mark in [ "@"; "" ] do
                  test $"date1904={flag} counts from 1904 in cells such as {mark}42369" {
                      let flagged (xml: string) =
                          xml.Replace("<sheets>", $"<workbookPr date1904='{flag}'/><sheets>")

                      let book = editedWorkbook flagged [] [ "S", $"date,x / {mark}42369,1 / {mark}42400,2" ]
                      Expect.equal (starts (readBytes [] "a.xlsx" book)) "2020-01-01 2020-02-01" "days"
                  }

          for text, column in
              [ "43831,1.5 / 43832,2.5 / 43833,2", "column 1"
                "x,stamp / 1.5,1614556800 / 2.5,1614560400 / 2,1614564000", "(stamp)"
                "x,m / 1.5,Jan / 2.5,Feb", "(m)"
                "x,season / 1.5,spring 2019 / 2.5,autumn 2019", "(season)"
                "date,x / 720,1.5 / 721,2.5", "(date)"
                "god,mes_,x / 2019,12,1.5 / 2020,1,2.5 / 2020,2,3", "(god)"
                "name,Jan 2019,Feb 2019 / a,1,2 / b,3,4", "(Jan 2019)" ] do
              test $"{text} is not taken as undated in silence" {
                  expectWarning [ column; "undated" ] (read text)
                  Expect.isEmpty (readWith [ "frequency=undated" ] text).Warnings "once that is asked for"
              }

          test "plain numbers are undated with no warning" {
              Expect.isEmpty (read "t,x,y / 1,1950.5,12000 / 2,1700,13000 / 3,1800,14000").Warnings "warnings"
          } ]
