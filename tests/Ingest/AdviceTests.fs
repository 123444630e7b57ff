module StarTime.Tests.AdviceTests

open System.Text.RegularExpressions
open Expecto
open StarTime
open StarTime.Tests.IngestSupport

let private years = "A annual 2019-01-01=1 2020-01-01=2"

/// What reading a text says, whether it refuses or not.
let private said (text: string) =
    match Problem.catch (fun () -> read text) with
    | Ok dataset -> String.concat " " (dataset.Warnings @ dataset.Notes)
    | Error problem -> problem.Cause

/// Sets a key that the message names: to the value that the message gives it, unless the setting has one.
let private following (setting: string) (text: string) =
    let message, key = said text, setting.Split('=')[0]
    Expect.stringContains message key "the message names the key"
    let advised = Regex.Match(message, key + """ = (\[[^\]]*\]|"[^"]*"|\d+)""").Groups[1].Value
    readWith [ if setting = key then $"{key}={advised}" else setting ] text

[<Tests>]
let advice =
    testList
        "the key that a message names gives the right result"
        [ for about, text, setting, expected in
              [ "words for missing", "year,A / 2017,n.v. / 2018,k.W. / 2019,1 / 2020,2", "missing", years
                "a number for missing", "year,A / 2018,-99.990 / 2019,1 / 2020,2", "missing", years
                "a censored value", "year,A / 2018,<1 / 2019,1 / 2020,2", "missing", years
                "a dash for nil", "year,A / 2019,1 / 2020,-", "zero", "A annual 2019-01-01=1 2020-01-01=0"
                "a row that is no period", "year,A / 2019,1 / 2019-2023 avg,7 / 2020,2", "missing", years
                "a placeholder date", "date,A / 2019-01-01,1 / 2020-01-01,2 / 9999-12-31,0", "missing", years
                "a value with no date", "date,A / 2019-01-01,1 / 2020-01-01,2 / ,3", "range=1:3", years
                "two values, the first", "year,A / 2020,2 / 2019,1 / 2020,5 / 2019,6", "duplicates", years
                "two values, the last", "year,A / 2020,5 / 2019,1 / 2020,6 / 2020,2", "duplicates=last", years
                "a second table with no title", "year,A / 2019,1 / 2020,2 / 2019,3 / 2020,4", "range=A1:B3", years
                "cells past the header", "year,A / 2019,1,see below / 2020,2", "range=A:B", years
                "a wrong transform code", "year,A / Transform:,9 / 2019,1 / 2020,2", "header_rows=1", years
                "one name twice",
                ",A,B / ,k,k /  / year,x,x / 2019,1,3",
                "header_rows=1",
                "A annual 2019-01-01=1; B annual 2019-01-01=3"
                "one name twice, and no other",
                "year,x,x / 2019,1,3",
                "header_rows=none",
                "data_2 annual 2019-01-01=1; data_3 annual 2019-01-01=3"
                "day counts", "n,A / 43466,1 / 43831,2", "date_column", years
                "a year and its part",
                "g,m,A / 2019,12,1 / 2020,1,2",
                "date_column=1+2",
                "A monthly 2019-12-01=1 2020-01-01=2"
                "rows of fiscal years",
                "Year,Q3,Q4,Q1,Q2 / 2020,1,,,2",
                "year_ends",
                "data quarterly 2019-07-01=1 2020-04-01=2"
                "fiscal years over quarters",
                "Item,2018-19,,2019-20 / ,Q3,Q4,Q1 / A,1,2,3",
                "year_ends",
                "A quarterly 2018-10-01=1 2019-01-01=2 2019-04-01=3"
                "an unknown form of date", "date,A / 2019#01#01,1 / 2020#01#01,2", "date_format=yyyy#MM#dd", years
                "a doubtful mark", "year;A / 2019;1,000 / 2020;2,000", "decimal=,", years
                "an unusual delimiter", "year~A / 2019~1 / 2020~2", "delimiter=~", years ] do
              test about { Expect.equal (shown (following setting text)) expected (said text) }

          for setting in [ "range=D5:A1"; "header_rows=two"; "year_ends=13"; "year_ends=ju"; "duplicates=mean" ] do
              test $"{setting} is refused" {
                  expectRefusal [ setting.Split('=')[0] + " must be" ] (fun () ->
                      readWith [ setting ] "year,A / 2019,1")
              }

          test "init writes the keys that it was given, and the study reads them" {
              use scratch = new Scratch()
              let rows = walk 1 80 |> Array.mapi (fun index value -> $"{1940 + index}-{(41 + index) % 100:d2},{value}")
              scratch.Write("a.csv", lines ("year,A / 1939-40,n.v. / " + String.concat " / " rows)) |> ignore
              let keys = [ "--set"; "source.year_ends=march"; "--set"; "source.missing=n.v." ]
              startime scratch.Root ([ "init"; "a.csv" ] @ keys) |> succeeded |> ignore

              Expect.stringContains
                  (System.IO.File.ReadAllText(scratch.Path "study.toml"))
                  "year_ends = 3\nmissing = [\"n.v.\"]"
                  "keys"

              startime scratch.Root [ "fit"; "study.toml" ] |> succeeded |> ignore
          }
          test "header_rows joins the rows that it names" {
              let dataset = readWith [ "header_rows=2-3" ] "Title,1 / ,US,,DE, / year,a,b,a,b / ,m,m,m,m / 2019,1,2,3,4"
              Expect.equal (names dataset) [ "US a"; "US b"; "DE a"; "DE b" ] "names"
          }
          for keep, expected in [ "first", [ 1.0; 1.0 ]; "last", [ 1.0; 2.0 ] ] do
              test $"of two figures that are valid at once, the {keep} is kept" {
                  let text = "date,value,realtime_start,realtime_end / 2019,1,2020-01-01, / 2019,2,2020-02-01,"
                  let series = (following $"duplicates={keep}" text).Series.Head

                  Expect.equal
                      (validOn "2020-01-31" "2019-01-01" series @ validOn "2020-02-01" "2019-01-01" series)
                      expected
                      "values"
              }

          refuses
              "all clashes of dates at once"
              "year,A,B / 2019,1,1 / 2019,2,1 / 2020,1,1 / 2020,1,3"
              [ "A has two values for 2019"; "B has two values for 2020" ]
          refuses "all clashes of names at once" "year,A,A,B,B / 2019,1,2,3,4" [ "columns 2 and 3"; "columns 4 and 5" ] ]
