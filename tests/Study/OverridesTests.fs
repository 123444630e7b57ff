module StarTime.Tests.OverridesTests

open Expecto
open StarTime

let private sameAsEditing =
    [ "horizon=5", "horizon = [1, 4]", "horizon = 5"
      "backtest.window=[50,60]", "[66, 105]", "[50, 60]"
      "backtest.window=50,60", "[66, 105]", "[50, 60]"
      "backtest.to=2010-01-01", "2019-12-31", "2010-01-01"
      "backtest.to=", "to = 2019-12-31", ""
      "target.series=AAPL", "[\"y\", \"z\"]", "\"AAPL\""
      "target.series=[A,B]", "[\"y\", \"z\"]", "[\"A\", \"B\"]"
      "target.series=\"A,B\"", "[\"y\", \"z\"]", "\"A,B\""
      "model.post.cap=0.5", "cap = 0.3", "cap = 0.5"
      "model.1.cap=auto", "cap = 0.3", ""
      "model.order=4", "order = 2", "order = 4"
      "model.lasso.lambda2=2", "lambda = 0.1", "lambda = 2"
      "source.1.delimiter=;", "\"\\t\"", "\";\""
      "source.GDPC1.all_vintages=false", "all_vintages = true", ""
      "predictor.2.series=q", "columns = \"x_lag*\"", "series = \"q\""
      "evaluation.mcs.resamples=10", "resamples = 99", "resamples = 10"
      "evaluation.periods.great recession=2007-01-01,2009-06-30", "2008-01-01", "2007-01-01" ]

let private solvers (study: Study) =
    [ for model in study.Models do
          if model.Kind = "startime" then
              Model.get Penalised.solver model ]

[<Tests>]
let tests =
    testList
        "--set"
        [ testList
              "does what editing the file does"
              [ for setting, before, after in sameAsEditing ->
                    test (setting.Replace('.', ' ')) {
                        let expected = content (readStudy (fullStudy.Replace(before, after)))
                        Expect.notEqual (content (readStudy fullStudy)) expected "the edit changes the study"
                        Expect.equal (content (readStudyWith [ setting ] fullStudy)) expected "on a file"

                        Expect.equal
                            (content (StudyFile.apply [ setting ] (readStudy fullStudy)))
                            expected
                            "on a record"
                    } ]

          test "a model key reaches every model that takes it, the default ones too" {
              let study = readStudyWith [ "model.solver=admm" ] smallStudy
              Expect.equal (solvers study) [ Solver.Admm; Solver.Admm ] "both StarTime models"
              Expect.equal study.Models[2] (Benchmark.ar 1) "the autoregression"
          }

          test "a setting for one series leaves its neighbours and the order alone" {
              let predictors = (readStudyWith [ "predictor.v.lags=6" ] fullStudy).Predictors |> List.take 3
              let expected = [ for name, lags in [ "u", 12; "v", 6; "w", 12 ] -> Selection.Series [ name ], Some lags ]
              Expect.equal [ for variable in predictors -> variable.Selection, variable.Lags ] expected "the predictors"
          }

          test "horizons and as-of dates replace each other" {
              let dated = readStudyWith [ "backtest.window=9"; "backtest.as_of=-30,0" ] ("horizon = 2\n" + smallStudy)
              Expect.equal (dated.Horizons, dated.Backtest.Value.AsOf) ([ 0 ], [ -30; 0 ]) "with as-of dates"
              let ahead = StudyFile.apply [ "horizon=3" ] dated
              Expect.equal (ahead.Horizons, ahead.Backtest.Value.AsOf) ([ 3 ], []) "with a horizon"
          }

          test "a wrong setting is refused by name" {
              for setting, fragment in
                  [ "horizon", "key=value"
                    "horizn=1", "\"horizon\""
                    "horizon=soon", "whole number"
                    "horizon=-1", "at least 0"
                    "horizon.x=1", "no table horizon"
                    "window=9", "under [backtest]"
                    "backtest.windw=9", "\"window\""
                    "model.solvr=exact", "\"solver\""
                    "model.mix=0.5", "no model"
                    "model.psot.cap=1", "post, simple, ar1"
                    "model.ar1.cap=1", "not of ar"
                    "target.tree=[[1,2", "TOML" ] do
                  expectRefusal [ "--set"; fragment ] (fun () -> readStudyWith [ setting ] smallStudy)
          } ]
