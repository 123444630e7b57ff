module StarTime.Tests.OfficeLayoutTests

open System.IO
open Expecto
open StarTime
open StarTime.Tests.IngestSupport

let private months = "A monthly 2019-11-01=1 2019-12-01=2 2020-01-01=3"
let private quarters = "A quarterly 2019-07-01=1 2019-10-01=2 2020-01-01=3"

[<Tests>]
let layouts =
    testList
        "an office's layout"
        [ reads
              "year and month name without headings"
              ";;A / ;;2015=100 / 2019;November;1 / 2019;December;2 / 2020;January;3"
              months
          reads "year and month number without headings" ",,A / 2019,11,1 / ,12,2 / 2020,1,3" months
          reads
              "year and quarter without headings"
              ";;A / 2019;3. Quartal;1 / 2019;4. Quartal;2 / 2020;1. Quartal;3"
              quarters
          reads
              "small values beside years are no months"
              ",, / 2019,1,5 / 2020,1,6 / 2021,1,7"
              "data_2 annual 2019-01-01=1 2020-01-01=1 2021-01-01=1; data_3 annual 2019-01-01=5 2020-01-01=6 2021-01-01=7"
          reads "years over quarters" "Line,,2019,2019,2020 / Line,,Q3,Q4,Q1 / 1,A,1,2,3" quarters
          reads "merged years over months" "Item,2019,,2020 / ,Nov,Dec,Jan / A,1,2,3" months
          reads "years over numbers" "Item,2019,,2020 / ,11,12,1 / A,1,2,3" months
          reads
              "Unix times without a heading"
              "1614556800000,1 / 1614643200000,2 / 1614729600000,3"
              "data weekdays 2021-03-01=1 2021-03-02=2 2021-03-03=3"
          reads
              "a population is no Unix time"
              "200000100,1 / 202600100,2 / 205200100,3"
              "data_1 undated 1=200000100 2=202600100 3=205200100; data_2 undated 1=1 2=2 3=3"
          reads
              "the average of two half-years"
              "series_id,year,period,value / A,2019,S01,1 / A,2019,S02,2 / A,2019,S03,9"
              "A semiannual 2019-01-01=1 2019-07-01=2; A_annual annual 2019-01-01=9"
          reads
              "columns of metadata"
              "REF_DATE,Product,UOM_ID,VALUE,DECIMALS / 2019,A,17,1,1 / 2019,B,18,2,1 / 2020,A,17,3,1 / 2020,B,18,4,1"
              "A annual 2019-01-01=1 2020-01-01=3; B annual 2019-01-01=2 2020-01-01=4"
          reads
              "SDMX deletions, of an observation and of a series"
              "ACTION,GEO,TIME_PERIOD,OBS_VALUE / I,DE,2019,1 / I,DE,2020,2 / I,FR,2019,3 / I,IT,2019,4 / D,DE,2020,2 / D,FR,, / I,FR,2020,5"
              "DE annual 2019-01-01=1; IT annual 2019-01-01=4; FR annual 2020-01-01=5"
          reads
              "suffixes"
              "year;A / 2019;88,21M / 2020;1,47B / 2021;950K"
              "A annual 2019-01-01=88210000 2020-01-01=1470000000 2021-01-01=950000"
          reads
              "maturities are not millions"
              "year,tenor,A / 2019,3M,1 / 2020,3M,2"
              "A annual 2019-01-01=1 2020-01-01=2"
          test "censored values" {
              let dataset = read "year,A / 2019,<1 / 2020,4 / 2021,>99"
              Expect.equal (shown dataset) "A annual 2019-01-01=0.5 2020-01-01=4 2021-01-01=99" "values"
              expectNote "censored <1" dataset
          }
          for dates in
              [ "3º trimestre 2019|4º trimestre 2019|1º trimestre 2020"
                "3e trimestre 2019|4ème trimestre 2019|1er trimestre 2020"
                "III trimestre 2019|IV trimestre 2019|I trimestre 2020"
                "third quarter 2019|fourth quarter 2019|first quarter 2020"
                "2019年第3季度|2019年第四季度|2020年第1季度"
                "Jul-Sep 2019|Oct-Dec 2019|Jan-Mar 2020"
                "2019 3/4|2019 4/4|2020 1/4"
                "2019-07-01/P3M|2019-10-01/P3M|2020-01-01/P3M" ] do
              reads
                  dates
                  ("when;A / "
                   + (dates.Split '|' |> Array.mapi (fun index date -> $"{date};{index + 1}") |> String.concat " / "))
                  quarters
          reads "moving quarters end in their month" "when,A / Sep-Nov 2019,1 / Oct-Dec 2019,2 / Nov-Jan 2020,3" months
          reads "days of the year" "TIME_PERIOD,A / 2020-D059,1 / 2020-D060,2" "A daily 2020-02-28=1 2020-02-29=2" ]

[<Tests>]
let sixDigits =
    testCase "six digits that never end in more than 04 are quarters, given two years of them" (fun () ->
        let rows (years: int list) =
            String.concat
                " / "
                ("period,A"
                 :: [ for year in years do
                          for quarter in 1..4 -> $"{year}0{quarter},{quarter}" ])

        Expect.stringStarts (shown (read (rows [ 2019; 2020 ]))) "A quarterly 2019-01-01=1 2019-04-01=2" "two years"
        Expect.stringStarts (shown (read (rows [ 2019 ]))) "A monthly 2019-01-01=1 2019-02-01=2" "one year")

[<Tests>]
let stacks =
    testList
        "tables one below another"
        [ let both = "A annual 2019-01-01=1 2020-01-01=2; Equal_A annual 2019-01-01=3 2020-01-01=4"

          reads
              "with the same headings"
              "Weighted / year,A / 2019,1 / 2020,2 /  / Equal / year,A / 2019,3 / 2020,4"
              both

          testCase
              "whose dates follow on are joined, with a warning unless their titles differ only in years"
              (fun () ->
                  let titled one other =
                      read $"{one} / year,A / 2017,1 / 2018,2 /  / {other} / year,A / 2019,3 / 2020,4"

                  expectWarning [ "Output"; "Jobs"; "range" ] (titled "Output" "Jobs")
                  Expect.isEmpty (titled "Output from 2017" "Output from 2019").Warnings "pieces of one table")

          reads "under one row of headings" "year,A / Weighted / 2019,1 / 2020,2 / Equal / 2019,3 / 2020,4" both

          reads
              "with other headings"
              "year,A / 2017,1 / 2018,2 / year,B / 2019,3 / 2020,4"
              "A annual 2017-01-01=1 2018-01-01=2; B annual 2019-01-01=3 2020-01-01=4"

          reads
              "with periods across"
              "Levels / Name,2018,2019,2020 / A,1,5,2 / Growth / Name,2018,2019,2020 / A,3,6,4"
              "A annual 2018-01-01=1 2019-01-01=5 2020-01-01=2; Growth_A annual 2018-01-01=3 2019-01-01=6 2020-01-01=4"

          reads
              "that continue one another"
              "Old / year,A / 2017,1 / 2018,2 / New / year,A / 2019,3 / 2020,4"
              "A annual 2017-01-01=1 2018-01-01=2 2019-01-01=3 2020-01-01=4"

          reads
              "of long form"
              "One / date,series,value / 2019,A,1 / 2020,A,2 / Two / date,series,value / 2019,B,3 / 2020,B,4"
              (both.Replace("Equal_A", "B")) ]

let private releases (dataset: Dataset) =
    [ for release in (List.exactlyOne dataset.Series).Releases ->
          $"{Day.month release.Day / 12}={release.Value} {Day.iso release.From}"
          + (if release.Until > day "9999-01-01" then "" else $" {Day.iso release.Until}") ]

[<Tests>]
let parts =
    testList
        "several tables of one source"
        [ for sheet, contents in
              [ "First", "Item,Series ID,Start,Obs / Output,A,@43466,2"
                "Index", "Item,Start,Obs / All output,@43466,2 / Some output,@43466,3"
                "Contents", "Updated,Pages / @43466,2" ] do
              test $"the contents on the sheet {sheet} are not series" {
                  let dataset =
                      readBytes [] "a.xlsx" (workbook [ sheet, contents; "Data1", "year,A / 2019,1 / 2020,2" ])

                  Expect.equal (shown dataset) "A annual 2019-01-01=1 2020-01-01=2" "values"
                  expectNote "lists the contents" dataset
              }

          for kind, file in
              [ "xlsx", (fun value -> workbook [ "Sheet1", $"year,jobs / 2018,1 / 2019,{value}" ])
                "xlsm", (fun value -> workbook [ $"Release{value}", $"year,jobs / 2018,1 / 2019,{value}" ])
                "csv", (fun value -> textFile $"FREQ,TIME_PERIOD,OBS_VALUE / A,2018,1 / A,2019,{value}")
                "zip", (fun value -> zip [ "table.csv", lines $"year,jobs / 2018,1 / 2019,{value}" ]) ] do
              test $"dated {kind} files are vintages" {
                  let dataset = readFolder [ $"jobs-2021-01-08.{kind}", file 2; $"jobs-2021-02-05.{kind}", file 3 ]
                  Expect.equal (names dataset) [ "jobs" ] "names"

                  Expect.equal
                      (releases dataset)
                      [ "2018=1 2021-01-08"; "2019=2 2021-01-08 2021-02-04"; "2019=3 2021-02-05" ]
                      "releases"
              }

          let piece rows =
              textFile ("date,value,realtime_start,realtime_end / " + rows)

          for cut, first, second in
              [ "vintages",
                piece "2018,1,2021-01-08,2021-01-31 / 2019,2,2021-01-08,2021-01-31",
                piece "2018,1,2021-02-01,9999-12-31 / 2019,2,2021-02-01,2021-02-04 / 2019,3,2021-02-05,9999-12-31"
                "periods",
                piece "2018,1,2021-01-08,9999-12-31",
                piece "2019,2,2021-01-08,2021-02-04 / 2019,3,2021-02-05,9999-12-31"
                "columns", textFile "date,x_20210108 / 2018,1 / 2019,2", textFile "date,x_20210205 / 2018,1 / 2019,3" ] do
              test $"a real-time table that was cut between its {cut} joins" {
                  Expect.equal
                      (releases (readFolder [ "early.csv", first; "late.csv", second ]))
                      [ "2018=1 2021-01-08"; "2019=2 2021-01-08 2021-02-04"; "2019=3 2021-02-05" ]
                      "releases"
              }

          test "two series that were downloaded on different days do not" {
              let download known value =
                  piece $"2018,{value},{known},{known} / 2019,{value + 1},{known},{known}"

              Expect.equal
                  (names (readFolder [ "DGS2.csv", download "2021-01-08" 1; "DGS10.csv", download "2021-01-09" 5 ]))
                  [ "DGS10"; "DGS2" ]
                  "names"
          } ]

/// For each file: the number of series, and one of them with its first period and value and its number of values.
let private publishers =
    [ "abs_6202021.xlsx", 7, "A84426298K", "1984-10-01", 2923556.4817, 148
      "bls_cpi.xlsx", 1, "CUSR0000SA0", "1995-01-01", 150.5, 300
      "destatis_61111-0002.csv", 3, "Consumer price index", "1991-01-01", 64.0, 366
      "gtrends_btc.csv", 1, "Bitcoin: (Worldwide)", "2004-01-01", 0.0, 238
      "ibge_desoc.csv", 1, "taxa", "2012-01-01", 8.0, 46
      "insee.csv", 1, "Indice CVS-CJO", "1990-01-01", 542.61, 399
      "shiller.xls", 19, "Real Dividend", "1871-01-01", 6.503258766101886, 1839
      "stata.dta", 18, "FFR", "1964-01-01", 3.48, 528 ]

[<Tests>]
let originals =
    testList
        "publishers' files"
        [ for file, count, name, first, value, length in publishers do
              referenceTest file (fun reference ->
                  let all = (readPath [] (reference (Path.Combine("data/publishers", file)))).Series
                  let series = all |> List.find _.Name.StartsWith(name)

                  Expect.equal
                      (all.Length, Day.iso series.Days[0], series.Values[0], series.Values.Length)
                      (count, first, value, length)
                      "series")

          referenceTest "freqtrade.feather, which is compressed" (fun reference ->
              let all = (readPath [] (reference "data/publishers/freqtrade.feather")).Series

              Expect.equal
                  [ for one in all -> one.Name, one.Values.Length ]
                  [ for name in [ "open"; "high"; "low"; "close"; "volume" ] -> name, 499 ]
                  "series"

              Expect.all
                  (Array.zip3 all[2].Values all[3].Values all[1].Values)
                  (fun (low, close, high) -> low <= close && close <= high)
                  "closes lie in the day's range") ]
