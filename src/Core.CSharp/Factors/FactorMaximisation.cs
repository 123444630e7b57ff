using static StarTime.Core.FactorAlgebra;

namespace StarTime.Core;

/// <summary>The M step of EM, on a standardised panel.</summary>
internal sealed class FactorMaximisation(CentredPanel panel)
{
    // The least share of a series' variance that is its own. Without it, two copies of a series have no finite maximum.
    private const double LeastErrorShare = 1e-3;
    private const int MostHalvings = 8;

    private readonly Matrix bySeries = panel.Values.Transposed();

    // For each series, the first that covers the same periods, and so has the same normal equations.
    private readonly int[] firstAlike = [.. Enumerable.Range(0, panel.Covered.Rows).Select(
        series => Enumerable.Range(0, series + 1).First(other => panel.Covered.Row(other).SequenceEqual(panel.Covered.Row(series))))];

    public static double LeastVariance(double[] weights) => LeastErrorShare / Kernels.Dot(weights, weights);

    /// <summary>Parameters at least as likely as those with which the filter has just smoothed the panel.</summary>
    public FactorModel Improve(CollapsedFilter filter)
    {
        FactorMoments moments = filter.Moments();
        var equations = new SeriesEquation?[filter.Model.Equations.Length];
        var products = new Cholesky?[equations.Length];
        for (int series = 0; series < equations.Length; series++)
        {
            if (filter.Model.Equations[series] is not { } equation)
                continue;
            Cholesky shared = products[firstAlike[series]] ??= FactorProducts(series, filter.Model.Factors, moments);
            equations[series] = Regress(series, equation, shared, filter.Factors, moments);
        }
        return new(ImproveDynamics(filter.Model.Dynamics, moments.Factors), equations);
    }

    /// <summary>Σ E[f f′] over the periods that a series covers.</summary>
    private Cholesky FactorProducts(int series, int factors, FactorMoments moments)
    {
        double[] sums = new double[moments.Current.Stride];
        Kernels.CombineRows(moments.Current, panel.Covered.Row(series), sums);
        return new Cholesky(Tabulate(factors, factors, (row, column) => sums[(row * factors) + column]));
    }

    // An aggregate is exact given the state, so regressing it on the state would return its old loadings for ever. What
    // is regressed instead is its unobserved series of the base frequency, λ·f + e.
    private SeriesEquation Regress(int series, SeriesEquation old, Cholesky products, Matrix factorMeans, FactorMoments moments)
    {
        int factors = old.Loadings.Length;
        ReadOnlySpan<double> covered = panel.Covered.Row(series);
        double[] cross = new double[factorMeans.Stride];
        double squares = panel.Squares[series];
        if (old.IsAggregated)
        {
            ReadOnlySpan<double> errors = moments.Errors.Row(Array.IndexOf(panel.Aggregated, series));
            errors[..factors].CopyTo(cross);
            squares = errors[factors];
        }
        else
        {
            Kernels.CombineRows(factorMeans, bySeries.Row(series), cross);
        }
        double[] loadings = cross[..factors];
        products.Solve(loadings);
        double variance = (squares - Kernels.Dot(loadings, cross)) / Kernels.Dot(covered, covered);
        if (old.IsAggregated)
            Kernels.AddScaled(loadings, 1, old.Loadings);
        return old with { Loadings = loadings, Variance = Math.Max(variance, LeastVariance(old.Weights)) };
    }

    // Least squares ignores that the first periods are drawn from the stationary distribution, and may be explosive. So
    // the step towards it is halved until the whole expected log-density rises.
    private FactorDynamics ImproveDynamics(FactorDynamics old, Matrix moments)
    {
        int factors = old.Factors, order = old.Order, size = factors * order, transitions = panel.Periods - order;
        Matrix products = StackedProducts(moments, old, order + 1, order, transitions), initial = StackedProducts(moments, old, order, order - 1, 1);
        Matrix Residuals(Matrix coefficients) => Sandwich(
            Tabulate(factors, factors + size, (row, column) => column >= factors ? -coefficients[row, column - factors] : row == column ? 1 : 0),
            products);
        double Density(FactorDynamics dynamics) =>
            ExpectedLogDensity(dynamics.Shocks, Residuals(dynamics.Coefficients), transitions) + ExpectedLogDensity(dynamics.Stationary, initial, 1);

        var regressors = new Cholesky(Tabulate(size, size, (row, column) => products[factors + row, factors + column]));
        Matrix best = Tabulate(factors, size, (row, column) => products[row, factors + column]);
        for (int factor = 0; factor < factors; factor++)
            regressors.Solve(best.Row(factor));
        Matrix residuals = Residuals(best);
        double before = Density(old), step = 1;
        for (int halving = 0; halving <= MostHalvings; halving++, step /= 2)
        {
            var candidate = FactorDynamics.TryCreate(
                Tabulate(factors, size, (row, column) => double.Lerp(old.Coefficients[row, column], best[row, column], step)),
                Tabulate(factors, factors, (row, column) => double.Lerp(old.Shocks[row, column], residuals[row, column] / transitions, step)));
            if (candidate is not null && Density(candidate) >= before)
                return candidate;
        }
        return old;
    }

    /// <summary>Σ E[s s′] over a run of periods, where s stacks the factors of a period and those before it.</summary>
    private static Matrix StackedProducts(Matrix moments, FactorDynamics shape, int lags, int from, int periods)
    {
        int factors = shape.Factors, width = factors * (shape.Order + 1);
        var products = new Matrix(lags * factors, lags * factors);
        double[] sums = new double[moments.Stride], included = new double[from + periods];
        for (int lag = 0; lag < lags; lag++)
        {
            Array.Clear(included);
            included.AsSpan(from - lag, periods).Fill(1);
            Kernels.CombineRows(moments, included, sums);
            for (int factor = 0, first = lag * factors; factor < factors; factor++)
            {
                for (int column = first + factor; column < products.Columns; column++)
                    products[first + factor, column] = products[column, first + factor] = sums[(factor * width) + column - first];
            }
        }
        return products;
    }
}
