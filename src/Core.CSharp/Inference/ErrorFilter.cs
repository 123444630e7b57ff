namespace StarTime.Core;

/// <summary>An autoregression with variance 1, as a filter that turns white noise into errors.</summary>
internal sealed class ErrorFilter
{
    // Keeps the filter stable when the autocorrelations are those of no stationary process.
    private const double LargestPartial = 0.97;

    private readonly double[] coefficients;
    private readonly double innovationVariance = 1;

    /// <summary>By Levinson and Durbin's recursion, from the autocorrelations at lags 1, 2, …</summary>
    public ErrorFilter(ReadOnlySpan<double> autocorrelations)
    {
        coefficients = new double[autocorrelations.Length];
        for (int order = 0; order < coefficients.Length; order++)
        {
            double unexplained = autocorrelations[order];
            for (int lag = 0; lag < order; lag++)
                unexplained -= coefficients[lag] * autocorrelations[order - 1 - lag];
            double partial = Math.Clamp(unexplained / innovationVariance, -LargestPartial, LargestPartial);
            double[] shorter = coefficients[..order];
            for (int lag = 0; lag < order; lag++)
                coefficients[lag] -= partial * shorter[order - 1 - lag];
            coefficients[order] = partial;
            innovationVariance *= 1 - (partial * partial);
        }
    }

    /// <summary>How many errors hold as much information about their mean as one independent error.</summary>
    public double Memory => innovationVariance / Math.Pow(1 - coefficients.Sum(), 2);

    /// <summary>At lags 1 to <paramref name="lags"/>, over all stretches of a series with mean zero.</summary>
    public static double[] Autocorrelations(ReadOnlySpan<double> values, LagSpan[] stretches, int lags)
    {
        double[] sums = new double[lags + 1];
        foreach ((int first, int count) in stretches)
        {
            for (int lag = 0; lag <= Math.Min(lags, count); lag++)
                sums[lag] += Kernels.Dot(values.Slice(first + lag, count - lag), values[first..]);
        }
        return Array.ConvertAll(sums[1..], sum => sums[0] > 0 ? sum / sums[0] : 0);
    }

    /// <summary>As many of the autocorrelations as BIC wants for so many values, and at least <paramref name="least"/>.</summary>
    public static double[] Shortened(double[] autocorrelations, int count, int least)
    {
        double Criterion(int order) =>
            Math.Log(new ErrorFilter(autocorrelations.AsSpan(0, order)).innovationVariance) + (order * Math.Log(count) / count);
        return autocorrelations[..Enumerable.Range(least, autocorrelations.Length - least + 1).MinBy(Criterion)];
    }

    /// <summary>Filters in place, from rest.</summary>
    public void Apply(Span<double> values)
    {
        double scale = Math.Sqrt(innovationVariance);
        for (int t = 0; t < values.Length; t++)
        {
            double value = scale * values[t];
            for (int lag = 0; lag < Math.Min(t, coefficients.Length); lag++)
                value += coefficients[lag] * values[t - 1 - lag];
            values[t] = value;
        }
    }

    /// <summary>Turns weights on the errors into weights on the noise behind them.</summary>
    public void ApplyTransposed(Span<double> weights)
    {
        weights.Reverse();
        Apply(weights);
        weights.Reverse();
    }
}
