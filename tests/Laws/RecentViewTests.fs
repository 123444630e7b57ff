/// A backtest that cuts its rolling windows from the latest values alone forecasts as one on the whole history does.
module StarTime.Tests.RecentViewTests

open System
open System.Threading
open Expecto
open StarTime
open StarTime.Tests.Studies

/// Daily, with holidays of its own and perhaps a late start, an early end or a long gap.
let private uneven (random: Random) (name: string) (isWhole: bool) =
    let values = noise (random.Next()) 700 |> Array.scan (fun level step -> level * exp (0.01 * step)) 1.0

    let maybe (value: int) (otherwise: int) =
        if not isWhole && random.Next 3 = 0 then value else otherwise

    let first, last, gap =
        maybe (random.Next 600) 0, maybe (620 + random.Next 80) 999, maybe (300 + random.Next 350) 999

    let holidays = Array.init values.Length (fun _ -> random.Next 25 = 0)

    let series = dated name Frequency.Weekdays "2010-01-04" values

    let isKept (at: int) =
        at >= first && at <= last && (at < gap || at > gap + 14) && not holidays[at]

    keeping (fun day -> isKept (Array.BinarySearch(series.Days, day))) series

let private agrees (seed: int) =
    let random = Random seed
    let pick (choices: string list) = choices[random.Next choices.Length]

    let toml =
        $"""gaps = '{pick [ "fill"; "drop"; "closed" ]}'
target = {{ series = ["A", "B", "C"], lags = 3, delay = {pick [ "0"; "3" ]}, transform = '{pick [ "dlog"; "log"; "dlog2"; "yoy" ]}' }}
predictor = [{{ series = "X", lags = {pick [ "2"; "45" ]}, delay = 1 }}, {{ series = "M", lags = 2, delay = 20, gaps = "fill" }}, {{ target_mean = true, lags = 4 }}]
backtest = {{ window = 70, as_of = -1, from = 2012-05-01 }}
model = [{{ kind = "ridge", pooled = true }}, {{ kind = "har" }}, {{ kind = "ar" }}]"""

    let archive =
        archiveOf
            toml
            [ uneven random "A" true
              uneven random "B" false
              uneven random "C" false
              uneven random "X" true
              dated "M" Frequency.Monthly "2009-01-01" (noise seed 48) ]

    let schedule, study = Schedule.ofArchive archive, archive.Panel.Study
    let work = { schedule.Units[0] with Last = Int32.MaxValue }
    let rule = Schedule.windowRule study study.Backtest.Value work.Case
    let models = ModelSet.create study rule.Needed

    let forecasts (origin: Origin) =
        models.At origin |> Array.map (Attempt.toOption >> Option.fold (fun _ fitted -> fitted.Mean) nan)

    [| for origin, _ in Backtesting.asOf schedule.Origins CancellationToken.None work work.Pool do
           let designs = schedule.Origins.DesignsAsOf(origin.Target, 0, origin.Period, origin.Day)
           let series = Known.target designs.Known origin.Target
           let slot = Regular.slotHolding series origin.Period

           let whole =
               Origins.create
                   (LagWindows(designs, work.Pool, rule))
                   CancellationToken.None
                   origin.Target
                   slot
                   origin.Day

           for found, expected in Array.zip (forecasts origin) (forecasts whole) do
               if not (Double.IsNaN found && Double.IsNaN expected) then
                   expectClose 1e-10 found expected $"seed {seed}, {series.Name} on {Day.iso origin.Day}"

           for window in Result.toList (origin.Lags LagShape.declared) ->
               window.Own.Design.Rows < series.Days.Length / 2 |]

[<Tests>]
let tests =
    test "a window from the latest values is that from the whole history" {
        let wereCut = Array.collect agrees [| 1..12 |]
        Expect.isGreaterThan (3 * (Array.filter id wereCut).Length) wereCut.Length "many views were cut"
    }
