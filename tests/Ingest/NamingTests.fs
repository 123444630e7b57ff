module StarTime.Tests.NamingTests

open Expecto
open StarTime
open StarTime.Tests.IngestSupport

let private named (dataset: Dataset) = [ for one in dataset.Series -> one.Name, one.FormerNames ]
let private calendar = "Year,Q1,Q2,Q3,Q4 / 2019,1,2,3,4"

[<Tests>]
let naming =
    testList
        "a series is named by its code or label, and keeps its former name"
        [ for about, text, expected in
              [ "not by an update time",
                "Libellé;Output;Codes / idBank;0199; / Mise à jour;05/02/2021 08:45; / Période;; / 2020-01;1;A / 2020-02;2;A",
                [ "Output", [ "05/02/2021 08:45" ] ]
                "by a row of codes, and not by the date over again",
                ("201901 201903,.excel_last,IP@US,LR@US / .DESC,,Output,Jobless rate / .DTLM,,Jan-15-2021 09:16,Jan-08-2021 08:31"
                 + " / 201901,2019-01-31,1,4 / 201902,2019-02-28,2,5 / 201903,2019-03-31,3,6"),
                [ "IP@US", [ "Jan-15-2021 09:16" ]; "LR@US", [ "Jan-08-2021 08:31" ] ]
                "not by its unit",
                ",Prices,Change / ,2015=100,in (%) / 2019-01,1,2",
                [ "Prices", [ "2015=100" ]; "Change", [ "in (%)" ] ]
                "by its file, if there is only an update time",
                "Updated,2021-02-05 08:45 / 2020-01,1",
                [ "data", [ "2021-02-05 08:45" ] ]
                "by the heading beside that of the dates",
                "Table,T10105 / date,Real output / 2019,1",
                [ "Real output", [] ]
                "not by a line number",
                "Line,,,2018,2019,2020 / 1,Goods,A991RC,1,2,3 / 2,Goods,D99ERC,4,5,6 / 3,Goods,A991RC,1,2,3",
                [ "A991RC", [ "1"; "3" ]; "D99ERC", [ "2" ] ]
                "with its line only where a label recurs",
                "Line,,2018,2019,2020 / 1,Goods,1,2,3 / 2,Goods,4,5,6",
                [ "Goods", [ "1" ]; "Goods_2", [ "2" ] ]
                "with its commas and without its footnotes",
                "Group,2018,2019,2020 / Food 5,1,2,3 / \"Tools, toys\",4,5,6 / Zone 7,7,8,9 / 5,With drink",
                [ "Food", [ "Food 5" ]; "Tools, toys", [ "Tools. toys" ]; "Zone 7", [] ]
                "by the code in its titles", "Series Id:,CUSR01 / " + calendar, [ "CUSR01", [ "data" ] ]
                "by tickers over fields",
                ",SPX,,VIX, / ,Last,Volume,Last,Volume / Dates,PX,VOL,PX,VOL / 2019,1,2,3,4",
                [ for name in [ "SPX_PX"; "SPX_VOL"; "VIX_PX"; "VIX_VOL" ] -> name, [] ]
                "by tickers over tables side by side",
                "SPX,,,VIX, / Date,PX,,Date,PX / 2019-01,1,,2019-02,2",
                [ "SPX_PX", []; "VIX_PX", [] ]
                "by words that run over several lines",
                "Stocks,,,, / ,,,Real, / ,S&P,,Total, / ,Comp.,Real,Return,Real,Return / Date,P,Price,Price,Dividend,Price / 2019,1,2,3,4,5",
                [ for name in [ "P"; "Real Price"; "Real Total Return Price"; "Real Dividend"; "Return Price" ] ->
                      name, [] ] ] do
              test about { Expect.equal (named (read text)) expected text }

          test "not by a generic sheet name" {
              let onSheet sheet =
                  named (readBytes [] "jobs.xlsx" (workbook [ sheet, calendar ]))

              Expect.equal (onSheet "Sheet1", onSheet "Wages") ([ "jobs", [ "Sheet1" ] ], [ "Wages", [] ]) "names"
          }
          test "a former name that came from the file stays with it" {
              let file label =
                  textFile $"Libellé;{label} / Mise à jour;05/02/2021 08:45 / 2020-01;1"

              Expect.equal
                  (named (readFolder [ "a.csv", file "Output"; "b.csv", file "Prices" ]))
                  [ "Output", [ "a" ]; "Prices", [ "b" ] ]
                  "names"
          }
          test "a prefix applies to former names too" {
              let dataset = readWith [ "name=us" ] "Line,,2018,2019,2020 / 1,A,1,2,3 / 2,B,4,5,6"
              Expect.equal (named dataset) [ "us_A", [ "us_1" ]; "us_B", [ "us_2" ] ] "names"
          } ]
