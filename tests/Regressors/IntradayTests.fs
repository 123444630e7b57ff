module StarTime.Tests.IntradayTests

open System
open System.IO
open Expecto
open StarTime
open StarTime.Tests.Studies

let private read (minutes: float) (path: string) =
    (Sources.read (ReadContext.create "" None) [ file path |> intraday minutes ]).Series
    |> List.map (fun series -> series.Name, series.Values)
    |> Map

/// The measures of one day's sampled prices, by their definitions.
let private measures (prices: float[]) =
    let returns = prices |> Array.pairwise |> Array.map (fun (before, after) -> log (after / before))

    [ "", returns |> Array.sumBy (fun r -> r * r)
      "_negative", returns |> Array.sumBy (fun r -> min r 0.0 ** 2.0)
      "_positive", returns |> Array.sumBy (fun r -> max r 0.0 ** 2.0)
      "_bpv", Math.PI / 2.0 * (returns |> Array.pairwise |> Array.sumBy (fun (a, b) -> abs (a * b)))
      "_quarticity", float returns.Length / 3.0 * (returns |> Array.sumBy (fun r -> r ** 4.0))
      "_return", Array.sum returns ]

[<Tests>]
let tests =
    testList
        "intraday prices"
        [ testCase "irregular ticks of a long file are sampled by the last price at each mark" (fun () ->
              use scratch = new Scratch()

              let ticks =
                  "date,time,symbol,price,size\n2021-01-04,09:31:10,A,100,1\n2021-01-04,09:32:00,B,7,1\n2021-01-04,09:35:00,A,102,5\n"
                  + "2021-01-04,09:35:01,A,90,1\n2021-01-04,09:39:59.5,A,101,1\n2021-01-04,09:47:00,A,103,1\n2021-01-04,09:50:00,B,8,1\n"
                  + "2021-01-05,09:30:00,A,105,1\n2021-01-05,09:31:00,A,104,1\n"

              let found = read 5.0 (scratch.Write("ticks.csv", ticks))

              for ending, expected in measures [| 100.0; 102.0; 101.0; 101.0; 103.0 |] do
                  expectClose 1e-14 found.["A" + ending].[0] expected ("A" + ending)

              expectAllClose 1e-14 found["A_overnight"] [ log (105.0 / 103.0) ] "from the close to the next open"
              expectAllClose 1e-14 found["B"] [ log (8.0 / 7.0) ** 2.0 ] "another symbol")

          testCase "Unix times in seconds or their fractions are times of day" (fun () ->
              use scratch = new Scratch()
              let prices = [| 100.0; 102.0; 101.0; 104.0 |]

              for ending in [ ""; ".000"; "000"; "000000000" ] do
                  let rows = prices |> Array.mapi (fun index price -> $"{1609752600 + 300 * index}{ending},{price}\n")
                  let path = scratch.Write($"unix{ending.Length}.csv", "timestamp,price\n" + String.Concat rows)
                  expectAllClose 1e-14 (read 5.0 path).["price"] [ snd (measures prices).Head ] ending
                  expectRefusal [ "intraday = 5" ] (fun () -> Sources.read (ReadContext.create "" None) [ file path ]))

          testCase "prices out of order, or not above zero, are refused by line" (fun () ->
              use scratch = new Scratch()
              let start = "time,a\n2021-01-04 09:30,5\n2021-01-04 09:40,6\n"

              expectRefusal [ "late.csv"; "4"; "sort the rows" ] (fun () ->
                  read 5.0 (scratch.Write("late.csv", start + "2021-01-04 09:35,7\n")))

              expectRefusal [ "mixed.csv"; "symbol" ] (fun () ->
                  read 5.0 (scratch.Write("mixed.csv", "time,firm,price\n2021-01-04 09:30,A,5\n")))

              expectRefusal [ "zero.csv"; "4"; "above 0" ] (fun () ->
                  read 5.0 (scratch.Write("zero.csv", start + "2021-01-04 09:45,0\n"))))

          referenceTest "one-minute prices in an R file give the sums of their five-minute returns" (fun shared ->
              let path = shared "data/benchmarks/volatility/sampleOneMinuteData.rda"
              let found = read 5.0 path

              let rows =
                  (Sources.read (ReadContext.create "" None) [ file path |> frequency Frequency.Undated ]).Series

              for name in [ "STOCK"; "MARKET" ] do
                  let days = (rows |> List.find (fun series -> series.Name = name)).Values |> Array.chunkBySize 391
                  Expect.equal found[name].Length 22 "days"

                  for index, prices in Array.indexed days do
                      for ending, expected in measures [| for minute in 0..5..390 -> prices[minute] |] do
                          expectClose
                              (1e-9 * abs expected + 1e-15)
                              found.[name + ending].[index]
                              expected
                              (name + ending)) ]
