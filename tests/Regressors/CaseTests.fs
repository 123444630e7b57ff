/// `cases/` holds invented inputs that the first release could not express. The right values were worked out apart
/// from the product.
module StarTime.Tests.RegressorCaseTests

open System.IO
open Expecto
open StarTime.Tests.Studies

let private inCase (name: string) (title: string) (body: Scratch -> unit) =
    testCase title (fun () ->
        use scratch = copyOf (inRepository ("tests/Regressors/cases/" + name))
        body scratch)

let private call (scratch: Scratch) (command: string) = startime scratch.Root (List.ofArray (command.Split ' '))

let private entries (scratch: Scratch) (command: string) =
    json (succeeded (call scratch (command + " --json")))
    |> field (if command.StartsWith "fit" then "models" else "nowcasts")
    |> items

let private value (name: string) element = (field name element).GetDouble()

let private lastForecast (scratch: Scratch) = Seq.last (readCsv (scratch.Path "out/forecasts.csv"))

[<Tests>]
let tests =
    testList
        "what forecasters know"
        [ inCase
              "known-future-regressor"
              "a regressor known ahead enters at the period forecast, in fit and nowcast"
              (fun scratch ->
                  for command in [ "fit"; "nowcast" ] do
                      let found = entries scratch (command + " study.toml --set predictor.known_ahead=true")
                      Expect.hasLength found 1 "future-dated rows add no periods"
                      Expect.equal ((field "date" found[0]).GetString()) "2020-01-01" "the period"
                      expectClose 0.005 (value "forecast" found[0]) 5.994 command)

          inCase "level-of-mean-is-geometric" "a mean of logarithms is also given as a plain mean" (fun scratch ->
              let finished = call scratch "run study.toml --out out"
              Expect.stringContains finished.Errors "geometric" "the label"
              let row = lastForecast scratch
              expectClose 5e-8 (number row["actual_mean_level"]) 0.0002636 "the plain mean"
              expectClose 5e-8 (number row["actual_level"]) 0.0002252 "the geometric mean"

              Expect.isGreaterThan
                  (number row["forecast_mean_level"])
                  (1.05 * number row["forecast_level"])
                  "the forecast")

          inCase "level-path" "levels several steps ahead are chained, and their intervals widen" (fun scratch ->
              let path = entries scratch "nowcast study.toml --ahead 3" |> Array.map (field "reported")
              expectClose 0.05 (value "forecast" path[3]) 131.6 "2020Q4"
              let widths = path |> Array.map (fun band -> value "upper" band - value "lower" band)
              Expect.isGreaterThan widths[3] (1.3 * widths[0]) "four errors add up"
              expectClose 0.6 (value "reported" (entries scratch "fit study.toml --horizon 4").[0]) 131.6 "by fit")

          inCase "long-market-closure" "lags count trading days across a closure" (fun scratch ->
              let har = (entries scratch "fit study.toml --set gaps=closed").[0]
              Expect.equal (value "rows" har) 295.0 "rows"
              expectClose 5e-6 (value "forecast" har) -9.07328 "the forecast")

          testCase
              "init pools the variances of a long file, one of which is once zero and one closed for weeks"
              (fun () ->
                  use scratch = new Scratch()

                  let rows =
                      [ for seed in 1..6 do
                            let logs = dated "" StarTime.Frequency.Weekdays "2015-01-05" (autoregression seed 0.8 400)

                            for index, change in Array.indexed (noise (10 + seed) 400) do
                                let variance = if seed = 6 && index = 200 then 0.0 else exp logs.Values[index]

                                if seed <> 2 || index < 100 || index > 115 then
                                    $"{StarTime.Day.iso logs.Days[index]},S{seed},{change:F4},{variance:F6}\n" ]

                  scratch.Write("long.csv", "date,ticker,ret,rv\n" + String.concat "" rows) |> ignore

                  Expect.stringContains
                      (succeeded (call scratch "init long.csv --out init.toml"))
                      "6 like series"
                      "the panel"

                  Expect.stringContains
                      (File.ReadAllText(scratch.Path "init.toml"))
                      "\"{target}_ret\""
                      "their own returns"

                  succeeded (call scratch "fit init.toml") |> ignore
                  succeeded (call scratch "fit init.toml --set predictor.2.series={target}_ret") |> ignore)

          inCase "seasonal-data" "init notices seasons, and its dummies cut the error" (fun scratch ->
              Expect.stringContains
                  (succeeded (call scratch "init y.csv x.csv --out init.toml"))
                  "strong seasonality in gdp"
                  "what init says"

              succeeded (call scratch "run init.toml --out out") |> ignore

              let row =
                  readCsv (scratch.Path "out/accuracy.csv")
                  |> Seq.find (fun row -> row["as_of"] = "0" && row["model"] = "auto")

              Expect.isLessThan
                  (number row["value"])
                  0.1
                  "in percent squared, 0.43 without dummies and 0.039 by least squares with them")

          inCase "seasonal-data" "growth on the year before is a transform and a scale" (fun scratch ->
              succeeded (call scratch "run study.toml --out out --set target.report_as=yoy") |> ignore
              expectClose 0.002 (number (lastForecast scratch).["actual_yoy"]) -0.864 "as a scale"
              Directory.Delete(scratch.Path "out", true)
              succeeded (call scratch "run study.toml --out out --set target.transform=yoy") |> ignore
              expectClose 2e-5 (number (lastForecast scratch).["actual"]) -0.00864 "as a transform")

          inCase "zero-under-log" "a zero under a logarithm is refused with a way on, which works" (fun scratch ->
              Expect.stringContains (call scratch "fit study.toml").Errors "invalid = \"missing\"" "the advice"
              let finished = call scratch "fit study.toml --set target.invalid=missing"
              Expect.stringContains finished.Errors "1 value that its transform cannot take" "the count"
              Expect.stringContains (succeeded finished) "forecast for" "a forecast")

          inCase "intraday" "intraday data are refused as such, with the key that reduces them" (fun scratch ->
              let refused = call scratch "fit study.toml"
              Expect.equal refused.Status 2 "the status"
              Expect.stringContains refused.Errors "set intraday = 5" "the advice") ]
