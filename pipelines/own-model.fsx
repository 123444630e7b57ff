// A study with its own data, transform, loss and model.
//
//     startime run pipelines/own-model.fsx --out results/own-model
#I "../src/Cli.FSharp/bin/scripts"
#r "Deedle.dll"
#r "StarTime.Pipeline.dll"

open System
open Deedle
open StarTime

// Simulated daily orders, which follow yesterday's and the mean of the last week's.
let orders =
    let random = Random 1
    let roots = ResizeArray(Seq.replicate 7 20.0)

    for day in 7..599 do
        let week = Seq.average (roots.GetRange(day - 7, 7))
        roots.Add(4.0 + 0.3 * roots[day - 1] + 0.5 * week + 4.0 * (random.NextDouble() - 0.5))

    let observations = roots |> Seq.mapi (fun day root -> DateTime(2024, 1, 1).AddDays day => root * root)
    frame [ "orders" => Series.ofObservations observations ]

let squareRoot = ownTransform "square-root" (Series.mapValues sqrt)

// Running short costs twice as much as having too many.
let shortage = ownLoss "shortage" (fun actual forecast -> max (2.0 * (actual - forecast)) (forecast - actual))

// A model sees a standardised window, and forecasts from its Next row.
let weeklyMean =
    ownModel "weekly-mean" (fun window -> { Forecast = Array.average window.Next[..6]; Coefficients = [||] })

let demand =
    study "own-model" {
        source (ownFrame "orders" orders)
        target (series "orders" |> squareRoot |> lags 14 |> tree [ 7; 2 ])
        models [ StarTime.post; weeklyMean; Benchmark.ar 1 ]
        backtest (rolling 300)
        losses [ Loss.Squared; shortage ]
    }

// Study.run gives the tables back as Deedle frames, and writes nothing.
let accuracy = (Study.run demand).Accuracy
accuracy.Columns[[ "loss"; "model"; "count"; "value" ]].Print()

// Script.main writes the result folder, and honours --out, --set and the other options.
demand |> Script.main
