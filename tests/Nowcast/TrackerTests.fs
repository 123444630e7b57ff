module StarTime.Tests.TrackerTests

open System
open System.IO
open Expecto
open StarTime
open StarTime.Tests.Studies

let private months = dated "x" Frequency.Monthly "1900-01-01" (noise 5 1440)

let private sums =
    dated "y" Frequency.Quarterly "1900-01-01" (months.Values |> Array.chunkBySize 3 |> Array.map Array.sum)

let private csv (series: TimeSeries) =
    $"date,{series.Name}\n"
    + String.Concat(
        Array.map2 (fun at (value: float) -> $"{Day.iso at},{Risks.number value}\n") series.Days series.Values
    )

/// The target is the sum of three months that nothing predicts.
let private prepared () =
    let scratch = new Scratch()
    scratch.Write("x.csv", csv months) |> ignore
    scratch.Write("y.csv", csv sums) |> ignore

    scratch.Write(
        "study.toml",
        "[[source]]\npath = \"x.csv\"\n[[source]]\npath = \"y.csv\"\n[target]\nseries = \"y\"\nlags = 0\ndelay = 28\n"
        + "[[predictor]]\nseries = \"x\"\nlags = 3\ndelay = 5\ncategory = \"Hard data\"\n"
        + "[[model]]\nkind = \"ols\"\nintercept = true\nedge = \"complete\"\n[[model]]\nkind = \"bridge\"\n"
        + "[[model]]\nname = \"both\"\nkind = \"combination\"\nmembers = [\"ols\", \"bridge\"]\n"
    )
    |> ignore

    scratch

let private track (scratch: Scratch) (words: string) =
    startime scratch.Root ([ "track"; "study.toml" ] @ List.ofArray (words.Split ' '))

let private table (scratch: Scratch) (name: string) = readCsv (scratch.Path name) |> Seq.toList

[<Tests>]
let tests =
    testList
        "tracker"
        [ testCase "a script's stage gives the days, estimates and news of the command" (fun () ->
              use scratch = prepared ()
              track scratch "--out out --from 2019-04-10 --to 2019-08-01" |> succeeded |> ignore

              let aligned = Study.read (scratch.Path "study.toml") |> Stage.ingest |> Stage.transform |> Stage.align
              let tracked = Stage.track "2019-04-10" "2019-08-01" aligned

              for name, column in [ "track", "forecast"; "track", "upper"; "news", "impact" ] do
                  Expect.sequenceEqual
                      (tracked.Table(name).GetColumn<float>(column).Values)
                      [ for row in table scratch $"out/{name}.csv" do
                            if row[column] <> "" then
                                float row[column] ]
                      column

              Expect.throwsT<InputException>
                  (fun () -> Stage.track "2019-08-01" "2019-04-10" aligned |> ignore)
                  "days in the wrong order")

          testCase
              "a month of a sum has weight 1 and expectation 0, and a day's impacts add up to its change"
              (fun () ->
                  use scratch = prepared ()
                  track scratch "--out out --from 2019-04-10 --to 2019-08-01" |> succeeded |> ignore

                  let ofQuarter (name: string) (model: string) =
                      table scratch name |> List.filter (fun row -> row["date"] = "2019-04-01" && row["model"] = model)

                  Expect.equal
                      [ for row in ofQuarter "out/track.csv" "ols" -> row["as_of"] ]
                      [ "2019-04-10"; "2019-04-28"; "2019-05-05"; "2019-06-05"; "2019-07-05" ]
                      "the days"

                  let releases = ofQuarter "out/news.csv" "ols" |> List.filter (fun row -> row["part"] = "release")

                  Expect.equal
                      [ for row in releases -> row["observation"], row["category"] ]
                      [ for month in 4..6 -> $"2019-0{month}-01", "Hard data" ]
                      "the releases"

                  for row in releases do
                      expectClose 0.1 (number row["weight"]) 1.0 "the weight"
                      expectClose 0.15 (number row["expected"]) 0.0 "the expectation"

                      expectClose
                          1e-12
                          (number row["actual"])
                          months.Values[Array.IndexOf(months.Days, day row["observation"])]
                          "the value"

                  for model in [ "ols"; "bridge"; "both" ] do
                      for before, after in List.pairwise (ofQuarter "out/track.csv" model) do
                          let news =
                              ofQuarter "out/news.csv" model |> List.filter (fun row -> row["as_of"] = after["as_of"])

                          expectClose
                              1e-9
                              (news |> List.sumBy (fun row -> number row["impact"]))
                              (number after["forecast"] - number before["forecast"])
                              model

                          for row in news |> List.filter (fun row -> row["part"] = "release") do
                              expectClose
                                  1e-9
                                  (number row["impact"])
                                  (number row["weight"] * (number row["actual"] - number row["expected"]))
                                  "an impact")

          testCase
              "a second call adds days, keeps what was published, and books a changed past as a revision"
              (fun () ->
                  use scratch = prepared ()
                  track scratch "--out whole --from 2019-04-10 --to 2019-06-30" |> succeeded |> ignore

                  for folder in [ "parts"; "changed" ] do
                      track scratch $"--out {folder} --from 2019-04-10 --to 2019-05-20" |> succeeded |> ignore

                  let published = File.ReadAllText(scratch.Path "changed/track.csv")
                  track scratch "--out parts --to 2019-06-30" |> succeeded |> ignore

                  for name in [ "track.csv"; "news.csv" ] do
                      Expect.equal
                          (File.ReadAllText(scratch.Path $"parts/{name}"))
                          (File.ReadAllText(scratch.Path $"whole/{name}"))
                          name

                  scratch.Write(
                      "x.csv",
                      csv
                          { months with
                              Values =
                                  Array.map2
                                      (fun at value -> if at = day "2019-04-01" then value + 2.0 else value)
                                      months.Days
                                      months.Values }
                  )
                  |> ignore

                  track scratch "--out changed --to 2019-06-30" |> succeeded |> ignore
                  Expect.stringStarts (File.ReadAllText(scratch.Path "changed/track.csv")) published "the earlier days"

                  let revision =
                      table scratch "changed/news.csv"
                      |> List.find (fun row -> row["part"] = "revision" && row["model"] = "ols")

                  expectClose 0.2 (number revision["impact"]) 2.0 "the restated month"

                  let refused = track scratch "--out changed --set target.lags=2"
                  Expect.equal refused.Status 2 "another study"
                  Expect.stringContains refused.Errors "tracks a different study" "the reason")

          testCase "auto and its rivals give a month of a sum weight 1" (fun () ->
              use scratch = prepared ()
              let study = File.ReadAllText(scratch.Path "study.toml")

              scratch.Write("study.toml", study + "[[model]]\nkind = \"auto\"\n[[model]]\nkind = \"dfm\"\n")
              |> ignore

              track scratch "--out out --from 2019-04-30 --to 2019-07-10" |> succeeded |> ignore

              for model in [ "auto"; "bridge"; "dfm" ] do
                  expectAllClose
                      0.1
                      [ for row in table scratch "out/news.csv" do
                            if row["model"] = model && row["date"] = "2019-04-01" && row["part"] = "release" then
                                number row["weight"] ]
                      [ 1.0; 1.0; 1.0 ]
                      model)

          testCase "a value is released once, although other files suggest other delays, or are older" (fun () ->
              use scratch = prepared ()
              let other = { months with Name = "z"; Values = noise 6 1440 }

              let releasesAfter (lastOfX: string) (lastOfZ: string) =
                  let cell (series: TimeSeries) (last: string) (index: int) =
                      if series.Days[index] <= day last then Risks.number series.Values[index] else ""

                  let rows =
                      months.Days
                      |> Array.mapi (fun index at ->
                          $"{Day.iso at},{cell months lastOfX index},{cell other lastOfZ index}\n")

                  scratch.Write("x.csv", "date,x,z\n" + String.Concat rows) |> ignore
                  scratch.Write("y.csv", csv (keeping ((>) (day "2019-04-01")) sums)) |> ignore
                  track scratch "--out out --set predictor.delay= --set predictor.series=x,z" |> succeeded |> ignore

                  [ for row in table scratch "out/news.csv" do
                        if
                            row["model"] = "ols"
                            && row["date"] = "2019-04-01"
                            && row["series"] <> ""
                            && row["as_of"] > "2019-04-29"
                        then
                            row["part"], row["series"], row["observation"] ]
                  |> List.sort

              releasesAfter "2019-04-01" "2019-04-01" |> ignore
              releasesAfter "2019-04-01" "2019-05-01" |> ignore
              releasesAfter "2019-03-01" "2019-03-01" |> ignore

              Expect.equal
                  (releasesAfter "2019-06-01" "2019-06-01")
                  [ for series in [ "x"; "z" ] do
                        for month in 4..6 -> "release", series, $"2019-0{month}-01" ]
                  "each once, and no revision")

          testCase "a corrected value with no new release is said to outdate the estimate" (fun () ->
              use scratch = prepared ()

              let warned () =
                  (track scratch "--out out --from 2019-04-10 --to 2019-05-20").Errors.Contains
                      "earlier data have changed"

              Expect.equal (warned (), warned ()) (false, false) "with the same files"
              let corrected = Array.updateAt (Array.IndexOf(months.Days, day "2019-04-01")) 9.0 months.Values
              scratch.Write("x.csv", csv { months with Values = corrected }) |> ignore
              Expect.isTrue (warned ()) "after the correction")

          testCase "a new week and a new outside forecast are releases, with a weight and a surprise" (fun () ->
              use scratch = prepared ()

              scratch.Write("w.csv", csv (dated "w" Frequency.Weekly "1940-01-06" (autoregression 8 0.8 4170)))
              |> ignore

              scratch.Write("s.csv", csv { sums with Name = "survey" }) |> ignore

              File.ReadAllText(scratch.Path "study.toml").Replace("\"bridge\"]", "\"dfm\", \"outside\"]")
              + "[[source]]\npath = \"w.csv\"\n[[source]]\npath = \"s.csv\"\n[[predictor]]\nseries = \"w\"\ndelay = 4\n"
              + "[[model]]\nkind = \"dfm\"\n[[model]]\nkind = \"outside\"\nseries = \"survey\"\ndelay = -45\n"
              |> fun study -> scratch.Write("study.toml", study) |> ignore

              track scratch "--out out --from 2019-05-01 --to 2019-05-31" |> succeeded |> ignore
              let news = table scratch "out/news.csv" |> List.filter (fun row -> row["date"] = "2019-04-01")
              let ofPart (part: string) = news |> List.filter (fun row -> row["part"] = part)
              Expect.isEmpty (ofPart "revision") "nothing was revised"

              let released (model: string) (series: string) =
                  ofPart "release" |> List.filter (fun row -> row["model"] = model && row["series"] = series)

              Expect.hasLength (released "dfm" "w") 4 "the weeks"
              let survey = List.exactlyOne (released "both" "survey")
              Expect.equal survey["as_of"] "2019-05-16" "the survey's day"
              expectClose 1e-12 (number survey["weight"]) (1.0 / 3.0) "its weight"

              for row in ofPart "refit" |> List.filter (fun row -> row["as_of"] = "2019-05-16") do
                  expectClose 1e-9 (number row["impact"]) 0.0 "nothing else happened that day"

              for row in ofPart "release" do
                  expectClose
                      1e-9
                      (number row["impact"])
                      (number row["weight"] * (number row["actual"] - number row["expected"]))
                      "an impact")

          testCase "a scenario's period may not hold several of its series' values" (fun () ->
              use scratch = prepared ()

              let refused =
                  startime scratch.Root [ "nowcast"; "study.toml"; "--as-of"; "2019-04-10"; "--assume"; "x:2019Q2=1" ]

              Expect.equal refused.Status 2 "the status"
              Expect.stringContains refused.Errors "as in x:2019-04" "the way forward")

          testCase "a tracker of format 1 goes on from where it stopped" (fun () ->
              use scratch = copyOf (inRepository "tests/Fixtures/tracker-1")
              let before = File.ReadAllText(scratch.Path "out/track.csv")
              track scratch "--out out" |> succeeded |> ignore
              let after = File.ReadAllText(scratch.Path "out/track.csv")
              Expect.stringStarts after before "what it had published"
              Expect.isGreaterThan after.Length before.Length "later days")

          testCase "Chromium shows the page at a phone's width, with no request" (fun () ->
              use scratch = prepared ()
              let said = track scratch "--out out --from 2019-04-10 --to 2019-06-10" |> succeeded
              Expect.stringStarts said "As of 5 June 2019, y in 2019Q2 is estimated at" "the sentence"
              let figures = Directory.GetFiles(scratch.Path "out/figures").Length

              Expect.stringContains
                  (Rendering.atWidth 360 scratch "out/nowcast.html")
                  $"drawn={figures};overflow=false;requests=0;answer={(said.Split '\n').[0]}"
                  "what Chromium saw")

          testCase "an estimate far outside the past is said to have too narrow an interval" (fun () ->
              use scratch = prepared ()

              let warned (value: int) =
                  (startime
                      scratch.Root
                      [ "nowcast"; "study.toml"; "--as-of"; "2019-05-10"; "--assume"; $"x:2019-05={value}" ])
                      .Errors.Contains
                      "much too narrow"

              Expect.equal (warned 2, warned 40) (false, true) "the warning")

          testCase "a scenario moves the estimate by the weight that is due times the surprise" (fun () ->
              use scratch = prepared ()

              let nowcast (more: string list) =
                  json (
                      succeeded (
                          startime scratch.Root ([ "nowcast"; "study.toml"; "--as-of"; "2019-05-10"; "--json" ] @ more)
                      )
                  )

              let first (all: Text.Json.JsonElement) = (items (field "nowcasts" all)).[0]
              let value (name: string) element = (field name element).GetDouble()
              let plain, scenario = first (nowcast []), nowcast [ "--assume"; "x:2019-05=3" ]
              let due = (items (field "due" plain)).[0]
              Expect.equal ((field "due" due).GetString()) "2019-06-05" "the day"
              Expect.hasLength (items (field "scenario" scenario)) 1 "the label"

              expectClose
                  0.03
                  (value "forecast" (first scenario) - value "forecast" plain)
                  (value "weight" due * (3.0 - value "expected" due))
                  "the move") ]
