/// Simulated factor models, and the Gaussian conditional worked out with dense matrices.
module StarTime.Tests.FactorsSupport

open System
open System.Threading
open MathNet.Numerics.LinearAlgebra
open StarTime.Core

let triangle = [| 1.0; 2.0; 3.0; 2.0; 1.0 |]

let internal dynamics (coefficients: float[][]) (shocks: float[][]) =
    let matrix (rows: float[][]) =
        FactorAlgebra.Tabulate(rows.Length, rows[0].Length, fun row column -> rows[row][column])

    FactorDynamics.TryCreate(matrix coefficients, matrix shocks)

/// A series' weights, and the number of base periods between its observations.
type Frequency = { Weights: float[]; Every: int }

let monthly = { Weights = [| 1.0 |]; Every = 1 }
let quarterly = { Weights = triangle; Every = 3 }
let monthlyAndTarget count = Array.append (Array.create count monthly) [| quarterly |]
let weightsOf (frequencies: Frequency[]) = frequencies |> Array.map _.Weights

let internal randomModel (random: SeededRandom) factors order (frequencies: Frequency[]) =
    let coefficient row column =
        (if row = column then 0.6 else 0.0) + (random.NextUniform() - 0.5) * 0.7 / float (factors * order)

    let coefficients = Array.init factors (fun row -> Array.init (factors * order) (coefficient row))
    let shocks = Array.init factors (fun row -> Array.init factors (fun column -> if row = column then 1.0 else 0.3))

    let equation frequency =
        let loadings = Array.init factors (fun _ -> random.NextNormal())
        SeriesEquation(3.0 * random.NextNormal(), loadings, 0.3 + random.NextUniform(), frequency.Weights)

    FactorModel(dynamics coefficients shocks, Array.map equation frequencies)

let private dense (matrix: StarTime.Core.Matrix) =
    Matrix<float>.Build.Dense(matrix.Rows, matrix.Columns, fun row column -> matrix[row, column])

let internal simulate (random: SeededRandom) (model: FactorModel) (frequencies: Frequency[]) periods =
    let burnIn = 60
    let coefficients, root = dense model.Dynamics.Coefficients, (dense model.Dynamics.Shocks).Cholesky().Factor
    let factors = Array.init (burnIn + periods) (fun _ -> Vector<float>.Build.Dense model.Factors)

    for period in model.Order .. factors.Length - 1 do
        let lags =
            [| for lag in 1 .. model.Order do
                   yield! factors[period - lag] |]

        let shock = Vector<float>.Build.Dense(model.Factors, fun _ -> random.NextNormal())
        factors[period] <- coefficients * Vector<float>.Build.Dense lags + root * shock

    let series (equation: SeriesEquation) frequency =
        let loadings = Vector<float>.Build.Dense equation.Loadings

        let latent =
            factors |> Array.map (fun f -> f.DotProduct loadings + sqrt equation.Variance * random.NextNormal())

        Array.init periods (fun period ->
            if (period + 1) % frequency.Every = 0 then
                equation.Mean
                + (equation.Weights |> Array.mapi (fun lag w -> w * latent[burnIn + period - lag]) |> Array.sum)
            else
                nan)

    Array.map2 series model.Equations frequencies

let internal withHoles (random: SeededRandom) share (panel: float[][]) =
    panel |> Array.map (Array.map (fun value -> if random.NextUniform() < share then nan else value))

let observedCells (panel: float[][]) =
    [| for series in 0 .. panel.Length - 1 do
           for period in 0 .. panel[series].Length - 1 do
               if Double.IsFinite(panel[series][period]) then
                   series, period |]

let internal fit factors order frequencies panel =
    FactorFit.Estimate(panel, weightsOf frequencies, FactorOptions(factors, order), null, null, CancellationToken.None)

/// The joint normal distribution of a panel's cells, from the factors' moving-average form and with no filter.
type internal DenseGaussian(model: FactorModel, panel: float[][]) =
    let autocovariances =
        let count, terms = model.Factors, 500
        let coefficients, shocks = dense model.Dynamics.Coefficients, dense model.Dynamics.Shocks
        let responses = Array.create terms (Matrix<float>.Build.DenseIdentity count)

        for term in 1 .. terms - 1 do
            responses[term] <-
                [ for lag in 1 .. min term model.Order ->
                      coefficients.SubMatrix(0, count, (lag - 1) * count, count) * responses[term - lag] ]
                |> List.reduce (+)

        Array.init (panel[0].Length + 12) (fun lag ->
            [ for term in 0 .. terms - 1 - lag -> responses[term + lag] * shocks * responses[term].Transpose() ]
            |> List.reduce (+))

    let latentCovariance (i, s) (j, t) =
        let lagged = if s >= t then autocovariances[s - t] else autocovariances[t - s].Transpose()
        let loadings series = Vector<float>.Build.Dense model.Equations[series].Loadings

        (loadings i).DotProduct(lagged * loadings j)
        + (if (i, s) = (j, t) then model.Equations[i].Variance else 0.0)

    let covariance (i, s) (j, t) =
        List.sum
            [ for k, left in Array.indexed model.Equations[i].Weights do
                  for l, right in Array.indexed model.Equations[j].Weights do
                      left * right * latentCovariance (i, s - k) (j, t - l) ]

    let cells = observedCells panel
    let centred = Vector<float>.Build.Dense [| for i, t in cells -> panel[i][t] - model.Equations[i].Mean |]

    let joint =
        Matrix<float>.Build.Dense(cells.Length, cells.Length, fun a b -> covariance cells[a] cells[b]).Cholesky()

    member _.LogLikelihood =
        -(float cells.Length * log Math.Tau + joint.DeterminantLn + centred.DotProduct(joint.Solve centred))
        / 2.0

    /// The mean, the variance, and the weights of the observed cells.
    member _.Conditional(cell: int * int) =
        let shared = Vector<float>.Build.Dense(Array.map (covariance cell) cells)
        let weights = joint.Solve shared

        model.Equations[fst cell].Mean + weights.DotProduct centred,
        covariance cell cell - weights.DotProduct shared,
        weights.ToArray()
