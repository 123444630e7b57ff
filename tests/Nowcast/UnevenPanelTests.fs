/// Indicators that hardly move, fall silent or change their frequency must not spoil a nowcast.
module StarTime.Tests.UnevenPanelTests

open System
open Expecto
open StarTime
open StarTime.Tests.Studies

let private cycle = autoregression 7 0.7 240

let private indicators = indicatorsOf cycle "2000-01-01" 6 0.6

let private growth =
    (Array.chunkBySize 3 cycle, noise 4 80)
    ||> Array.map2 (fun months shock -> Array.average months + 0.2 * shock)
    |> dated "y" Frequency.Quarterly "2000-01-01"

/// The cycle again, in each week of its month.
let private weekly =
    let weeks = dated "w" Frequency.Weekly "2000-01-01" (noise 20 1044)
    let ofMonth (at: int) = cycle[Day.month at - Day.month weeks.Days[0]]

    { weeks with
        Values = Array.map2 (fun at own -> ofMonth at + 0.1 * own) weeks.Days weeks.Values }

let private archiveFor (kind: string) (series: TimeSeries list) =
    archiveOf
        $"target = {{ series = 'y', lags = 1, delay = 28 }}\npredictor = {{ series = '*', delay = 5 }}\nmodel = [{{ kind = '{kind}' }}]"
        series

let private onDay (today: string) (kind: string) (series: TimeSeries list) =
    nowcastsOf (Some today) None (archiveFor kind series)

let private estimate (nowcasts: Nowcasts) = nowcasts.Estimates.Head.Band.Forecast

[<Tests>]
let tests =
    testList
        "uneven panels"
        [ test "the first move of a flat series says nothing of the other indicators" {
              let rate = dated "rate" Frequency.Monthly "2000-01-01" (Array.append (Array.zeroCreate 237) [| 0.25 |])

              let bridge (more: TimeSeries list) =
                  estimate (onDay "2019-11-10" "bridge" (growth :: more @ indicators))

              expectClose 1e-9 (bridge [ rate ]) (bridge []) "the estimate"
          }

          test "a weekly series that falls silent is left out once the monthly ones have gone on without it" {
              let silent = keeping ((>) (day "2019-09-01")) weekly
              let early, late = "2019-09-20", "2019-12-10"

              let isLeftOut (nowcasts: Nowcasts) =
                  List.contains
                      "these predictors have fallen silent, and are left out of the periods after their last value: w"
                      nowcasts.Notes

              let withIt (today: string) = onDay today "bridge" (growth :: silent :: indicators)
              Expect.equal (isLeftOut (withIt early), isLeftOut (withIt late)) (false, true) "the note"

              expectClose
                  1e-9
                  (estimate (withIt late))
                  (estimate (onDay late "bridge" (growth :: indicators)))
                  "without it"
          }

          test "a weekly series that has fallen silent still counts for the period that it covers" {
              let covering = growth :: keeping ((>) (day "2019-10-01")) weekly :: indicators
              let unpublished = keeping ((>) (day "2019-07-01")) growth :: covering.Tail
              let early, late = onDay "2019-10-10" "bridge" unpublished, onDay "2019-12-10" "bridge" unpublished
              let ofWeeks (nowcasts: Nowcasts) = (Map nowcasts.Estimates.Head.Contributions).["w"]
              expectClose 1e-9 (ofWeeks late) (ofWeeks early) "its contribution to the third quarter"
          }

          test "auto learns from the moves of a target that mostly stands still" {
              let moves =
                  noise 40 240 |> Array.map (fun draw -> if abs draw > 1.2 then 0.25 * float (sign draw) else 0.0)

              let signal = Array.updateAt 239 0.25 moves
              let rate = Array.map2 (fun move shock -> move + 0.01 * shock) moves (noise 41 240)

              let series =
                  [ dated "y" Frequency.Monthly "2000-01-01" rate; dated "x" Frequency.Monthly "2000-01-01" signal ]

              expectClose 0.02 (estimate (onDay "2020-01-10" "auto" series)) 0.25 "December's move"
          }

          test "a wild estimate names the indicator that made it" {
              let wild = { indicators[2] with Values = Array.updateAt 237 900.0 indicators[2].Values }
              let warnings = (onDay "2019-11-10" "ols" [ growth; indicators[0]; wild ]).Warnings
              Expect.exists warnings _.Contains("owes most to x3") "the warning"
          }

          test "auto does not know that an indicator will turn from quarterly to monthly" {
              let turning = indicators.Head |> keeping (fun at -> Day.month at % 3 = 0 || at >= day "2015-01-01")
              let auto (series: TimeSeries) = estimate (onDay "2012-12-20" "auto" [ growth; series ])
              expectClose 1e-12 (auto turning) (auto (keeping ((>) (day "2015-01-01")) turning)) "the estimate"
          }

          test "the day of a release follows from the frequency that the series had then" {
              let turning = indicators.Head |> keeping (fun at -> Day.month at % 3 = 0 || at >= day "2013-01-01")

              let release (at: int) (value: float) =
                  let months = if at < day "2013-01-01" then 3 else 1

                  { Day = at
                    From = Day.firstOfMonth (Day.month at + months) + 9
                    Until = Int32.MaxValue
                    Repeats = 0
                    Value = value }

              let series = { turning with Releases = Array.map2 release turning.Days turning.Values }
              let due = List.exactlyOne (onDay "2012-08-20" "bridge" [ growth; series ]).Estimates.Head.Due
              Expect.equal (Day.iso due.On) "2012-10-10" "ten days after the third quarter"
          }

          test "auto fills the holes of an indicator as slow as the target, and gives its release a weight" {
              let values = Array.map2 (fun value shock -> value + 0.05 * shock) cycle (noise 30 240)
              let holed = dated "x" Frequency.Monthly "2000-01-01" cycle |> keeping ((<>) (day "2010-05-01"))

              let archive =
                  archiveOf
                      "target = { series = 'y', lags = 1, delay = 28 }\npredictor = { series = 'x', lags = 2, delay = 5 }\nmodel = [{ kind = 'auto' }]"
                      [ dated "y" Frequency.Monthly "2000-01-01" values; holed ]

              let nowcasts = nowcastsOf (Some "2019-09-01") None archive
              Expect.isFalse (nowcasts.Notes |> List.exists _.Contains("dropped")) "no row is lost"
              expectClose 0.05 (List.exactlyOne nowcasts.Estimates.Head.Due).Item.Weight 1.0 "the weight"
          }

          test "dfm expects the next week of a weekly series, and weighs it as a scenario does" {
              let archive = archiveFor "dfm" (growth :: weekly :: indicators)

              let nowcast (assumed: string list) =
                  let request =
                      { AsOf = Some(day "2019-11-10")
                        Since = None
                        Ahead = 0
                        Assumed = List.map Scenario.parse assumed }

                  (Nowcasting.run ignore archive request Threading.CancellationToken.None).Estimates.Head

              let due = (nowcast []).Due |> List.find (fun one -> one.Item.Series = "w")
              Expect.equal (Day.iso due.Item.Observation, Day.iso due.On) ("2019-11-09", "2019-11-14") "the week"
              let assuming (value: int) = (nowcast [ $"w:2019-11-09={value}" ]).Band.Forecast
              let moved = assuming 1 - assuming 0
              expectClose (0.1 * abs moved) due.Item.Weight moved "the weight"
          } ]
