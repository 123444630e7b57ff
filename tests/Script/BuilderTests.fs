module StarTime.Tests.BuilderTests

open System
open System.IO
open Expecto
open StarTime

let private expectSameAs (text: string) (built: Study) =
    use scratch = new Scratch()
    let read = StudyFile.read [] (scratch.Write(built.Name + ".toml", text))
    Expect.equal { built with WrittenAt = read.WrittenAt } read "the study"

[<Tests>]
let tests =
    testList
        "the study builder"
        [ test "a short script is the same study as a short file" {
              study "gdp" {
                  source "data/monthly.csv"
                  source "data/quarterly.csv"
                  target (series "GDP" |> dlog |> lags 1)
                  predictor (series "PAYEMS" |> dlog |> lags 12 |> tree [ 3; 4 ])
                  models [ StarTime.post; Benchmark.ar 1 ]
                  backtest (rolling 66)
              }
              |> expectSameAs
                  """
                source = [{ path = "data/monthly.csv" }, { path = "data/quarterly.csv" }]
                target = { series = "GDP", transform = "dlog", lags = 1 }
                predictor = { series = "PAYEMS", transform = "dlog", lags = 12, tree = [3, 4] }
                model = [{ name = "post", kind = "startime" }, { name = "ar1", kind = "ar" }]
                backtest.window = 66
                """
          }

          test "every key of a backtest has a word" {
              study "all" {
                  source (file "a.csv" |> vintage "2016-06-29" |> renamed "a" |> sheet "s" |> dateColumn "d")
                  source (file "b.csv" |> dateFormat "dmy" |> decimalMark ',' |> delimiter ';' |> encoding "utf-8")
                  source (file "c.csv" |> yearEnds 3 |> cellRange "A5:D" |> headerRows "5" |> keepFirst)
                  source (file "d.rds" |> missingAs [ "-999" ] |> zeroAs [ "-" ] |> keepLast |> timeZone "UTC")
                  source (fred "GDPC1" |> allVintages |> frequency Frequency.Quarterly)

                  target (
                      series "*" |> logged |> scale 4.0 |> delay 3 |> explicitTree [ [ 1; 4 ] ] |> withGaps Gaps.Drop
                  )

                  predictors
                      [ eachOf [ "u"; "v" ] |> weight 0.0; columns [ "x*" ] |> levelWeights [ 2.0 ]; targetMean "m" ]

                  horizons [ 1; 2 ]
                  meanOverHorizon
                  reportAs ReportAs.Level
                  standardize Standardize.None
                  weekEnds DayOfWeek.Friday
                  gaps Gaps.Fill
                  exclude "2020-01-01" "2020-12-31"
                  model (StarTime.simple |> solver Solver.Admm |> admmEstimate AdmmEstimate.Sparse |> cap 0.3 |> refine)
                  model (StarTime.post |> average |> noSkip |> lambda1 [ 1.0 ] |> pooled |> withPredictors [ "m" ])
                  model (Benchmark.ridge |> criterion Criterion.Cv |> folds 3 |> oneStandardError |> gridSize 7)
                  model (Benchmark.sgLasso |> mix 0.1 |> degree 2 |> lambda2 [ 0.5 ] |> intercept |> named "ml")
                  model (Benchmark.midas MidasWeights.Beta |> startAt [ 1.0; 2.0; 3.0 ])

                  models
                      [ Benchmark.lasso
                        Benchmark.postLasso
                        Benchmark.ols
                        Benchmark.randomWalk
                        Benchmark.har [ 1; 5 ] ]

                  model (Benchmark.combination Combining.PastErrors [ "ols"; "har" ])
                  backtest (expanding 50 |> from "2001-01-01" |> until "2002-01-01" |> actual (Actual.Release 2))
                  losses [ Loss.Qlike ]
                  reference "har"
                  dmVariance DmVariance.Bartlett
                  mcs (rangeStatistic |> resamples 99 |> level 0.1 |> blockLength 2)
                  period "covid" "2020-01-01" "2021-12-31"
                  interval 0.8
                  grouping [ 1; 5 ]
                  seed 9
              }
              |> expectSameAs
                  """
                source = [
                  { path = "a.csv", vintage = 2016-06-29, name = "a", sheet = "s", date_column = "d" },
                  { path = "b.csv", date_format = "dmy", decimal = ",", delimiter = ";", encoding = "utf-8" },
                  { path = "c.csv", year_ends = "march", range = "A5:D", header_rows = 5, duplicates = "first" },
                  { path = "d.rds", missing = [-999], zero = "-", duplicates = "last", time_zone = "UTC" },
                  { fred = "GDPC1", all_vintages = true, frequency = "quarterly" }]
                predictor = [
                  { series = ["u", "v"], weight = 0 }, { columns = "x*", level_weights = [2] }, { target_mean = "m" }]
                horizon = [1, 2]
                standardize = "none"
                week_ends = "friday"
                gaps = "fill"
                exclude = [2020-01-01, 2020-12-31]
                seed = 9
                backtest = { window = 50, expanding = true, from = 2001-01-01, to = 2002-01-01, actual = 2 }
                model = [
                  { name = "simple", kind = "startime", post = false, solver = "admm",
                    admm_estimate = "sparse", cap = 0.3, refine = true },
                  { name = "post", kind = "startime", average = true, skip = false, lambda1 = 1,
                    pooled = true, predictors = "m" },
                  { kind = "ridge", criterion = "cv", folds = 3, one_standard_error = true, grid_size = 7 },
                  { name = "ml", kind = "sg-lasso", mix = 0.1, degree = 2, lambda = 0.5, intercept = true },
                  { kind = "midas", weights = "beta", start = [1, 2, 3] },
                  { kind = "lasso" }, { name = "post-lasso", kind = "lasso", post = true },
                  { kind = "ols" }, { kind = "random-walk" }, { kind = "har", periods = [1, 5] },
                  { kind = "combination", weights = "past-errors", members = ["ols", "har"] }]
                [target]
                series = "*"
                transform = "log"
                scale = 4
                delay = 3
                tree = [[1, 4]]
                gaps = "drop"
                mean_over_horizon = true
                report_as = "level"
                [evaluation]
                losses = "qlike"
                reference = "har"
                dm_variance = "bartlett"
                mcs = { statistic = "range", resamples = 99, level = 0.1, block_length = 2 }
                periods.covid = [2020-01-01, 2021-12-31]
                interval = 0.8
                grouping = [1, 5]
                """
          }

          test "every key of a simulation has a word" {
              let mine =
                  ownDesign "mine" [ 0.5; 0.1 ] [ 2 ] |> covariates [ [ 1.0; 0.0 ] ] [ 2 ] |> withNoise Noise.Normal

              let sampled = designs [ Dgp.Paper "ar-1"; mine ] |> sampleSizes [ 50 ] |> replications 9

              study "draws" {
                  seed 4
                  simulation (sampled |> burnIn 8 |> freshObservations 3 |> noise Noise.HeavyTailed |> lagGrowth 0.5)
              }
              |> expectSameAs
                  """
                seed = 4
                [simulation]
                design = ["ar-1", { name = "mine", coefficients = [0.5, 0.1], tree = [2],
                  covariates = [[1, 0]], covariate_tree = [2], noise = "normal" }]
                n = 50
                replications = 9
                burn_in = 8
                lag_growth = 0.5
                fresh_observations = 3
                noise = "heavy-tailed"
                """
          }

          test "a fault names the line of its keyword, and paths start from the script" {
              let line = int __LINE__ + 6

              let faulty =
                  study "faulty" {
                      source "a.csv"
                      target (series "y")
                      predictor (series "x" |> lags 0)
                      backtest (rolling 9)
                  }

              Expect.equal faulty.WrittenAt.Folder (Path.GetFullPath __SOURCE_DIRECTORY__) "the folder"
              expectRefusal [ $"BuilderTests.fs, line {line}:"; "lags" ] (fun () -> StudyFile.check faulty)
          }

          test "transforms in a row add up, or form a chain" {
              let plain = series "y"
              Expect.equal (plain |> logged |> diff) (dlog plain) "a difference of logarithms"
              Expect.equal (plain |> logged |> diff |> diff) (dlog2 plain) "two of them"
              Expect.equal (plain |> diff |> diff) (diff2 plain) "two differences"
              Expect.equal (plain |> dlog |> untransformed) (untransformed plain) "starting again"

              Expect.equal
                  (plain |> dlog |> transform Transform.Abs).Transform
                  (Some(Transform.Chain [ Transform.DLog; Transform.Abs ]))
                  "a chain"
          }

          test "the manual has every keyword and word" {
              let manual = File.ReadAllText(inRepository "docs/scripts.md")

              let own =
                  Reflection.BindingFlags.Public
                  ||| Reflection.BindingFlags.Static
                  ||| Reflection.BindingFlags.DeclaredOnly

              let names =
                  [ for keyword in typeof<StudyBuilder>.GetMethods() do
                        for mark in keyword.GetCustomAttributes(typeof<CustomOperationAttribute>, false) do
                            (mark :?> CustomOperationAttribute).Name
                    for words in typeof<StudyBuilder>.Assembly.GetExportedTypes() do
                        if words.Name.EndsWith "Words" || words.Name = "Benchmark" then
                            for word in words.GetMethods own do
                                word.Name.Replace("get_", "") ]

              let isShown (name: string) = manual.Contains $"`{name}`" || manual.Contains $"{name} \""
              Expect.containsAll names [ "horizon"; "dlog"; "har" ] "the names found"
              Expect.isEmpty (List.filter (isShown >> not) names) "the undocumented names"
          } ]
