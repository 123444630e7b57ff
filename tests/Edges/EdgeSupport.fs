module StarTime.Tests.EdgeSupport

open System
open MathNet.Numerics.Distributions
open MathNet.Numerics.LinearAlgebra

let draw (random: Random) = Normal.Sample(random, 0.0, 1.0)

let noise (random: Random) (count: int) = Array.init count (fun _ -> draw random)

/// An AR(1) with shocks of variance 1.
let autoregressive (random: Random) (slope: float) (count: int) =
    noise random count |> Array.scan (fun last shock -> slope * last + shock) 0.0 |> Array.tail

/// Least squares by MathNet's QR.
let leastSquares (columns: float[] list) (response: float[]) =
    Matrix<float>.Build.DenseOfColumnArrays(columns).QR().Solve(Vector<float>.Build.Dense response).ToArray()
