namespace StarTime.Core;

/// <summary>
/// One cell given the whole panel. Its mean is its series' mean plus Σ weight × (observation − that series' mean), with
/// the weights laid out as the panel is, and zero where nothing was observed.
/// </summary>
internal sealed record CellEstimate(double Mean, double Variance, double[][] Weights);

/// <summary>
/// What a factor model makes of a panel. An observed cell is known exactly, and a series that was left out has NaN for
/// its mean and variance. One instance serves one thread.
/// </summary>
internal sealed class SmoothedPanel
{
    private readonly FactorModel model;
    private readonly CentredPanel panel;
    private readonly CollapsedFilter filter;
    private readonly Matrix factors, errors;

    public SmoothedPanel(FactorModel model, double[][] values)
    {
        this.model = model;
        panel = new CentredPanel(values, model.Equations);
        filter = new CollapsedFilter(model, panel);
        LogLikelihood = filter.SmoothPanel();
        factors = filter.Factors.Resized(panel.Periods, model.Factors);
        errors = filter.Errors.Resized(panel.Periods, panel.Aggregated.Length);
    }

    /// <summary>Of the data on their own scale.</summary>
    public double LogLikelihood { get; }

    /// <summary>Takes no further pass over the panel.</summary>
    public double Mean(int series, int period)
    {
        int at = Row(period), aggregate = Array.IndexOf(panel.Aggregated, series);
        if (model.Equations[series] is not { } equation)
            return double.NaN;
        if (panel.Present[at, series] != 0)
            return equation.Mean + panel.Values[at, series];
        double mean = equation.Mean + CommonPart(equation, factors, at);
        for (int lag = 0; aggregate >= 0 && lag < equation.Weights.Length; lag++)
            mean += equation.Weights[lag] * errors[at - lag, aggregate];
        return mean;
    }

    /// <summary>The weights are Var(y)⁻¹ Cov(y, cell), which is one pass of the smoother over those covariances.</summary>
    public CellEstimate Estimate(int series, int period)
    {
        int at = Row(period);
        double[][] weights = Array.ConvertAll(model.Equations, _ => new double[panel.Periods - panel.Lead]);
        if (model.Equations[series] is not { } target)
            return new(double.NaN, double.NaN, weights);
        if (panel.Present[at, series] != 0)
        {
            weights[series][period] = 1;
            return new(Mean(series, period), 0, weights);
        }
        Matrix withFactors = FactorCovariances(target, at), covariances = new(panel.Periods, weights.Length);
        foreach ((int other, int row, SeriesEquation equation) in Observations())
            covariances[row, other] = CommonPart(equation, withFactors, row) + (other == series ? ErrorCovariance(target, row - at) : 0);
        filter.Smooth(covariances);
        double variance = CommonPart(target, withFactors, at) + ErrorCovariance(target, 0);
        foreach ((int other, int row, SeriesEquation equation) in Observations())
        {
            double weight = weights[other][row - panel.Lead] = equation.IsAggregated
                ? filter.AggregateScores[row, Array.IndexOf(panel.Aggregated, other)]
                : (covariances[row, other] - CommonPart(equation, filter.Factors, row)) / equation.Variance;
            variance -= weight * covariances[row, other];
        }
        return new(Mean(series, period), Math.Max(0, variance), weights);
    }

    private static double CommonPart(SeriesEquation equation, Matrix byPeriod, int row)
    {
        double sum = 0;
        for (int lag = 0; lag < equation.Weights.Length; lag++)
            sum += equation.Weights[lag] * Kernels.Dot(equation.Loadings, byPeriod.Row(row - lag));
        return sum;
    }

    private static double ErrorCovariance(SeriesEquation equation, int apart) =>
        Math.Abs(apart) < equation.Weights.Length
            ? equation.Variance * Kernels.Dot(equation.Weights.AsSpan(Math.Abs(apart)), equation.Weights)
            : 0;

    private int Row(int period)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(period);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(period, panel.Periods - panel.Lead);
        return panel.Lead + period;
    }

    private IEnumerable<(int Series, int Row, SeriesEquation Equation)> Observations()
    {
        for (int series = 0; series < model.Equations.Length; series++)
        {
            for (int row = panel.Lead; row < panel.Periods; row++)
            {
                if (panel.Present[row, series] != 0)
                    yield return (series, row, model.Equations[series]!);
            }
        }
    }

    /// <summary>The covariance of every period's factors with the target's cell, before any data.</summary>
    private Matrix FactorCovariances(SeriesEquation target, int at)
    {
        int count = model.Factors;
        Matrix autocovariances = model.Dynamics.Autocovariances(panel.Periods), covariances = new(panel.Periods, count);
        for (int row = 0; row < panel.Periods; row++)
        {
            for (int lag = 0; lag < target.Weights.Length; lag++)
            {
                int later = row - (at - lag);
                for (int factor = 0; factor < count; factor++)
                {
                    ReadOnlySpan<double> entries = autocovariances.Row((Math.Abs(later) * count) + factor);
                    if (later >= 0)
                        covariances[row, factor] += target.Weights[lag] * Kernels.Dot(entries, target.Loadings);
                    else
                        Kernels.AddScaled(covariances.Row(row), target.Weights[lag] * target.Loadings[factor], entries);
                }
            }
        }
        return covariances;
    }
}
