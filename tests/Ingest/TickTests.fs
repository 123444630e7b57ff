module StarTime.Tests.TickTests

open Expecto
open StarTime
open StarTime.Tests.IngestSupport

let private prices = [ 100.0; 100.2; 100.1; 100.4 ]
let private variance = prices |> List.pairwise |> List.sumBy (fun (one, next) -> log (next / one) ** 2.0)

/// A row, or several, for each of the prices and its minute past nine.
let private ticks (header: string) (rows: int -> float -> string) =
    String.concat " / " (header :: List.mapi (fun index price -> rows (30 + 5 * index) price) prices)

let private expectVariances (assets: string list) (dataset: Dataset) =
    let found = dataset.Series |> List.filter (fun series -> not (series.Name.Contains '_'))
    Expect.equal (found |> List.map _.Name) assets "assets"

    for series in found do
        expectAllClose 1e-14 series.Values [ variance ] series.Name

let private reduced text = readWith [ "intraday=5" ] text

[<Tests>]
let tests =
    testList
        "ingest.ticks"
        [ let pair (heading: string) (ratio: float) =
              ticks $"time,{heading},price" (fun minute price ->
                  $"2021-03-10 09:{minute},1,{price} / 2021-03-10 09:{minute},2,{ratio * price}")

          test "numbers name the assets under a heading that says so" {
              for heading in [ "permno"; "stock_id" ] do
                  expectVariances [ "1"; "2" ] (reduced (pair heading 1.0))
          }

          test "and under any heading, if the prices jump with them" {
              expectVariances [ "1"; "2" ] (reduced (pair "k" 3.0))
              expectWarning [ "\"k\""; "symbol" ] (reduced (pair "k" 1.009))
          }

          test "sizes and the numbers of trades do not" {
              let text =
                  ticks "time,trade_id,size,price" (fun minute price ->
                      $"2021-03-10 09:{minute},{minute},{100 + minute % 10},{price}")

              expectVariances [ "price" ] (reduced text)
          }

          for before, after in [ "09", "00"; "9", "00.000"; "9", "" ] do
              test $"a time such as {before}30{after} follows its date" {
                  let text = ticks "DATE,TIME,PRICE" (fun minute price -> $"20210310,{before}{minute}{after},{price}")
                  expectVariances [ "PRICE" ] (reduced text)

                  if not (after.Contains '.') then
                      expectRefusal [ "intraday = 5" ] (fun () -> read text)
              }

          test "times of day that name series get a warning" {
              let text =
                  ticks "Date,Time,Close" (fun minute price ->
                      $"2021-03-10,09:{minute},{price} / 2021-03-11,09:{minute},{price}")

              expectWarning [ "(Time)"; "intraday = 5" ] (read text)
              Expect.equal (names (read text)) [ "09:30"; "09:35"; "09:40"; "09:45" ] "names"
          }

          test "missing matches a number however it is written" {
              let text =
                  ticks "time,A" (fun minute price -> $"2021-03-10 09:{minute},-999.0 / 2021-03-10 09:{minute},{price}")

              expectRefusal [ "missing = [\"-999.0\"]" ] (fun () -> reduced text)
              expectVariances [ "A" ] (readWith [ "intraday=5"; "missing=-999" ] text)
          } ]
