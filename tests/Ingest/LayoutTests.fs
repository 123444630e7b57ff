module StarTime.Tests.LayoutTests

open Expecto
open StarTime
open StarTime.Cli
open StarTime.Tests.IngestSupport

let private months = "A monthly 2020-01-01=1.5 2020-02-01=2 2020-03-01=3"

[<Tests>]
let publishers =
    testList
        "a publisher's layout needs no options"
        [ reads
              "FRED, where a holiday is never a zero"
              "DATE,VIX / 2020-01-16,1 / 2020-01-17,2 / 2020-01-20,. / 2020-01-21, / 2020-01-22,3"
              "VIX weekdays 2020-01-16=1 2020-01-17=2 2020-01-22=3"
          reads
              "FRED weeks keep their date"
              "observation_date,C / 2020-01-04,1 / 2020-01-11,2"
              "C weekly 2020-01-04=1 2020-01-11=2"
          test "FRED-QD, with its codes and a ragged end" {
              let data =
                  read "sasdate,A,B / factors,0,1 / transform,5,2 / 9/1/2019,1,4 / 12/1/2019,2,5 / 3/1/2020,3, / ,,"

              let expected = "A quarterly 2019-07-01=1 2019-10-01=2 2020-01-01=3; B quarterly 2019-07-01=4 2019-10-01=5"
              Expect.equal (shown data) expected "values"
              Expect.equal (data.Series |> List.map _.Code) [ Some 5; Some 2 ] "codes"
          }
          for name, text in
              [ "saved with row labels",
                ",sasdate,A,B / 0,Transform:,5,5 / 1,1/1/2019,1,4 / 2,2/1/2019,2,5 / 3,3/1/2019,3,6 / 4,,,"
                "sorted", "sasdate,A,B / 1/1/2019,1,4 / 2/1/2019,2,5 / 3/1/2019,3,6 / Transform:,5,5" ] do
              test $"FRED-MD, {name}" {
                  let data = readWith [ "date_format=mdy" ] text

                  Expect.equal
                      [ for series in data.Series -> series.Name, series.Code, series.Values.Length ]
                      [ "A", Some 5, 3; "B", Some 5, 3 ]
                      "series"
              }
          reads
              "quarters inside a monthly table"
              "Date,M,Q / 12/1/99,1,7 / 1/1/00,2, / 2/1/00,3, / 3/1/00,4,8"
              "M monthly 1999-12-01=1 2000-01-01=2 2000-02-01=3 2000-03-01=4; Q quarterly 1999-10-01=7 2000-01-01=8"
          reads
              "SDMX with several series"
              "DATAFLOW,freq,geo,Country,TIME_PERIOD,OBS_VALUE,OBS_FLAG,DECIMALS / X,Q,DE,Germany,2019-Q1,1,p,2 / X,Q,DE,Germany,2019-Q2,2,,2 / X,Q,FR,France,2019-Q2,3,,2"
              "DE quarterly 2019-01-01=1 2019-04-01=2; FR quarterly 2019-04-01=3"
          reads
              "SDMX with a key"
              "KEY,FREQ,TIME_PERIOD,OBS_VALUE,TITLE / E.A,A,2018,1,t / E.A,A,2019,2,t / E.S,S,2019-S1,3,u / E.S,S,2019-S2,4,u"
              "E.A annual 2018-01-01=1 2019-01-01=2; E.S semiannual 2019-01-01=3 2019-07-01=4"
          reads
              "Yahoo with one ticker"
              "Price,Close,Open / Ticker,X,X / Date,, / 2020-01-02,1,3 / 2020-01-03,2,4"
              "Close weekdays 2020-01-02=1 2020-01-03=2; Open weekdays 2020-01-02=3 2020-01-03=4"
          reads
              "Yahoo with two"
              "Price,Close,Close / Ticker,X,Y / Date,, / 2020-01-02,1,3 / 2020-01-03,2,4"
              "X_Close weekdays 2020-01-02=1 2020-01-03=2; Y_Close weekdays 2020-01-02=3 2020-01-03=4"
          reads
              "day, month and year"
              "day,month,year,E / 3,1,2020,1 / 4,1,2020,2 / 5,1,2020,3 / Source: us,,,"
              "E daily 2020-01-03=1 2020-01-04=2 2020-01-05=3"
          reads "year and quarter" "Year,Quarter,G / 2019,4,1 / 2020,1,2" "G quarterly 2019-10-01=1 2020-01-01=2"
          reads "year and a named month" "Year,Month,A / 2020,Jan,1.5 / 2020,Feb,2 / 2020,Mar,3" months
          reads
              "a long table in any order"
              "value,date,series / 3,20200301,A / 7,20200101,B / 1.5,20200101,A / 8,20200401,B / 2,20200201,A"
              (months + "; B quarterly 2020-01-01=7 2020-04-01=8")
          reads
              "a long table under other headings"
              "land,when,x,y / DE,2019,1,5 / DE,2020,2,6 / FR,2019,3,7 / FR,2020,4,8"
              "DE_x annual 2019-01-01=1 2020-01-01=2; DE_y annual 2019-01-01=5 2020-01-01=6; FR_x annual 2019-01-01=3 2020-01-01=4; FR_y annual 2019-01-01=7 2020-01-01=8"
          reads "a year written once" "Year,Month,A / 2020,Mar,3 / ,Feb,2 / ,Jan,1.5" months
          reads
              "years and months with a decimal point"
              "Date,A / 1871.09,1 / 1871.1,2 / 1871.11,3 / 1872.01,4"
              "A monthly 1871-09-01=1 1871-10-01=2 1871-11-01=3 1872-01-01=4"
          reads "flagged last periods" "when,A / Jan 2020,1.5 / Feb 2020 (r),2 / Mar 2020 (p),3" months
          reads
              "labour statistics with a year's average"
              ("series_id,year,period,label,value / A,2020,M01,Jan,1.5 / A,2020,M02,Feb,2 / A,2020,M03,Mar,3 / A,2020,M13,All,9"
               + " / A,2021,M01,Jan,4 / A,2021,M13,All,8")
              (months + " 2021-01-01=4; A_annual annual 2020-01-01=9 2021-01-01=8")
          reads
              "series told apart by numbers"
              "permno,date,x / 7,2018,1 / 7,2019,2 / 7,2020,3 / 9,2018,4 / 9,2019,5 / 9,2020,6"
              "7 annual 2018-01-01=1 2019-01-01=2 2020-01-01=3; 9 annual 2018-01-01=4 2019-01-01=5 2020-01-01=6"
          reads
              "two levels of pandas rows"
              ",,0 / A,2020-01,1.5 / A,2020-02,2 / A,2020-03,3 / B,2020-01,4 / B,2020-02,5"
              (months + "; B monthly 2020-01-01=4 2020-02-01=5")
          reads
              "two levels of pandas columns"
              ",US,,DE / ,a,b,a / 2019-01-01,1,2,3 / 2020-01-01,4,5,6"
              "US_a annual 2019-01-01=1 2020-01-01=4; US_b annual 2019-01-01=2 2020-01-01=5; DE_a annual 2019-01-01=3 2020-01-01=6"
          reads "a key typed in another case" "series,date,value / A,2020-01,1.5 / a,2020-02,2 / A,2020-03,3" months
          reads
              "periods across the top"
              "Source,Bank / Name,Code,2018,2019,2020 / Aruba,ABW,1,..,3 / Chad,TCD,4,5,6"
              "ABW annual 2018-01-01=1 2020-01-01=3; TCD annual 2018-01-01=4 2019-01-01=5 2020-01-01=6"
          reads
              "Eurostat's flags"
              "unit,geo\\TIME_PERIOD\t2020-01 \t2020-02 \t2020-03 \t2020-04 / A\t1.5 \t2 b\t3 p\t: c"
              months
          reads
              "a row a year"
              "Year,Q1,Q2,Q3,Q4 / 2019,,,1,2 / 2020,3,,,"
              "data quarterly 2019-07-01=1 2019-10-01=2 2020-01-01=3"
          reads
              "years above quarters, under a header of many rows"
              "Title,Output / CDID,ABMI / Unit,m / Release date,12-05-2020 / Next release,30 June 2020 / 2018,10 / 2019,11 / 2019 Q1,1 / 2019 Q2,2 / 2019 Q3,3 / 2019 Q4,4"
              "ABMI quarterly 2019-01-01=1 2019-04-01=2 2019-07-01=3 2019-10-01=4; ABMI_annual annual 2018-01-01=10 2019-01-01=11"
          reads
              "series side by side, each with its dates"
              "Date,A,,Date,B / 2020-01-01,1.5,,2020-01-01,7 / 2020-02-01,2,,2020-04-01,8 / 2020-03-01,3,,,"
              (months + "; B quarterly 2020-01-01=7 2020-04-01=8") ]

[<Tests>]
let surroundings =
    testList
        "what surrounds the data does not change them"
        [ let body = "2020-01-01,1.5 / 2020-02-01,2 / 2020-03-01,3"

          reads
              "titles and notes"
              $"Output, by month / Updated,2020-05-05 / 2020 /  / when,A / {body} /  / Source: ours, 2020 / Total,6.5"
              months

          reads
              "totals among years and months"
              "year,month,A / 2020,1,1.5 / ,2,2 / ,3,3 / ,Total,6.5 / Sum,6,6.5"
              months

          reads
              "units that run past the names"
              "Month,A, / ,percent,percent / 2020-01,1.5, / 2020-02,2, / 2020-03,3,"
              months

          reads "a note that opens with a date" $"when,A / {body} / May 2020 is left out,1" months
          reads "a row of units" $"Month,A / ,percent / {body}" months
          reads "comments" $"# made by us / # date,A / {body} / # 2020-04-01,4" months
          reads "a header pasted twice" "date,A / 2020-01-01,1.5 / date,A / 2020-02-01,2 / 2020-03-01,3" months
          reads "no header" body (months.Replace("A ", "data "))
          reads "Excel's hint" "sep=; / date;A / 2020-01-01;1,5 / 2020-02-01;2 / 2020-03-01;3" months

          reads
              "R's row labels"
              "\"\",\"date\",\"A\" / \"1\",2020-01-01,1.5 / \"2\",2020-02-01,2 / \"5\",2020-03-01,3"
              months

          reads
              "R's short header"
              "\"date\" \"A\" / \"1\" 2020-01-01 1.5 / \"2\" 2020-02-01 2 / \"3\" 2020-03-01 3"
              months

          reads "dates as R's row labels" $"A / {body}" months

          reads
              "the index of pandas, saved twice"
              ",Unnamed: 0,date,A / 0,0,2020-01-01,1.5 / 1,1,2020-02-01,2 / 2,2,2020-03-01,3"
              months

          reads "spaces before quotes" " \"date\" , \"A\" / 2020-01-01 , \"1,5\" / 2020-02-01, 2 / 2020-03-01,3," months

          reads
              "columns lined up with spaces"
              "date        A / 2020-01-01  1.5 /  2020-02-01    2 / 2020-03-01    3"
              months

          for heading in [ ""; "period"; "dt" ] do
              reads
                  $"a fiscal year and quarter beside dates under '{heading}'"
                  $"{heading},year,quarter,A / 2020-01-01,2020,2,1.5 / 2020-02-01,2020,2,2 / 2020-03-01,2020,2,3"
                  months

          reads
              "days of publication beside a year and month"
              "published,year,month,A / 2020-02-07,2020,1,1.5 / 2020-03-06,2020,2,2 / 2020-04-03,2020,3,3"
              months

          test "a column's number, although a cell has it too" {
              let data = readWith [ "date_column=1" ] "date,x / 2019,3 / 2020,1"
              Expect.equal (shown data) "x annual 2019-01-01=3 2020-01-01=1" "values"
          }

          reads "rows newest first" "date,A / 2020-03-01,3 / 2020-02-01,2 / 2020-01-01,1.5" months
          reads "a row twice" $"date,A / {body} / 2020-02-01,2" months

          reads
              "numbers as names"
              "date,1,10 / 2019,1,3 / 2020,2,4"
              "1 annual 2019-01-01=1 2020-01-01=2; 10 annual 2019-01-01=3 2020-01-01=4"

          reads
              "tickers that spell parts of a date"
              "date,DD,DIA / 2019,1,3.5 / 2020,2,4"
              "DD annual 2019-01-01=1 2020-01-01=2; DIA annual 2019-01-01=3.5 2020-01-01=4"

          test "text and empty columns are left out with a note" {
              let data = read "date,A,who,B / 2020-01-01,1.5,me, / 2020-02-01,2,you,NA / 2020-03-01,3,us,"
              Expect.equal (shown data) months "values"
              expectNote "(who): text" data
              expectNote "(B): no values" data
          } ]

[<Tests>]
let undated =
    testList
        "rows without dates count from 1"
        [ reads "columns" "x,y / 1,1950 / 2,NA / 3,1700" "x undated 1=1 2=2 3=3; y undated 1=1950 3=1700"
          reads "one column" "y / NA / 1.5 / 2" "y undated 2=1.5 3=2"
          reads "one column with decimal commas" "y / 1,5 / 2,25" "y undated 1=1.5 2=2.25"
          reads "no header" "1.5,4 / 2,5" "data_1 undated 1=1.5 2=2; data_2 undated 1=4 2=5"
          reads "R's vector" "\"\",\"x\" / \"1\",1.5 / \"2\",2" "x undated 1=1.5 2=2"
          reads "a count that skips a row" "t,y / 0,1.5 / 1,2 / 3,4" "y undated 1=1.5 2=2 4=4"
          test "by request" {
              Expect.equal
                  (shown (readWith [ "frequency=undated" ] "date,y / 2020-01-01,1 / 2020-05-09,2"))
                  "y undated 1=1 2=2"
                  "values"
          } ]

[<Tests>]
let faults =
    testList
        "a fault is refused at its line"
        [ refuses
              "one date with two values"
              "date,A / 2020-01-01,1 /  / 2020-02-01,2 / 2020-01-01,3"
              [ "2020-01-01"; "line 2"; "line 5" ]
          refuses
              "two dates in one month"
              "date,A / 2020-01-01,1 / 2020-02-01,2 / 2020-03-01,3 / 2020-04-01,4 / 2020-04-09,5"
              [ "line 5"; "line 6"; "frequency" ]
          refuses
              "a stray word"
              "date,A,B / 2020-01-01,1,1 / 2020-02-01,2,oops / 2020-03-01,3,3"
              [ "data.csv, line 3"; "column 3 (B)"; "oops" ]
          refuses "a stray word without dates" "y / 1 / 2 / 3 / oops" [ "line 5"; "oops" ]
          refuses "infinity" "date,A / 2020-01-01,1 / 2020-02-01,Inf" [ "line 3"; "finite" ]
          refuses "a line after a cell of two lines" "date,\"A\nB\" / 2020-01-01,1 / 2020-02-01,1e999" [ "line 4" ]
          for line, dates in
              [ 2, "2020-13-01 2020-02-01 2020-03-01"
                3, "2020-01-01 2020-02-30 2020-03-01"
                4, "2020-01-01 2020-02-01 soon" ] do
              refuses
                  $"a damaged date on line {line}"
                  ("date,A / " + dates.Replace(" ", ",1 / ") + ",1")
                  [ $"line {line}"; "not a date" ]
          refuses "a last date with a remark" "when,A / Jan 2020,1 / Feb 2020,2 / Mar 2020 prelim,3" [ "line 4" ]
          refuses
              "a fiscal year written once"
              "Year,Quarter,A / 2019,3,1 / ,4,2 / ,1,3 / ,2,4"
              [ "line 4"; "calendar year" ]
          refuses "a year written below its rows" "Year,Quarter,A / ,2,4 / 2020,1,3 / ,2,2 / 2019,1,1" [ "line 2" ]
          refuses
              "hours of a day"
              "date,hour,A / 2020-01-01,0,5 / 2020-01-01,1,6 / 2020-01-02,0,7 / 2020-01-02,1,8 / 2020-01-03,0,9 / 2020-01-03,1,9"
              [ "two values" ]
          refuses "a row a fiscal year" "Year,Q3,Q4,Q1,Q2 / 2019,1,2,3,4 / 2020,5,6,7,8" [ "line 1"; "year_ends" ]
          refuses "a value without a date" "date,A / 2020-01-01,1 / ,2 / 2020-03-01,3" [ "line 3" ]
          refuses "dates in no known form" "date,A / 2020#001,1 / 2020#002,2" [ "line 2"; "date_format" ]
          refuses "a delimiter inside a number" "date,A / 2020-01-01,999 / 2020-02-01,1,001" [ "line 3"; "3 cells" ]
          refuses
              "a quotation mark left open"
              "date,A,note / 2020-01-01,1,\"so / 2020-02-01,2,on"
              [ "line 2"; "quotation" ]
          refuses "two columns of one name" "date,A,A / 2020-01-01,1,2" [ "columns 2 and 3" ]
          refuses "a transform code out of range" "date,A / Transform:,9 / 2020-01-01,1" [ "line 2"; "1 to 7" ]
          refuses "a web page" "<!DOCTYPE html> / <html>" [ "web page" ]
          refuses "a header alone" "date,A" [ "no rows of numbers" ]
          refuses "nothing" "" [ "empty" ]
          test "a missing file leaves the place to the caller" {
              match Problem.catch (fun () -> readPath [] "no/such.csv") with
              | Error problem ->
                  Expect.equal (problem.File, problem.Cause.Contains "such.csv") (None, true) "the problem"
              | Ok _ -> failtest "it was read"
          } ]
