module StarTime.Tests.DoubtfulCellTests

open Expecto
open StarTime.Tests.IngestSupport

let private months = "A monthly 2020-01-01=1 2020-02-01=2 2020-03-01=3"

let private dated (dates: string) =
    "date,A / "
    + (dates.Split '|' |> Array.mapi (fun index date -> $"{date},{index + 1}") |> String.concat " / ")

[<Tests>]
let zones =
    testList
        "ingest.instants in text"
        [ for name, text in
              [ "a.csv", lines (dated "1577833200|1580511600|1583017200")
                "a.csv", lines (dated "2019-12-31T23:00:00Z|2020-01-31T23:00:00Z|2020-02-29 23:00:00+00:00")
                "a.json", """[{"date":1577833200000,"A":1},{"date":1580511600000,"A":2},{"date":1583017200000,"A":3}]""" ] do
              test $"midnights in Berlin as {text[..20].ReplaceLineEndings(string ' ')}" {
                  let readAs settings =
                      readBytes settings name (System.Text.Encoding.UTF8.GetBytes text)

                  let zoned = readAs [ "time_zone=Europe/Berlin" ]
                  Expect.equal (shown zoned, zoned.Warnings) (months, []) "values"
                  expectWarning [ "2019-12-31 23:00"; "time_zone" ] (readAs [])
              }

          test "closing times in New York get no warning" {
              let dataset = read (dated "2020-01-09T21:00:00Z|2020-01-10T21:00:00Z|2020-01-13T21:00:00Z")

              Expect.equal
                  (shown dataset, dataset.Warnings)
                  ("A weekdays 2020-01-09=1 2020-01-10=2 2020-01-13=3", [])
                  "values"
          }
          test "a time with no offset is already local" {
              let text = dated "2020-01-01 00:00:00|2020-02-01 00:00:00|2020-03-01 00:00:00"
              Expect.equal (shown (readWith [ "time_zone=America/Chicago" ] text)) months "values"
          } ]

[<Tests>]
let likeDates =
    testList
        "ingest.cells like dates"
        [ for labels in [ "令和2年1月|令和2年2月|令和2年3月"; "cze 20|lip 20|sie 20"; "R2.1|R2.2|R2.3"; "令和2年|令和3年|令和4年" ] do
              test $"{labels} is not undated in silence" {
                  expectWarning [ "(okres)"; "undated" ] (read ((dated labels).Replace("date", "okres")))
              }

          test "numbered labels are not like dates" {
              Expect.isEmpty (read "case,A / run1,1 / run2,2 / run3,3").Warnings "warnings"
          }

          for format, counts in [ "sas", "21915|21946|21975"; "r", "18262|18293|18322" ] do
              test $"the day counts of {format} get a warning that leads to their dates" {
                  expectWarning [ $"set date_format = \"{format}\""; "2020-01-01" ] (read (dated counts))
                  let settled = readWith [ $"date_format={format}" ] (dated counts)
                  Expect.equal (shown settled, settled.Warnings) (months, []) "values"
              }

          test "Excel's recent day counts get none, nor do those that are declared" {
              Expect.isEmpty (read (dated "43831|43862|43891")).Warnings "recent"
              Expect.isEmpty (readWith [ "date_format=excel" ] (dated "21916|21947|21976")).Warnings "declared"
          }

          let quarters = "A quarterly 2019-07-01=1 2019-10-01=2 2020-01-01=3"
          reads "five digits that lie close together are quarters" (dated "20193|20194|20201") quarters

          for heading in [ ""; "Zeitraum" ] do
              reads
                  $"a year that is written once, beside quarters headed '{heading}'"
                  $"Tabelle / ;{heading};A / 2019;1. Quartal; / ;2. Quartal; / ;3. Quartal;1 / ;4. Quartal;2 / 2020;1. Quartal;3"
                  quarters ]

[<Tests>]
let units =
    testList
        "ingest.units after numbers"
        [ let values = "A annual 2019-01-01=1500000 2020-01-01=2000000 2021-01-01=1100000000"

          reads "German" "year;A / 2019;1,5 Mio. / 2020;2 Mio. / 2021;1,1 Mrd." values

          test "small letters, with a warning" {
              let dataset = read "year,A / 2019,1.5m / 2020,2m / 2021,1.1b"
              Expect.equal (shown dataset) values "values"
              expectWarning [ "1.5m" ] dataset
          }

          refuses "a lone b may be a flag" "year,A / 2019,1.5 / 2020,1.6b / 2021,1.7" [ "1.6b" ]

          refuses
              "an unknown unit is named"
              "year,A / 2019,1.5 kg / 2020,2 kg / 2021,3 kg"
              [ "column 2"; "1.5 kg"; "unit" ] ]
