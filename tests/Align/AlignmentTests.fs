module StarTime.Tests.AlignmentTests

open System
open Expecto
open StarTime
open StarTime.Tests.Studies

let private gdp = dated "gdp" Frequency.Quarterly "2015-01-01" (noise 1 16)
let private jobs = dated "jobs" Frequency.Monthly "2014-01-01" (noise 2 60)
let private claims = dated "claims" Frequency.Weekly "2014-01-03" (noise 3 262)
let private stocks = dated "stocks" Frequency.Weekdays "2014-01-01" (noise 4 1304)

let private using (top: string) (target: string) (own: int) (predictor: string) (lags: int) =
    $"{top}\n[target]\nseries = \"{target}\"\nlags = {own}\n[[predictor]]\nseries = \"{predictor}\"\nlags = {lags}\n"

let private periods (design: Design) =
    [ for row in design.Complete -> Day.iso design.Target.Days[design.Slots[row]] ]

[<Tests>]
let tests =
    testList
        "alignment"
        [ test "a nowcast uses the period's own months, and a forecast ends h periods before" {
              let at horizon =
                  lagDates (designOf (using $"horizon = {horizon}" "gdp" 1 "jobs" 2) [ gdp; jobs ]) "2017-04-01"

              Expect.equal (at 0) [ "2017-06-01"; "2017-05-01"; "2017-01-01" ] "h = 0"
              Expect.equal (at 2) [ "2016-12-01"; "2016-11-01"; "2016-10-01" ] "h = 2"
          }

          test "a slower variable contributes only periods that are over" {
              let design = designOf (using "horizon = 0" "jobs" 0 "gdp" 1) [ gdp; jobs ]

              Expect.equal
                  (List.collect (lagDates design) [ "2017-03-01"; "2017-04-01" ])
                  [ "2016-10-01"; "2017-01-01" ]
                  "quarters"
          }

          test "a week belongs to the period that holds its Saturday, or the weekday that is set" {
              let last top =
                  lagDates (designOf (using $"horizon = 0\n{top}" "gdp" 0 "claims" 1) [ gdp; claims ])

              Expect.equal (last "" "2017-01-01") [ "2017-03-24" ] "Friday 31 March ends in April"
              Expect.equal (last "" "2017-07-01") [ "2017-09-29" ] "the quarter ends on a Saturday"
              Expect.equal (last "week_ends = \"friday\"" "2017-01-01") [ "2017-03-31" ] "weeks that end on Friday"
          }

          law "every week falls in exactly one quarter, of 12 to 14 weeks" 50 (fun (offset: uint16) (ends: byte) ->
              let first, weekday = date("1950-01-01").AddDays(int offset), enum<DayOfWeek>(int ends % 7)
              let weeks = dated "weeks" Frequency.Weekly (first.ToString "O") (Array.init 700 float)
              let quarters = dated "gdp" Frequency.Quarterly $"{first.Year + 2}-01-01" (noise 1 40)

              let design =
                  designOf (using $"horizon = 0\nweek_ends = \"{weekday}\"" "gdp" 0 "weeks" 1) [ quarters; weeks ]

              let lasts = design.Complete |> Array.map (fun row -> int (design.Rows.Row(row)[0]))
              Expect.equal lasts.Length 40 "no row is lost"

              for quarter in 1..39 do
                  Expect.isTrue (abs (lasts[quarter] - lasts[quarter - 1] - 13) <= 1) "weeks in a quarter"

                  for week in lasts[quarter - 1] + 1 .. lasts[quarter] do
                      let closing =
                          Seq.init 7 (Day.toDate(weeks.Days[week]).AddDays)
                          |> Seq.find (fun next -> next.DayOfWeek = weekday)

                      let start = Day.toDate quarters.Days[quarter]

                      Expect.isTrue
                          (closing >= start && closing < start.AddMonths 3)
                          "its closing day is in the quarter")

          test "trading days are the days with a value: a holiday is never a zero, and no month drifts" {
              let traded = stocks |> keeping (fun at -> at <> day "2016-05-30" && at <> day "2016-12-26")
              let design = designOf (using "horizon = 0" "jobs" 0 "stocks" 3) [ jobs; traded ]
              Expect.equal (lagDates design "2016-05-01") [ "2016-05-31"; "2016-05-27"; "2016-05-26" ] "May"
              Expect.equal (lagDates design "2016-07-01") [ "2016-07-29"; "2016-07-28"; "2016-07-27" ] "July"
              Expect.equal design.Complete.Length 60 "rows"
          }

          test "a series that stops before a period is over gives no row for it" {
              let last (series: TimeSeries) until =
                  designOf (using "horizon = 0" "gdp" 0 series.Name 2) [ gdp; keeping ((>=) (day until)) series ]
                  |> periods
                  |> List.last

              Expect.equal (last jobs "2018-08-01") "2018-04-01" "two months of three"
              Expect.equal (last stocks "2018-09-27") "2018-04-01" "a Thursday"
              Expect.equal (last stocks "2018-09-28") "2018-07-01" "the last Friday"
          }

          test "a gap is refused by name and month, filled from the past or dropped, and never shifts a lag" {
              let holed = [ gdp; jobs |> keeping ((<>) (day "2016-05-01")) ]

              let design gaps =
                  designOf (using $"horizon = 0\n{gaps}" "gdp" 0 "jobs" 3) holed

              expectRefusal [ "jobs.csv"; "jobs"; "2016-05"; "gaps = \"fill\""; "gaps = \"drop\"" ] (fun () ->
                  design "")

              let filled, dropped = design "gaps = \"fill\"", design "gaps = \"drop\""

              Expect.equal
                  (filled.Rows.Row 5)
                  [| jobs.Values[29]; jobs.Values[27]; jobs.Values[27] |]
                  "April stands in for May"

              Expect.equal (List.except (periods dropped) (periods filled)) [ "2016-04-01" ] "one row is dropped"
              Expect.all (filled.Notes @ dropped.Notes) _.Contains("1 missing month") "it says what it did"
              Expect.equal (filled.Notes.Length, dropped.Notes.Length) (1, 1) "once"
          }

          test "more than ten days without a value is a gap" {
              let without last =
                  [ jobs; stocks |> keeping (fun at -> at < day "2016-03-07" || at > day last) ]

              let design last =
                  designOf (using "horizon = 0" "jobs" 0 "stocks" 20) (without last)

              Expect.equal (design "2016-03-14").Complete.Length 60 "ten days"
              expectRefusal [ "stocks"; "2016-03-07" ] (fun () -> design "2016-03-15")
          }

          test "each transform has its formula, and scale multiplies it" {
              let levels = dated "x" Frequency.Annual "2000-01-01" [| 1.0; 2.0; 4.0; 12.0 |]

              for name, expected in
                  [ "none", 12.0
                    "diff", 8.0
                    "diff2", 6.0
                    "log", log 12.0
                    "dlog", log 3.0
                    "dlog2", log 1.5
                    "dgrowth", 1.0 ] do
                  let design =
                      designOf $"[target]\nseries = \"x\"\nlags = 1\ntransform = \"{name}\"\nscale = 10" [ levels ]

                  expectClose 1e-12 (Array.last design.Target.Values) (10.0 * expected) name
          }

          test "a zero under a logarithm is refused by series and date" {
              let levels = dated "x" Frequency.Monthly "2000-01-01" [| 1.0; 2.0; 0.0; 12.0 |]

              expectRefusal [ "x is 0"; "2000-03" ] (fun () ->
                  designOf "[target]\nseries = \"x\"\ntransform = \"dlog\"" [ levels ])
          }

          test "the mean of the next h periods is forecast from the lags before them" {
              let ramp = dated "x" Frequency.Monthly "2000-01-01" (Array.init 12 float)
              let design = designOf "horizon = 3\n[target]\nseries = \"x\"\nlags = 1\nmean_over_horizon = true" [ ramp ]
              Expect.equal (design.Rows.Row 0, design.Rows.Outcome 0) ([| 0.0 |], 2.0) "the first row"
          }

          test "the mean across targets takes those that have a value" {
              let one, other =
                  dated "a" Frequency.Monthly "2000-01-01" [| 1.0; 2.0; 3.0 |],
                  dated "b" Frequency.Monthly "2000-02-01" [| 6.0; 9.0 |]

              let design =
                  designOf
                      "[target]\nseries = \"*\"\nlags = 0\n[[predictor]]\ntarget_mean = \"all\"\nlags = 1"
                      [ one; other ]

              Expect.equal (Array.map design.Rows.Row design.Complete) [| [| 1.0 |]; [| 4.0 |] |] "means"
          }

          test "an excluded period is not trained on, and no lag moves" {
              let design = designOf (using "exclude = [[2016-01-01, 2016-06-30]]" "gdp" 1 "jobs" 1) [ gdp; jobs ]
              Expect.equal design.Training.Rows (design.Complete.Length - 2) "rows"
              Expect.equal (lagDates design "2016-07-01") [ "2016-06-01"; "2016-04-01" ] "lags"
          }

          test "lags are right at both ends of the calendar" {
              for first, period, before in
                  [ "0001-01-01", "0001-02-01", "0001-01-01"; "9999-01-01", "9999-12-01", "9999-11-01" ] do
                  let design =
                      designOf "[target]\nseries = \"x\"\nlags = 1" [ dated "x" Frequency.Monthly first (noise 1 12) ]

                  Expect.equal (design.Complete.Length, lagDates design period) (11, [ before ]) first
          }

          test "a name that no source has is refused with the nearest" {
              expectRefusal [ "study.toml, line 6"; "jbos"; "\"jobs\"" ] (fun () ->
                  designOf (using "" "gdp" 1 "jbos" 1) [ gdp; jobs ])
          } ]
