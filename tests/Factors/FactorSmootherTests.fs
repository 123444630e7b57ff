module StarTime.Tests.FactorSmootherTests

open System
open System.IO
open System.Text.Json
open Expecto
open StarTime.Core
open StarTime.Tests.FactorsSupport

let private mixed =
    [| monthly
       quarterly
       monthly
       { Weights = [| 1.0; 1.0; 1.0 |]; Every = 3 }
       monthly
       { Weights = [| 1.0; 2.0; 3.0; 4.0; 3.0; 2.0; 1.0 |]; Every = 4 }
       { Weights = [| 0.0; 2.0; -0.5 |]; Every = 1 }
       { Weights = [| 2.0 |]; Every = 2 } |]

let private periods = 18

/// Few series for the factors, so that many periods have fewer measurements than factors, and an empty end.
let private ragged (seed: uint16) =
    let random = SeededRandom(int64 seed)
    let pick most = 1 + int (random.NextUniform() * float most)
    let frequencies = mixed[.. pick mixed.Length - 1]
    let model = randomModel random (pick 3) (pick 6) frequencies
    let panel = simulate random model frequencies (periods - 3) |> withHoles random 0.3
    model, panel |> Array.map (fun values -> Array.append values [| nan; nan; nan |])

let private againstDense =
    [ law "the likelihood, means, variances and weights are those of the joint normal" 25 (fun seed ->
          let model, panel = ragged seed
          let smoothed, dense = model.Smooth panel, DenseGaussian(model, panel)
          expectClose 1e-8 smoothed.LogLikelihood dense.LogLikelihood "log-likelihood"

          for series in 0 .. panel.Length - 1 do
              for period in [ 0; 7; 11; periods - 1 ] do
                  let estimate = smoothed.Estimate(series, period)
                  let mean, variance, weights = dense.Conditional(series, period)
                  expectClose 1e-8 estimate.Mean mean "mean"
                  expectClose 1e-8 estimate.Variance variance "variance"
                  expectAllClose 1e-8 [ for i, t in observedCells panel -> estimate.Weights[i][t] ] weights "weights")

      law "weight times surprise adds up to the change in the conditional mean" 15 (fun seed ->
          let model, panel = ragged seed
          let releases = observedCells panel |> Array.filter (fun (series, period) -> period > 10 + series % 3)

          let old =
              panel
              |> Array.mapi (fun i -> Array.mapi (fun t x -> if Array.contains (i, t) releases then nan else x))

          let target = min 1 (panel.Length - 1), periods - 1
          let news = model.News(old, [| for i, t in releases -> struct (i, t) |], fst target, snd target)

          let impacts =
              Array.map2 (fun (i, t) (item: ReleaseNews) -> item.Weight * (panel[i][t] - item.Expected)) releases news

          let before, _, _ = DenseGaussian(model, old).Conditional target
          let after, _, _ = DenseGaussian(model, panel).Conditional target
          expectClose 1e-8 (Array.sum impacts) (after - before) "change") ]

let private againstStatsmodels =
    testCase "the likelihood, nowcast and news are statsmodels'" (fun () ->
        use document = JsonDocument.Parse(File.ReadAllText(inRepository "tests/Factors/statsmodels.json"))

        let numbers (list: JsonElement) =
            [| for item in list.EnumerateArray() ->
                   if item.ValueKind = JsonValueKind.Null then nan else item.GetDouble() |]

        let vector (name: string) = numbers (document.RootElement.GetProperty name)

        let rows (name: string) =
            [| for row in document.RootElement.GetProperty(name).EnumerateArray() -> numbers row |]

        let equation loadings variance weights = SeriesEquation(0.0, loadings, variance, weights)
        let equations = Array.map3 equation (rows "loadings") (vector "variances") (rows "weights")
        let model = FactorModel(dynamics (rows "coefficients") (rows "shocks"), equations)
        let releases = [| for cell in rows "releases" -> struct (int cell[0], int cell[1]) |]
        let cell, old = Array.map int (vector "cell"), rows "panel"

        for struct (series, period) in releases do
            old[series][period] <- nan

        let smoothed = [ model.Smooth old; model.Smooth(rows "panel") ]
        let news = model.News(old, releases, cell[0], cell[1])
        expectAllClose 1e-9 [ for panel in smoothed -> panel.LogLikelihood ] (vector "likelihoods") "likelihoods"
        expectAllClose 1e-10 [ for panel in smoothed -> panel.Mean(cell[0], cell[1]) ] (vector "nowcasts") "nowcasts"
        expectAllClose 1e-10 [ smoothed[1].Estimate(cell[0], cell[1]).Variance ] (vector "nowcast_variance") "variance"
        expectAllClose 1e-10 [ for item in news -> item.Expected ] (vector "expected") "expected"
        expectAllClose 1e-10 [ for item in news -> item.Weight ] (vector "news_weights") "weights")

let private refusals =
    testCase "a release that is already known, or a period outside the panel, is refused" (fun () ->
        let model, panel = ragged 1us
        let series, period = (observedCells panel)[0]

        Expect.throwsT<ArgumentException>
            (fun () -> model.News(panel, [| struct (series, period) |], 0, 0) |> ignore)
            "known"

        Expect.throwsT<ArgumentOutOfRangeException>
            (fun () -> model.Smooth(panel).Mean(0, periods) |> ignore)
            "outside")

[<Tests>]
let tests = testList "factors.smoother" (againstDense @ [ againstStatsmodels; refusals ])
