module StarTime.Tests.CellTests

open Expecto
open StarTime
open StarTime.Cli
open StarTime.Ingest
open StarTime.Tests.IngestSupport

let private dated settings (cells: string) =
    let rows = cells.Split '|' |> Array.map (fun cell -> $"\"{cell}\",1.5")
    (readWith settings ("date,A / " + String.concat " / " rows)).Series.Head

let private span (series: TimeSeries) =
    $"{Frequency.name series.Frequency} {Day.iso series.Days[0]} {Day.iso (Array.last series.Days)}"

let private spellings =
    [ "quarterly 2019-10-01 2020-04-01",
      [ "2019Q4|2020Q1|2020Q2"
        "2019-Q4|2020-Q1|2020-Q2"
        "2019:Q4|2020:Q1|2020:Q2"
        "Q4 2019|Q1 2020|Q2 2020"
        "4Q19|1Q20|2Q20"
        "2019q4|2020q1|2020q2"
        "2019:4|2020:1|2020:2"
        "2019.75|2020|2020.25"
        "2019 IV|2020 I|2020 II"
        "4. Quartal 2019|1. Quartal 2020|2. Quartal 2020"
        "2019-T4|2020-T1|2020-T2"
        "2019-12-31|2020-03-31|2020-06-30"
        "01/10/2019|01/01/2020|01/04/2020"
        "20194|20201|20202" ]
      "monthly 2019-12-01 2020-02-01",
      [ "2019-12|2020-01|2020-02"
        "2019M12|2020M01|2020M02"
        "2019m12|2020m1|2020m2"
        "201912|202001|202002"
        "Dec 2019|Jan 2020|Feb 2020"
        "Dec-19|Jan-20|Feb-20"
        "2019 DEC|2020 JAN|2020 FEB"
        "12/2019|1/2020|2/2020"
        "déc. 2019|janv. 2020|févr. 2020"
        "2019.12|2020.01|2020.02"
        "2019.917|2020|2020.083"
        "2019年12月|2020年1月|2020年2月"
        "01/12/2019|01/01/2020|01/02/2020"
        "12/01/2019|01/01/2020|02/01/2020"
        "43800|43831|43862"
        "1575158400000|1577836800000|1580515200000"
        "201912.0|202001.0|202002.0" ]
      "monthly 2019-09-01 2019-11-01", [ "2019.09|2019.1|2019.11" ]
      "weekdays 2020-01-30 2020-01-31",
      [ "20200130|20200131"
        "2020/1/30|2020/1/31"
        "30.01.2020|31.01.2020"
        "1/30/20|1/31/20"
        "30jan2020|31jan2020"
        "30-Jan-20|31-Jan-20"
        "Thursday, January 30th, 2020|Friday, January 31st, 2020"
        "2020-01-30 00:00:00|2020-01-31 00:00:00"
        "2020-01-30T23:30:00-08:00|2020-01-31T00:30:00+13:00"
        "1/30/2020 4:00 PM|1/31/2020 4:00 PM"
        "20200130T1200|20200131T1200" ]
      "weekly 2018-12-31 2019-01-07", [ "2019-W01|2019-W02" ]
      "weekly 2019-01-06 2019-01-13", [ "2018-12-31/2019-01-06|2019-01-07/2019-01-13" ]
      "annual 2019-01-01 2020-01-01", [ "2019|2020"; "01/07/2019|01/07/2020"; "2019 [YR2019]|2020 [YR2020]" ]
      "annual 1929-01-01 2010-01-01", [ String.concat "|" [ for year in 1929..2010 -> $"1/1/%02d{year % 100}" ] ] ]

[<Tests>]
let dates =
    testList
        "dates"
        [ for expected, columns in spellings do
              for cells in columns do
                  test $"{cells[..50]} is {expected}" { Expect.equal (span (dated [] cells)) expected "span" }

          test "when day first and month first both fit, a key decides" {
              let cells = "01/01/2020|01/02/2020|01/03/2020"
              expectRefusal [ "line 3"; "01/02/2020"; "date_format" ] (fun () -> dated [] cells)
              Expect.equal (span (dated [ "date_format=dmy" ] cells)) "monthly 2020-01-01 2020-03-01" "day first"
              Expect.equal (span (dated [ "date_format=mdy" ] cells)) "weekdays 2020-01-01 2020-01-03" "month first"
          }
          test "when months and quarters both fit, a key decides" {
              expectRefusal [ "frequency" ] (fun () -> dated [] "2020:1|2020:2|2020:3")

              Expect.equal
                  (span (dated [ "frequency=quarterly" ] "2020:1|2020:2"))
                  "quarterly 2020-01-01 2020-04-01"
                  "span"
          }
          test "a column has one order throughout" {
              expectRefusal [ "not a date like" ] (fun () -> dated [] "13/01/2020|01/14/2020")
          }
          for pattern in [ "dd#MM#yyyy"; "%d#%m#%Y"; "DD#MM#YYYY"; "dd#mm#yyyy" ] do
              test $"the pattern {pattern} is followed" {
                  Expect.equal
                      (span (dated [ "date_format=" + pattern ] "02#01#2020|03#01#2020"))
                      "weekdays 2020-01-02 2020-01-03"
                      "span"
              }
          test "date_column picks among columns of dates" {
              let text = "start,end,A / 2019-12-30,2020-01-03,1 / 2020-01-06,2020-01-10,2"
              Expect.equal (shown (readWith [ "date_column=END" ] text)) "A weekly 2020-01-03=1 2020-01-10=2" "values"
              expectRefusal [ "date_column"; "start, end, A" ] (fun () -> readWith [ "date_column=stop" ] text)
          } ]

[<Tests>]
let gaps =
    testList
        "gaps"
        [ test "a missing month is absent and is named" {
              let series = dated [] "2020-01|2020-02|2020-04|2020-05|2020-09"

              Expect.equal
                  (series.Frequency, Summary.gaps series)
                  (Frequency.Monthly, [ "2020-03"; "2020-06 to 2020-08" ])
                  "gaps"
          }
          test "holidays are no gap, but eleven days are" {
              let series = dated [] "2020-01-02|2020-01-03|2020-01-14|2020-01-15|2020-01-27|2020-01-28"
              Expect.equal (Summary.gaps series) [ "2020-01-16 to 2020-01-26" ] "gaps"
          }
          test "a week dated a day early is no gap" {
              let series = dated [] "2020-03-27|2020-04-03|2020-04-09|2020-04-17|2020-05-01"
              Expect.equal (series.Frequency, Summary.gaps series) (Frequency.Weekly, [ "2020-04-24" ]) "gaps"
          } ]

let private numbers settings (delimiter: string) (cells: string) =
    let rows = cells.Split '|' |> Array.mapi (fun index cell -> $"{2000 + index}{delimiter}\"{cell}\"")

    (readWith settings ($"year{delimiter}A / " + String.concat " / " rows)).Series.Head.Values
    |> List.ofArray

[<Tests>]
let values =
    testList
        "numbers"
        [ for cells, expected in
              [ "1,234.5|1,234", [ 1234.5; 1234.0 ]
                "1.234,5|1.234", [ 1234.5; 1234.0 ]
                "1,234|0,5", [ 1.234; 0.5 ]
                "1,234|1,234,567", [ 1234.0; 1234567.0 ]
                "987|1.230", [ 987.0; 1230.0 ]
                "1\u202F234,5|1'234|12\u00A0345", [ 1234.5; 1234.0; 12345.0 ]
                "12,34,567", [ 1234567.0 ]
                "\u22121.5|(2.5)|3.5-|+4", [ -1.5; -2.5; -3.5; 4.0 ]
                "1.5%|$2|-€3|４", [ 1.5; 2.0; -3.0; 4.0 ]
                "1,5e-3|2E2", [ 0.0015; 200.0 ]
                "1|.|..|NA|n/a|#N/A|NaN|null|-|\u2013|:|#DIV/0!|<NA>|2", [ 1.0; 2.0 ] ] do
              test $"{cells} is decided by the whole column" { Expect.equal (numbers [] ";" cells) expected "values" }

          for delimiter, cells in [ ",", "1,234|2,345"; ";", "1,234|2,345"; ";", "1.234|2.345" ] do
              test $"{cells} between {delimiter} needs the key decimal" {
                  expectRefusal [ "line 2"; "decimal" ] (fun () -> numbers [] delimiter cells)
                  let readings = [ for mark in [ "."; "," ] -> (numbers [ "decimal=" + mark ] delimiter cells).Head ]
                  Expect.equal (List.sort readings) [ 1.234; 1234.0 ] "both readings"
              }

          test "another column settles the mark" {
              Expect.equal
                  (shown (read "year;A;B / 2000;1,234;0,5"))
                  "A annual 2000-01-01=1.234; B annual 2000-01-01=0.5"
                  "values"
          }
          test "a column has one mark throughout" {
              expectRefusal [ "line 4"; "decimal" ] (fun () -> numbers [] ";" "1.5|2.5|3,5")
          } ]
