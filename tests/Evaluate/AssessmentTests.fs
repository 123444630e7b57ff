module StarTime.Tests.Evaluate.AssessmentTests

open System
open Expecto
open StarTime
open StarTime.Core
open StarTime.Tests

let private zeros (forecasts: (string * float list) list) =
    let models = [ for name, values in forecasts -> Tracks.model name (List.toArray values) ]
    Tracks.track "y" (Array.zeroCreate models.Head.Forecasts.Length) models

let private assess evaluation (track: Track) =
    Assessment.ofTrack (Tracks.study (track.Models |> List.map _.Model) evaluation) track

[<Tests>]
let tests =
    testList
        "assessment"
        [ testCase "models are scored on the dates that all of them forecast" (fun () ->
              let assessed = zeros [ "a", [ 9.0; 1.0; 3.0 ]; "b", [ nan; 2.0; 2.0 ] ] |> assess id
              Expect.equal (assessed.Scores.Head.Count, assessed.Scores.Head.Means) (2, [| 5.0; 4.0 |]) "scores"

              Expect.exists
                  assessed.Warnings
                  (fun (text, times) -> text.Contains "left out of all scores" && times = 1)
                  "a warning")

          testCase "a model with no forecast at all leaves the others their sample" (fun () ->
              let assessed = zeros [ "ols", [ nan; nan ]; "b", [ 1.0; 3.0 ] ] |> assess id
              Expect.equal (assessed.Scores.Head.Count, assessed.Scores.Head.Means[1]) (2, 5.0) "scores"
              Expect.exists assessed.Warnings (fst >> _.StartsWith("ols is not scored")) "a warning")

          testCase "every loss is given for all dates, each period and its complement" (fun () ->
              let own = Loss.Own { Label = "signed"; Apply = fun actual forecast -> actual - forecast }
              let year = { First = DateOnly(2000, 4, 1); Last = DateOnly(2000, 7, 1) }

              let scores =
                  (zeros [ "a", [ 1.0; -2.0; -2.0; 1.0 ] ]
                   |> assess (fun plain ->
                       { plain with
                           Losses = [ Loss.Absolute; Loss.Qlike; own ]
                           Periods = [ "mid", year ] }))
                      .Scores

              Expect.equal (scores |> List.map _.Period |> List.distinct) [ "all"; "mid"; "not-mid" ] "periods"

              expectAllClose
                  1e-14
                  (scores[3..] |> List.map _.Means[0])
                  [ 2.0; exp 2.0 - 3.0; 2.0; 1.0; exp -1.0; -1.0 ]
                  "means")

          testCase "an interval is scored by its width and by how far it misses" (fun () ->
              let model =
                  { Tracks.model "a" [| 0.0; 0.0; 0.0 |] with
                      Lower = [| nan; -1.0; -1.0 |]
                      Upper = [| nan; 1.0; 1.0 |] }

              let scored =
                  Scoring.intervals
                      0.9
                      (Tracks.track "y" [| 0.0; 0.5; -2.0 |] [ model ])
                      [| true |]
                      ("all", [| 0; 1; 2 |])
                  |> List.exactlyOne

              expectAllClose
                  1e-12
                  [ float scored.Count; scored.Coverage; scored.Score ]
                  [ 2.0; 0.5; 12.0 ]
                  "count, coverage and score")

          testCase "lag groups are summed up by span, lag and variable" (fun () ->
              let labels = [| 0; 1; 2; 2; 0; 1; 1; 2; 2; 0; 0; 0; 0; 0; 0; 1; 1; 0; 1; 1 |]

              let blocks: StarTime.LagBlock list =
                  [ { Variable = "x"; Lags = 1; IsTarget = false }; { Variable = "y"; Lags = 4; IsTarget = true } ]

              let groups = { Blocks = blocks; Dates = 4; Labels = labels }
              let model = { Tracks.model "a" [| 0.0; 0.0; nan; 0.0 |] with Groups = Some groups }
              let track = Tracks.track "y" (Array.zeroCreate 4) [ model ]

              match (assess (fun plain -> { plain with Grouping = [ 1; 3 ] }) track).Structures with
              | [ single; own ] ->
                  let spans = [ for span in own.Spans -> span.First, span.Last, LagStructure.describe span.Labels ]
                  Expect.equal spans [ 0, 1, "[1] [2-3]"; 3, 3, "[1 3-4]" ] "spans"
                  expectAllClose 1e-15 own.Retention [ 1.0; 2.0 / 3.0; 1.0; 1.0 / 3.0 ] "retention"

                  expectAllClose
                      1e-15
                      [ own.Aggregation; single.Aggregation; single.Selection ]
                      [ 1.0 / 3.0; 0.0; 2.0 / 3.0 ]
                      "rates"

                  Expect.equal own.Agreement[..1] [| 1.0; 1.0 |] "the reference grouping"
                  Expect.isLessThan own.Agreement[3] 0.0 "another grouping"
              | other -> failtestf "%A" other)

          testCase "percentiles across targets use whichever targets have the date" (fun () ->
              let section =
                  CrossSection.Of([| [| 1; 2 |]; [| 2; 3 |]; [| 2 |] |], [| [| 5f; 0f |]; [| 10f; 7f |]; [| 20f |] |])

              expectAllClose 1e-12 section.Median [ 5.0; 10.0; 7.0 ] "medians"
              expectAllClose 1e-12 [ section.Low[1]; section.High[1] ] [ 2.0; 18.0 ] "band"
              expectAllClose 1e-12 (section.Smoothed 1).Median [ 7.5; 22.0 / 3.0; 8.5 ] "smoothed")

          testCase "a history keeps a bounded sample however many targets there are" (fun () ->
              let study = Tracks.study [ "a" ] id
              let histories = LossHistories study
              let assessed = Assessment.ofTrack study (Tracks.noisy 1 "y" 5 [ "a", 1.0 ])

              for ordinal in 0..999 do
                  histories.Add(ordinal, assessed)

              Expect.equal histories.All.Head.Targets 63 "every sixteenth target") ]
