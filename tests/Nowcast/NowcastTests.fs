module StarTime.Tests.NowcastTests

open System
open Expecto
open StarTime
open StarTime.Tests.Studies

let private jobs = dated "jobs" Frequency.Monthly "2000-01-01" (autoregression 1 0.5 240)

let private gdp =
    Array.map2 (fun months shock -> Array.sum months + 0.3 * shock) (Array.chunkBySize 3 jobs.Values) (noise 22 80)
    |> dated "gdp" Frequency.Quarterly "2000-01-01"

let private study (extra: string) =
    "[target]\nseries = \"gdp\"\nlags = 1\ndelay = 28\n[[predictor]]\nseries = \"jobs\"\nlags = 6\ndelay = 5\n"
    + "[[model]]\nname = \"ols\"\nkind = \"ols\"\nintercept = true\n[[model]]\nname = \"startime\"\nkind = \"startime\"\n"
    + "[[model]]\nname = \"both\"\nkind = \"combination\"\nmembers = [\"ols\", \"startime\"]\nweights = \"past-errors\"\n"
    + extra

let private until (last: string) = keeping ((>=) (day last))

let private lastUsed (nowcast: Nowcast) =
    [ for name, _, at in nowcast.LastObservations -> name, Day.iso at ]

/// Each value comes out after a delay and is revised twice, a month apart.
let private revised (delay: int) (series: TimeSeries) =
    let releases (at: int) (value: float) =
        let first = (Calendar.plain series.Frequency).LastDay at + delay

        [| for round in 0..2 ->
               { Day = at
                 From = first + 30 * round
                 Until = (if round = 2 then Int32.MaxValue else first + 30 * round + 29)
                 Repeats = 0
                 Value = value + 0.2 * float (2 - round) * sin (float at) } |]

    { series with
        Releases = Array.map2 releases series.Days series.Values |> Array.concat }

let private expectAddsUp (nowcast: Nowcast) =
    let change = nowcast.Change.Value

    expectClose
        1e-12
        (change.Previous + List.sumBy snd change.Releases + change.Revisions + change.Refit)
        nowcast.Band.Forecast
        "sum"

[<Tests>]
let tests =
    testList
        "nowcasts"
        [ test "with two of three months out, the model is fitted for two months and names the last" {
              let nowcast =
                  (archiveOf (study "") [ until "2019-07-01" gdp; until "2019-11-01" jobs ] |> nowcastsOf None None)
                      .Estimates.Head

              let row (quarter: int) =
                  Array.append (Array.rev jobs.Values[3 * quarter - 4 .. 3 * quarter + 1]) [| gdp.Values[quarter - 1] |]

              let beta = leastSquares (Array.map row [| 2..78 |]) gdp.Values[2..78]

              Expect.equal
                  (Day.iso nowcast.Date, lastUsed nowcast)
                  ("2019-10-01", [ "jobs", "2019-11-01"; "gdp", "2019-07-01" ])
                  "edge"

              expectClose
                  1e-9
                  nowcast.Band.Forecast
                  (beta[0] + Array.sum (Array.map2 (*) beta[1..] (row 79)))
                  "forecast"

              Expect.isTrue
                  (nowcast.Band.Lower < nowcast.Band.Forecast && nowcast.Band.Forecast < nowcast.Band.Upper)
                  "interval"
          }

          test "a value is known from the day that its delay ends" {
              let latest asOf =
                  (archiveOf (study "") [ gdp; jobs ] |> nowcastsOf (Some asOf) None).Estimates.Head
                  |> lastUsed
                  |> List.head
                  |> snd

              Expect.equal (List.map latest [ "2019-12-04"; "2019-12-05" ]) [ "2019-10-01"; "2019-11-01" ] "months"
          }

          test "when one more month arrives the nowcast moves, and the parts of the change add up" {
              let panel = archiveOf (study "") [ gdp; jobs ]

              for before, after in
                  List.zip
                      (nowcastsOf (Some "2019-11-20") None panel).Estimates
                      (nowcastsOf (Some "2019-12-20") (Some "2019-11-20") panel).Estimates do
                  expectAddsUp after
                  Expect.equal after.Change.Value.Previous before.Band.Forecast "it starts from the earlier nowcast"

                  Expect.equal
                      [ for name, effect in after.Change.Value.Releases do
                            if effect <> 0.0 then
                                name ]
                      [ "jobs" ]
                      "releases"

                  Expect.equal after.Change.Value.Revisions 0.0 "revisions"
          }

          test "a revision alone is put down to revisions and refitting" {
              let panel = archiveOf (study "") [ revised 28 gdp; revised 5 jobs ]
              let nowcast = (nowcastsOf (Some "2019-11-28") (Some "2019-11-20") panel).Estimates.Head
              expectAddsUp nowcast
              Expect.allEqual (List.map snd nowcast.Change.Value.Releases) 0.0 "releases"
              Expect.notEqual nowcast.Change.Value.Revisions 0.0 "revisions"
          }

          test "a target two quarters behind gets a backcast and a nowcast" {
              let found =
                  (archiveOf (study "") [ until "2019-04-01" gdp; until "2019-10-01" jobs ] |> nowcastsOf None None)
                      .Estimates

              Expect.equal
                  (found |> List.map (_.Date >> Day.iso) |> List.distinct)
                  [ "2019-07-01"; "2019-10-01" ]
                  "periods"

              Expect.all found (fun nowcast -> Double.IsFinite nowcast.Band.Forecast) "finite"
          }

          test "later months join a backcast only while its lags still cover the quarter" {
              let used (lags: int) =
                  let panel =
                      archiveOf
                          ((study "").Replace("lags = 6", $"lags = {lags}"))
                          [ until "2019-01-01" gdp; until "2019-11-01" jobs ]

                  (nowcastsOf None None panel).Estimates.Head |> lastUsed |> List.head |> snd

              Expect.equal
                  (List.map used [ 3; 6; 9 ])
                  [ "2019-06-01"; "2019-09-01"; "2019-11-01" ]
                  "the last month for 2019Q2"
          }

          test "a series of seven days a week serves a Monday of a series of five" {
              let five, seven =
                  dated "five" Frequency.Weekdays "2019-01-01" (noise 1 200),
                  dated "seven" Frequency.Daily "2019-01-01" (noise 2 280)

              let panel =
                  archiveOf
                      "[target]\nseries = \"five\"\nlags = 2\n[[predictor]]\nseries = \"seven\"\nlags = 2"
                      [ five; seven ]

              let nowcast = (nowcastsOf (Some "2019-09-08") None panel).Estimates.Head

              Expect.equal
                  (Day.iso nowcast.Date, lastUsed nowcast)
                  ("2019-09-09", [ "seven", "2019-09-08"; "five", "2019-09-06" ])
                  "dates"

              Expect.isTrue (Double.IsFinite nowcast.Band.Forecast) "finite"
          }

          test "a discontinued predictor, and a target that has not begun, each get a warning" {
              let late = { keeping ((<=) (day "2019-01-01")) gdp with Name = "late" }

              let panel =
                  archiveOf
                      ((study "").Replace("series = \"gdp\"", "series = \"*\""))
                      [ gdp; late; until "2015-01-01" jobs ]

              let found = nowcastsOf (Some "2018-06-01") None panel
              Expect.allEqual (found.Estimates |> List.map _.Target) "gdp" "the other target goes on"

              for fragment in [ "jobs ends in 2015-01"; "no value of late" ] do
                  Expect.exists found.Warnings _.Contains(fragment) fragment
          }

          test "three figures for one quarter give one value on any day" {
              let panel = archiveOf (study "") [ revised 28 gdp; jobs ]

              let known on =
                  snd ((panel.Publication panel.Panel.Targets[0]).On(day on, Int32.MaxValue))
                  |> keeping ((=) (day "2010-01-01"))
                  |> _.Values
                  |> List.ofArray

              let figures =
                  (revised 28 gdp).Releases
                  |> Array.filter (fun release -> release.Day = day "2010-01-01")
                  |> Array.map (fun release -> [ release.Value ])

              Expect.equal
                  (List.map known [ "2010-04-27"; "2010-04-28"; "2010-05-28"; "2019-01-01" ])
                  ([] :: List.ofArray figures)
                  "values"
          }

          test "a backtest agrees with the nowcast of each day, and is scored against the release that is chosen" {
              let series = [ revised 28 gdp; revised 5 jobs ]

              let backtest actual =
                  archiveOf (study $"[backtest]\nwindow = 40\nas_of = [-10]\nactual = {actual}") series

              let track = (tracksOf (backtest "\"first\"")).Head
              let nowcast = (nowcastsOf (Some "2019-12-21") None (backtest "\"first\"")).Estimates[1]
              Expect.equal (Day.iso (Array.last track.Origins)) "2019-12-21" "origin"
              expectClose 1e-10 (Array.last track.Models[1].Forecasts) nowcast.Band.Forecast "forecast"

              let scored =
                  [ for actual in [ "\"first\""; "2"; "\"latest\"" ] ->
                        Array.last (tracksOf (backtest actual)).Head.Actuals ]

              Expect.equal scored [ for release in series.Head.Releases[237..] -> release.Value ] "actuals"
          }

          test "a release that repeats a figure still counts, in a wide table and in a long one" {
              for text in
                  [ "date,G_20200429,G_20200528,G_20200625,G_20200730 / 2019Q4,9,8,7,7 / 2020Q1,1,1,2,3"
                    "date,vintage,G / 2019Q4,2020-04-29,9 / 2019Q4,2020-05-28,8 / 2020Q1,2020-04-29,1 / 2020Q1,2020-05-28,1"
                    + " / 2020Q1,2020-06-25,2 / 2020Q1,2020-07-30,3" ] do
                  let series = (IngestSupport.read text).Series.Head

                  Expect.equal
                      [ for number in 1..5 ->
                            Day.iso
                                (Publication(DayOfWeek.Saturday, series, lazy 0, None)
                                    .ReleaseDay(day "2020-01-01", number))
                                    .Value ]
                      [ "2020-04-29"; "2020-05-28"; "2020-06-25"; "2020-07-30"; "2020-07-30" ]
                      text
          }

          test "a mean of targets waits for a late one, and never holds the value being estimated" {
              let panel (months: int) =
                  [ dated "late" Frequency.Monthly "2000-01-01" (noise 1 months |> Array.map ((+) 100.0))
                    dated "b" Frequency.Monthly "2000-01-01" (noise 2 120)
                    dated "c" Frequency.Monthly "2000-01-01" (noise 3 120) ]
                  |> archiveOf
                      "[target]\nseries = \"*\"\nlags = 1\n[[predictor]]\ntarget_mean = \"all\"\nlags = 2\n[[model]]\nkind = \"ols\""

              let reach (months: int) =
                  [ for nowcast in (nowcastsOf None None (panel months)).Estimates ->
                        nowcast.Target, snd (lastUsed nowcast).Head ]
                  |> List.distinct

              Expect.equal (reach 119) [ for name in [ "late"; "b"; "c" ] -> name, "2009-11-01" ] "one month late"
              Expect.equal (List.take 2 (reach 108)) [ "late", "2008-12-01"; "b", "2009-12-01" ] "a year behind"
              let fits, _ = Fitting.run (panel 119) 1 Threading.CancellationToken.None
              expectClose 1.0 fits[1].Models.Head.Forecast 0.0 "the forecast of b"
          }

          test "a gap in one vintage is refused with the day on which it stood" {
              let whole = revised 28 gdp
              let holed = { whole with Releases = Array.removeAt 122 whole.Releases }

              expectRefusal [ "as of 2012-08-01"; "2010Q1" ] (fun () ->
                  archiveOf (study "") [ holed; jobs ] |> nowcastsOf (Some "2012-08-01") None)
          }

          test "a period that is only partly excluded is left out of the intervals too" {
              let band (first: string) =
                  let panel = archiveOf ($"exclude = [[{first}, 2018-12-31]]\n" + study "") [ gdp; jobs ]
                  (nowcastsOf (Some "2019-12-20") None panel).Estimates.Head.Band

              Expect.equal (band "2018-03-01") (band "2018-01-01") "the band"
          }

          test "a transform works inside one vintage, so rebasing moves nothing" {
              let levels =
                  gdp.Values |> Array.scan (fun level growth -> level * exp (growth / 100.0)) 100.0 |> Array.tail

              let vintage from last factor =
                  Array.map2
                      (fun at level -> { Day = at; From = day from; Until = last; Repeats = 0; Value = factor * level })
                      gdp.Days
                      levels

              let releases =
                  Array.append (vintage "2020-01-30" (day "2020-02-09") 1.0) (vintage "2020-02-10" Int32.MaxValue 3.0)
                  |> Array.sortBy (fun release -> release.Day, release.From)

              let rebased = { gdp with Values = Array.map ((*) 3.0) levels; Releases = releases }
              let panel = archiveOf ((study "").Replace("delay = 28", "transform = \"dlog\"")) [ rebased; jobs ]
              let nowcast = (nowcastsOf (Some "2020-02-20") (Some "2020-02-01") panel).Estimates.Head
              expectClose 1e-12 nowcast.Band.Forecast nowcast.Change.Value.Previous "forecast"
          }

          test "with too few errors there is no interval, and it says so" {
              let found =
                  archiveOf (study "") [ until "2003-01-01" gdp; until "2003-05-01" jobs ] |> nowcastsOf None None

              Expect.isTrue (Double.IsNaN found.Estimates[1].Band.Lower) "no interval"
              Expect.exists found.Warnings _.Contains("too few past errors") "warning"
          }

          law "nothing published after the as-of date, revisions included, changes any output" 12 (fun (seed: int) ->
              let random = Random seed
              let asOf = day "2015-01-01" + random.Next 1500
              let series = [ revised 28 gdp; revised 5 jobs ]

              let rewritten (one: TimeSeries) =
                  let change (release: Release) =
                      if release.From > asOf then
                          { release with Value = 50.0 * random.NextDouble() }
                      else
                          release

                  let releases = Array.map change one.Releases

                  { one with
                      Releases = releases
                      Values =
                          releases |> Array.filter (fun release -> release.Until = Int32.MaxValue) |> Array.map _.Value }

              let outputs (data: TimeSeries list) =
                  let panel =
                      archiveOf (study "[backtest]\nwindow = 30\nas_of = [-40, 15]\n[evaluation]\ninterval = 0.9") data

                  let backtest =
                      [ for track in tracksOf panel do
                            let count = Periods.countThrough track.Origins asOf

                            for model in track.Models ->
                                [ for values in [ model.Forecasts; model.Lower; model.Upper ] ->
                                      Array.map BitConverter.DoubleToInt64Bits values[.. count - 1] ] ]

                  let nowcasts = nowcastsOf (Some(Day.iso asOf)) (Some(Day.iso (asOf - 35))) panel
                  use written = new IO.MemoryStream()
                  NowcastJson.write written panel.Panel nowcasts
                  Text.Encoding.UTF8.GetString(written.ToArray()), nowcasts.Notes @ nowcasts.Warnings, backtest

              Expect.equal (outputs (List.map rewritten series)) (outputs series) "outputs")

          testCase
              "an estimate four interquartile ranges from the median is warned of, and one at three is not"
              (fun () ->
                  let isWarned (last: float) =
                      // The quartiles are -1 and 1.
                      let values = Array.append (Array.init 60 (fun month -> float (month % 3 - 1))) [| last |]

                      [ dated "y" Frequency.Monthly "2000-01-01" values ]
                      |> archiveOf "[target]\nseries = 'y'\nlags = 1\ndelay = 0\n[[model]]\nkind = 'random-walk'"
                      |> nowcastsOf None None
                      |> _.Warnings
                      |> List.exists _.Contains("far outside the usual range")

                  Expect.equal (List.map isWarned [ 8.0; -8.0; 6.0 ]) [ true; true; false ] "warned") ]
