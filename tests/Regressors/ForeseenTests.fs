/// What is known ahead must reach the forecast whole, whatever the model does about outliers or pools.
module StarTime.Tests.ForeseenTests

open System
open Expecto
open StarTime
open StarTime.Tests.Studies

let private cycle = autoregression 7 0.7 360

let private indicators = indicatorsOf cycle "1990-01-01" 4 0.3

let private events = [ 30; 61; 94; 119 ]

/// The mean of the cycle over each quarter, and an effect in the quarters of an event. The last is not out.
let private outcomes (effect: float) =
    (Array.chunkBySize 3 cycle, noise 4 120)
    ||> Array.mapi2 (fun quarter months shock ->
        Array.average months + 0.1 * shock + (if List.contains quarter events then effect else 0.0))

let private quarterly name values = dated name Frequency.Quarterly "1990-01-01" values

let private withEvent (predictor: string) (effect: float) =
    let study =
        "horizon = 0\n[target]\nseries = \"y\"\nlags = 1\n[[predictor]]\nseries = [\"x1\", \"x2\", \"x3\", \"x4\"]\n"
        + $"[[predictor]]\n{predictor}\nweight = 0\n[[model]]\nkind = \"auto\"\n"

    let strikes =
        quarterly "strike" (Array.init 120 (fun quarter -> if List.contains quarter events then 1.0 else 0.0))

    let fit, _ = fitOf study (quarterly "y" (outcomes effect).[..118] :: strikes :: indicators)
    fit.Models.Head.Forecast

let private dummy =
    let days = (quarterly "y" (outcomes 0.0)).Days

    "dummy = ["
    + String.Join(", ", [ for quarter in events -> $"[{Day.iso days[quarter]}, {Day.iso days[quarter]}]" ])
    + "]"

/// A market that is open on some weekdays, each of which has an effect of its own.
let private market (name: string) (seed: int) (isOpen: DayOfWeek -> bool) =
    let effect (weekday: DayOfWeek) =
        match weekday with
        | DayOfWeek.Friday -> 2.0
        | DayOfWeek.Sunday -> -2.0
        | _ -> 0.0

    let days = [| day "2015-01-05" .. day "2019-12-26" |] |> Array.filter (Day.weekday >> isOpen)
    let values = Array.map2 (fun at shock -> effect (Day.weekday at) + 0.3 * shock) days (noise seed days.Length)
    TimeSeries.create name (name + ".csv") Frequency.Daily days values

let private pooledOn (markets: TimeSeries list) =
    let study =
        "[target]\nseries = [\"a\", \"b\"]\nlags = 1\n[[predictor]]\ncalendar = \"weekday\"\n"
        + "[[model]]\nkind = \"ols\"\nintercept = true\npooled = true\n"

    let fits, warnings = Fitting.run (archiveOf study markets) 1 Threading.CancellationToken.None

    Expect.isFalse
        (warnings @ (fits |> List.collect _.Warnings) |> List.exists _.Contains("constant"))
        "no needless warning"

    [ for fit in fits -> fit.Models.Head.Forecast ]

let private closedOn (days: DayOfWeek list) (weekday: DayOfWeek) = not (List.contains weekday days)

let private meanOfFive =
    "horizon = 5\ntarget = { series = 'y', lags = 0, mean_over_horizon = true }\n"
    + "predictor = { series = 'k', known_ahead = true }\nmodel = [{ kind = 'ols', intercept = true }]"

[<Tests>]
let tests =
    testList
        "what is known ahead"
        [ for name, predictor in
              [ "an event dummy", dummy; "a series known ahead", "series = \"strike\"\nknown_ahead = true" ] do
              for effect in [ 3.0; 30.0 ] do
                  testCase $"auto gives {name} its whole effect of {effect}" (fun () ->
                      expectClose 0.4 (withEvent predictor effect - (outcomes effect).[119]) 0.0 "the error")

          testCase "a season that is far from the others is no outlier, but a lone crash is" (fun () ->
              let values =
                  noise 3 240
                  |> Array.mapi (fun month shock -> shock + (if month % 12 = 0 || month = 100 then -25.0 else 0.0))

              let study =
                  "[target]\nseries = \"y\"\nlags = 0\n[[predictor]]\ncalendar = \"month\"\n"
                  + "[[model]]\nkind = \"ols\"\nintercept = true\ntrim = 5\n"

              let fit, _ = fitOf study [ dated "y" Frequency.Monthly "2000-01-01" values ]
              let januaries = Array.average [| for month in 0..12..239 -> values[month] |]
              expectClose 1e-9 fit.Models.Head.Forecast januaries "January"
              Expect.equal (lagsOf fit.Models.Head).Window.Own.Rows 238 "all but the crash and the month after")

          testCase "a slower series that is known ahead gives the period that holds the one forecast" (fun () ->
              let design =
                  designOf
                      "target = { series = 'x1', lags = 0 }\npredictor = { series = 'rate', known_ahead = true, lags = 1 }"
                      [ indicators.Head; quarterly "rate" (noise 1 120) ]

              Expect.equal
                  (List.collect (lagDates design) [ "2000-06-01"; "2000-07-01"; "2000-08-01"; "2000-09-01" ])
                  [ "2000-04-01"; "2000-07-01"; "2000-07-01"; "2000-07-01" ]
                  "the quarters")

          testCase "a series that is known ahead is averaged over the horizon with the target" (fun () ->
              let known = dated "k" Frequency.Monthly "2000-01-01" (noise 1 105)
              let target = dated "y" Frequency.Monthly "2000-01-01" (Array.map ((*) 5.0) known.Values[..99])

              let fit, _ = fitOf meanOfFive [ target; known ]
              expectClose 1e-9 fit.Models.Head.Forecast (Array.sum known.Values[100..]) "five times the mean of five")

          testCase "a series for every day is averaged over the trading days of the horizon" (fun () ->
              let known = dated "k" Frequency.Daily "2020-01-06" (noise 1 210)
              let trading = keeping (Day.isWeekend >> not) known
              let target = dated "y" Frequency.Weekdays "2020-01-06" trading.Values[..142]

              let fit, _ = fitOf meanOfFive [ target; known ]
              expectClose 1e-9 fit.Models.Head.Forecast (Array.average trading.Values[143..147]) "over a weekend")

          testCase "a change in logarithms on the year before leads back to a level" (fun () ->
              let levels =
                  dated "y" Frequency.Monthly "2000-01-01" (noise 2 60 |> Array.map (fun shock -> 50.0 + shock))

              let study =
                  "target = { series = 'y', lags = 1, transform = ['log', 'yoy-diff'], scale = 100, report_as = 'level' }\n"
                  + "model = [{ kind = 'ar' }]"

              let model = (fst (fitOf study [ levels ])).Models.Head
              let growth = model.Forecast / 100.0 + model.Variance.Value / 2e4
              expectClose 1e-9 model.Reported (levels.Values[48] * exp growth) "the level")

          testCase "a week is warned of when days after its date are paired with it" (fun () ->
              let isWarned (first: string) (keys: string) =
                  fitOf
                      $"horizon = 0\n{keys}\ntarget = {{ series = 'y', lags = 1 }}\npredictor = {{ series = 'a', lags = 5 }}"
                      [ dated "y" Frequency.Weekly first (noise 1 200)
                        market "a" 2 (closedOn [ DayOfWeek.Saturday; DayOfWeek.Sunday ]) ]
                  |> snd
                  |> List.exists _.Contains("set week_ends")

              Expect.equal
                  [ isWarned "2015-01-11" ""; isWarned "2015-01-11" "week_ends = 'sunday'"; isWarned "2015-01-09" "" ]
                  [ true; false; false ]
                  "on Sundays, on Sundays that end the week, and on Fridays")

          testCase "pooled markets share a dummy only for the same weekday" (fun () ->
              let weekdays = market "a" 1 (closedOn [ DayOfWeek.Saturday; DayOfWeek.Sunday ])

              expectAllClose
                  0.25
                  (pooledOn [ weekdays; market "b" 2 (closedOn [ DayOfWeek.Friday; DayOfWeek.Saturday ]) ])
                  [ 2.0; -2.0 ]
                  "a Friday and a Sunday"

              expectAllClose
                  0.25
                  (pooledOn [ weekdays; market "b" 2 (closedOn [ DayOfWeek.Sunday ]) ])
                  [ 2.0; 2.0 ]
                  "the Fridays of weeks of five and six days") ]
