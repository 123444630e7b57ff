module StarTime.Tests.AcrossTests

open Expecto
open StarTime.Tests.IngestSupport

let private output = "Output / Item,2015,2016,2017 / A,1,2,3 /  / "
let private first = "A annual 2015-01-01=1 2016-01-01=2 2017-01-01=3"

[<Tests>]
let stacks =
    testList
        "ingest.stacked tables with periods across"
        [ let later = "B annual 2019-01-01=4 2020-01-01=5 2021-01-01=6"

          reads "each has its own years" (output + "Prices / Item,2019,2020,2021 / B,4,5,6") $"{first}; {later}"
          reads "with no title" "Item,2015,2016,2017 / A,1,2,3 / Item,2019,2020,2021 / B,4,5,6" $"{first}; {later}"
          reads "under another label" (output + "Prices,2019,2020,2021 / B,4,5,6") $"{first}; {later}"

          reads
              "of another frequency"
              (output + "Quarterly / Item,2017Q2,2017Q3,2017Q4 / A,4,5,6")
              $"{first}; Quarterly_A quarterly 2017-04-01=4 2017-07-01=5 2017-10-01=6"

          reads
              "with years over quarters"
              "Item,2018,,2019 / ,Q3,Q4,Q1 / A,1,2,3 / Item,2019,,,2020 / ,Q2,Q3,Q4,Q1 / A,4,5,6,7"
              "A quarterly 2018-07-01=1 2018-10-01=2 2019-01-01=3 2019-04-01=4 2019-07-01=5 2019-10-01=6 2020-01-01=7"

          test "in a workbook, with years that overlap" {
              let sheet = "Levels / ,2015,2016,2017 / A,1,2,3 / Growth / ,2016,2017,2018 / A,4,5,6"

              Expect.equal
                  (shown (readBytes [] "a.xlsx" (workbook [ "S", sheet ])))
                  $"{first}; Growth_A annual 2016-01-01=4 2017-01-01=5 2018-01-01=6"
                  "values"
          }

          test "a continuation joins, however short, and another title gets a warning" {
              let continued = read (output + "Output (continued) / Item,2018,, / A,4,,")
              Expect.equal (shown continued, continued.Warnings) ($"{first} 2018-01-01=4", []) "values"
              expectWarning [ "Output"; "Jobs"; "range" ] (read (output + "Jobs / Item,2018,2019,2020 / A,4,5,6"))
          }

          reads
              "values that could be years stay values"
              (output + "B,1810,1850,1902 / C,4,5,6")
              $"{first}; B annual 2015-01-01=1810 2016-01-01=1850 2017-01-01=1902; C annual 2015-01-01=4 2016-01-01=5 2017-01-01=6"

          test "years that nothing sets off get a warning" {
              expectWarning
                  [ "line 3"; "range" ]
                  (read "Item,2015,2016,2017 / A,1,2,3 / Prices,2019,2020,2021 / B,4,5,6")
          } ]

[<Tests>]
let partsAbove =
    testList
        "ingest.quarters above years"
        [ for label in [ ""; "Item" ] do
              reads
                  $"under the label '{label}'"
                  $"{label},Q3,Q4,Q1 / ,2018,2018,2019 / A,1,2,3 / B,4,5,6"
                  "A quarterly 2018-07-01=1 2018-10-01=2 2019-01-01=3; B quarterly 2018-07-01=4 2018-10-01=5 2019-01-01=6" ]

[<Tests>]
let overYearEnd =
    testList
        "ingest.periods that run over the end of a year"
        [ let months = "A monthly 2017-11-01=1 2017-12-01=2 2018-01-01=3"
          let quarters = "A quarterly 2017-10-01=1 2018-01-01=2 2018-04-01=3"

          for text, key, expected in
              [ "Fiscal Year,Month,A / 2018,November,1 / 2018,December,2 / 2018,January,3", 10, months
                "Year,Month,A / 2018,1,3 / 2018,12,2 / 2018,11,1", 10, months
                "Year,Quarter,A / 2018,4,1 / 2018,1,2 / 2018,2,3", 9, quarters
                ",2018,2018,2018 / ,Nov,Dec,Jan / A,1,2,3", 10, months
                ",2018,2018,2018 / ,Q4,Q1,Q2 / A,1,2,3", 9, quarters ] do
              test $"{text} needs year_ends" {
                  expectRefusal [ $"year_ends = {key}" ] (fun () -> read text)
                  Expect.equal (shown (readWith [ $"year_ends={key}" ] text)) expected "values"
              }

          test "a year that is written once is that of the first month, with a warning" {
              let text = ",2017,, / ,Nov,Dec,Jan / A,1,2,3"
              Expect.equal (shown (read text)) months "values"
              expectWarning [ "year_ends = 10" ] (read text)
              Expect.equal (shown (readWith [ "year_ends=10" ] (text.Replace("2017", "2018")))) months "fiscal"
          }

          test "a heading says that sorted months are fiscal" {
              let text = "Fiscal Year,Month,A / 2018,January,3 / 2018,November,1 / 2018,December,2"
              expectWarning [ "Fiscal Year"; "year_ends" ] (read text)
              Expect.equal (shown (readWith [ "year_ends=9" ] text)) months "values"
          }

          reads
              "the next series of a panel starts the year again"
              ("series,year,quarter,value / A,2018,3,1 / A,2018,4,2 / "
               + "B,2018,1,3 / B,2018,2,4 / B,2018,3,5 / B,2018,4,6")
              "A quarterly 2018-07-01=1 2018-10-01=2; B quarterly 2018-01-01=3 2018-04-01=4 2018-07-01=5 2018-10-01=6" ]
