module StarTime.Tests.SourceCalendarTests

open System
open Expecto
open StarTime
open StarTime.Tests.IngestSupport

/// A series y with the values 1, 2, 3 and so on at these dates, which have bars between them.
let private dated (dates: string) =
    "date,y / "
    + String.Join(" / ", dates.Split '|' |> Array.mapi (fun index date -> $"{date},{index + 1}"))

let private starts (dataset: Dataset) =
    String.Join('|', dataset.Series.Head.Days |> Array.map Day.iso)

[<Tests>]
let fiscal =
    testList
        "fiscal periods"
        [ for dates, expected in
              [ "2005-04-30|2005-07-31|2005-10-31", "2005-02-01|2005-05-01|2005-08-01"
                "2005-05-31|2005-08-31|2005-11-30|2006-02-28", "2005-03-01|2005-06-01|2005-09-01|2005-12-01"
                "2005-03-31|2005-09-30|2006-03-31", "2004-10-01|2005-04-01|2005-10-01"
                "2005-06-30|2006-06-30|2007-06-29", "2004-07-01|2005-07-01|2006-07-01"
                "2006-07-29|2006-10-28|2007-02-03|2007-05-05", "2006-05-01|2006-08-01|2006-11-01|2007-02-01" ] do
              test $"{dates} can only end fiscal periods" {
                  let dataset = read (dated dates)
                  Expect.equal (starts dataset, dataset.Warnings) (expected, []) "first days"
                  expectNote "fiscal" dataset
              }
          for dates, calendar, month, expected in
              [ "2005-02-01|2005-05-01", "2005-01-01|2005-04-01", "january", "2005-02-01|2005-05-01"
                "2005-07-01|2006-07-01", "2005-01-01|2006-01-01", "6", "2005-07-01|2006-07-01"
                "2001-02|2002-03", "2001-02-01|2002-03-01", "mar", "2001-04-01|2002-04-01" ] do
              test $"{dates} fits both readings, until year_ends says which" {
                  let doubtful, settled = read (dated dates), readWith [ $"year_ends={month}" ] (dated dates)
                  Expect.equal (starts doubtful) calendar "as released"
                  expectWarning [ "fiscal"; "year_ends" ] doubtful
                  Expect.equal (starts settled, settled.Warnings) (expected, []) "with the key"
              }
          for dates in [ "2005-01-01|2005-04-01"; "2005-09-30|2005-12-30"; "2005-12-31|2006-12-31"; "2005Q2|2005Q3" ] do
              test $"{dates} gets no message" {
                  let dataset = read (dated dates)
                  Expect.isEmpty (dataset.Notes @ dataset.Warnings) "messages"
              }
          for dates, expected in
              [ "2018-19|2019-20", "2018-04-01|2019-04-01"
                "1998/1999|1999/2000", "1998-04-01|1999-04-01"
                "FY2019|FY2020", "2018-04-01|2019-04-01"
                "Q4 FY19|Q1 FY20", "2019-01-01|2019-04-01"
                "4QFY19|1QFY20", "2019-01-01|2019-04-01"
                "2018-19 H2|2019-20 H1", "2018-10-01|2019-04-01"
                "2018-19 Dec|2018-19 Jan", "2018-12-01|2019-01-01" ] do
              test $"{dates} asks for year_ends" {
                  expectRefusal [ "line 2"; "fiscal"; "year_ends" ] (fun () -> read (dated dates))
                  Expect.equal (starts (readWith [ "year_ends=3" ] (dated dates))) expected "first days"
              }
          test "a plain label names the year in which the fiscal year ends" {
              let dataset = readWith [ "year_ends=september" ] (dated "2019Q1|2019Q2")
              Expect.equal (starts dataset) "2018-10-01|2019-01-01" "first days"
              expectNote "starts on 2018-10-01" dataset
          }
          test "a quarter that stands in its first month of a monthly table stays a calendar quarter" {
              let dataset = read "date,q,m / 2020-01-31,1,1 / 2020-02-29,,2 / 2020-03-31,,3 / 2020-04-30,2,4"
              Expect.equal (starts dataset) "2020-01-01|2020-04-01" "first days"
              expectWarning [ "fiscal" ] dataset
          }
          for name, text in
              [ "long", "date,y,vintage / 2005-04-30,1,2005-09-01 / 2005-07-31,2,2005-09-01"
                "wide", "date,y_20050601,y_20050901 / 2005-04-30,1,1 / 2005-07-31,,2" ] do
              test $"{name} vintages keep them" {
                  let releases = (read text).Series.Head.Releases
                  Expect.equal (releases |> Array.map _.Day) [| day "2005-02-01"; day "2005-05-01" |] "periods"
              } ]

[<Tests>]
let stated =
    testList
        "what dates say of the calendar"
        [ for dates, expected in
              [ "2016Q1|2016Q2", (true, None)
                "2016-W01|2016-W02", (true, Some DayOfWeek.Sunday)
                "2016-01-04|2016-01-11", (false, None)
                "2016-03|2016-06", (false, None) ] do
              test dates {
                  let series = (read (dated dates)).Series.Head
                  Expect.equal (series.IsFrequencyStated, series.LastWeekday) expected "frequency stated, last weekday"
              }
          refuses "a placeholder" (dated "2020-01-06|2020-01-07|2020-01-08|9999-12-31") [ "line 5"; "9999-12-31" ]
          refuses "a slip" (dated "2020-01|1920-02|2020-03|2020-04") [ "line 3"; "1920-02"; "far" ]
          reads
              "a far-off row without a value"
              "date,y / 2020-01,1 / 2020-02,2 / 1900-01,"
              "y monthly 2020-01-01=1 2020-02-01=2"
          reads
              "an early benchmark year"
              (dated "1950|2000|2001|2002")
              "y annual 1950-01-01=1 2000-01-01=2 2001-01-01=3 2002-01-01=4" ]
