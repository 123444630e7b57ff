using MathNet.Numerics.LinearAlgebra;
using static StarTime.Core.FactorAlgebra;

namespace StarTime.Core;

/// <summary>Earlier parameters to start EM from. For each series of the panel, Indices has its place in them, or −1.</summary>
internal sealed record FactorStart(FactorModel Model, int[] Indices)
{
    // A component with less of the first one's variance than this is rounding error.
    private const double NegligibleComponent = 1e-9;
    // EM leaves a small error variance or a unit root only slowly, so it starts away from both.
    private const double LeastErrorShare = 0.1, MostPersistence = 0.95;

    /// <summary>For a panel with the same series in the same order.</summary>
    public FactorStart(FactorModel model)
        : this(model, [.. Enumerable.Range(0, model.Equations.Length)])
    {
    }

    /// <summary>The deviations of the series in the sample that gave the model, if it was converged on.</summary>
    public double[]? Scales { get; private init; }

    /// <summary>From a fit, whose parameters may then also be held.</summary>
    public static FactorStart After(FactorFit fit, int[] indices) =>
        new(fit.Model, indices) { Scales = fit.Converged ? fit.Scales : null };

    /// <summary>Each principal component as an AR(1), with missing values at their mean.</summary>
    public static FactorModel FromComponents(FactorSample sample, double[][] weights)
    {
        int[] used = [.. Enumerable.Range(0, weights.Length).Where(series => sample.Uses[series] == SeriesUse.Used)];
        int periods = sample.Values[0].Length;
        var filled = new Matrix(used.Length, periods);
        for (int row = 0; row < used.Length; row++)
        {
            // An aggregate stands in for each period that it covers.
            for (int period = periods - 1; period >= 0; period--)
            {
                if (double.IsFinite(sample.Values[used[row]][period]))
                    filled.Row(row)[Math.Max(0, period + 1 - weights[used[row]].Length)..(period + 1)].Fill(sample.Values[used[row]][period]);
            }
        }
        Matrix products = Kernels.RowProducts(filled, used.Length);
        var eigen = Matrix<double>.Build.Dense(used.Length, used.Length, (row, column) => products[row, column] / periods).Evd(Symmetricity.Symmetric);
        double[] variances = [.. eigen.EigenValues.Select(value => value.Real).Reverse()];
        int factors = Math.Min(sample.Factors, variances.Count(variance => variance > NegligibleComponent * variances[0]));
        Matrix directions = Tabulate(factors, used.Length, (factor, row) => eigen.EigenVectors[row, used.Length - 1 - factor]);

        var equations = new SeriesEquation?[weights.Length];
        for (int row = 0; row < used.Length; row++)
        {
            double[] own = weights[used[row]];
            double[] loadings = [.. Enumerable.Range(0, factors).Select(factor => directions[factor, row] * Math.Sqrt(variances[factor]))];
            double share = Math.Max(LeastErrorShare, 1 - Kernels.Dot(loadings, loadings)), total = own.Sum(Math.Abs);
            equations[used[row]] = new(0, Array.ConvertAll(loadings, loading => loading / total), share / Kernels.Dot(own, own), own);
        }
        return new(Autoregressions(Product(directions, filled), sample.Order), equations);
    }

    /// <summary>
    /// The earlier parameters, standardised by the sample's scales or by their own, which a change of units leaves alone.
    /// Null if their shape differs, or too few series carry over.
    /// </summary>
    public FactorModel? Adapt(FactorSample sample, double[][] weights, bool byOwnScales = false)
    {
        if (Model.Factors != sample.Factors || Model.Order != sample.Order)
            return null;
        var equations = new SeriesEquation?[weights.Length];
        int carried = 0, added = 0;
        for (int series = 0; series < weights.Length; series++)
        {
            if (sample.Uses[series] != SeriesUse.Used)
                continue;
            double[] own = weights[series];
            if (Indices[series] >= 0 && Model.Equations[Indices[series]] is { } earlier && earlier.Weights.AsSpan().SequenceEqual(own))
            {
                SeriesEquation scaled = earlier.Rescaled(1 / (byOwnScales ? Scales![Indices[series]] : sample.Scales[series]), 0);
                equations[series] = scaled with { Mean = 0, Variance = Math.Max(scaled.Variance, FactorMaximisation.LeastVariance(own)) };
                carried++;
            }
            else
            {
                // The first step of EM regresses a new series on the factors of the others.
                equations[series] = new(0, new double[Model.Factors], 1 / Kernels.Dot(own, own), own);
                added++;
            }
        }
        return carried >= added ? new(Model.Dynamics, equations) : null;
    }

    private static FactorDynamics Autoregressions(Matrix components, int order)
    {
        Matrix coefficients = new(components.Rows, components.Rows * order), shocks = new(components.Rows, components.Rows);
        for (int factor = 0; factor < components.Rows; factor++)
        {
            ReadOnlySpan<double> path = components.Row(factor);
            double persistence = Math.Clamp(Kernels.Dot(path[1..], path) / Kernels.Dot(path, path), -MostPersistence, MostPersistence);
            (coefficients[factor, factor], shocks[factor, factor]) = (persistence, 1 - (persistence * persistence));
        }
        return FactorDynamics.TryCreate(coefficients, shocks)!;
    }
}
