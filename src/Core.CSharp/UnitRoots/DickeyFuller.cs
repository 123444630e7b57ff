namespace StarTime.Core;

/// <summary>
/// The augmented Dickey-Fuller regression of a series' change on a constant, perhaps a trend, its earlier changes and
/// its last level.
/// </summary>
internal static class DickeyFuller
{
    /// <summary>The t-ratio of the last level. NaN if the regression fits exactly or has too few rows.</summary>
    public static double Statistic(ReadOnlySpan<double> series, int lags, bool trend)
    {
        int rows = series.Length - 1 - lags, terms = lags + (trend ? 2 : 1);
        if (rows <= terms + 1)
            return double.NaN;
        (double[] effects, double total) = Effects(series, lags, trend, levelLast: true);
        double residual = total - Kernels.Dot(effects, effects);
        return residual > 1e-12 * total ? effects[^1] / Math.Sqrt(residual / (rows - terms - 1)) : double.NaN;
    }

    /// <summary>The number of earlier changes that BIC prefers, with every candidate fitted to the same rows.</summary>
    public static int SelectLags(ReadOnlySpan<double> series, bool trend)
    {
        // Schwert's rule, cut so that short series keep most of their rows.
        int most = Math.Min((int)(12 * Math.Pow(series.Length / 100.0, 0.25)), series.Length / 6);
        int rows = series.Length - 1 - most, first = trend ? 2 : 1, best = 0;
        (double[] effects, double residual) = Effects(series, most, trend, levelLast: false);
        residual -= Kernels.Dot(effects.AsSpan(0, first), effects.AsSpan(0, first));
        double lowest = rows * Math.Log(residual);
        for (int lags = 1; lags <= most; lags++)
        {
            residual -= effects[first + lags - 1] * effects[first + lags - 1];
            double criterion = (rows * Math.Log(residual)) + (lags * Math.Log(rows));
            if (criterion < lowest)
                (lowest, best) = (criterion, lags);
        }
        return best;
    }

    /// <summary>
    /// The p-value of a unit root by the sieve wild bootstrap: an autoregression of the changes is driven by its own
    /// residuals with random signs, which keeps their outliers and their changing variance.
    /// </summary>
    public static double BootstrapPValue(ReadOnlySpan<double> series, bool trend, int resamples, long seed)
    {
        int lags = SelectLags(series, trend);
        double observed = Statistic(series, lags, trend);
        if (double.IsNaN(observed))
            return double.NaN;
        double[] changes = Changes(series);
        Centre(changes);
        double[] sieve = YuleWalker(changes, lags), residuals = new double[changes.Length];
        for (int t = 0; t < changes.Length; t++)
            residuals[t] = changes[t] - Predicted(sieve, changes, t);

        var random = new SeededRandom(seed);
        double[] walk = new double[series.Length];
        int asLow = 0;
        for (int resample = 0; resample < resamples; resample++)
        {
            for (int t = 0; t < changes.Length; t++)
            {
                changes[t] = Predicted(sieve, changes, t) + (random.NextUniform() < 0.5 ? residuals[t] : -residuals[t]);
                walk[t + 1] = walk[t] + changes[t];
            }
            if (Statistic(walk, lags, trend) <= observed)
                asLow++;
        }
        return (asLow + 1.0) / (resamples + 1.0);
    }

    public static double[] Changes(ReadOnlySpan<double> series)
    {
        double[] changes = new double[Math.Max(series.Length - 1, 0)];
        for (int t = 0; t < changes.Length; t++)
            changes[t] = series[t + 1] - series[t];
        return changes;
    }

    /// <summary>The first autocorrelation; NaN for a constant series.</summary>
    public static double Autocorrelation(ReadOnlySpan<double> series)
    {
        double[] centred = series.ToArray();
        Centre(centred);
        return Covariance(centred, 1) / Covariance(centred, 0);
    }

    // The changes' projections on the regressors, made orthonormal in order, and their sum of squares.
    // Centring every column stands in for the constant.
    private static (double[] Effects, double Total) Effects(
        ReadOnlySpan<double> series, int lags, bool trend, bool levelLast)
    {
        double[] changes = Changes(series);
        int rows = changes.Length - lags, first = trend ? 1 : 0, terms = first + lags + 1;
        var regressors = new Matrix(terms, rows);
        for (int t = 0; trend && t < rows; t++)
            regressors[0, t] = t;
        series.Slice(lags, rows).CopyTo(regressors.Row(levelLast ? terms - 1 : first));
        for (int lag = 1; lag <= lags; lag++)
            changes.AsSpan(lags - lag, rows).CopyTo(regressors.Row(first + lag - (levelLast ? 1 : 0)));

        Span<double> response = changes.AsSpan(lags);
        Centre(response);
        double[] effects = new double[terms];
        for (int term = 0; term < terms; term++)
        {
            Centre(regressors.Row(term));
            effects[term] = Kernels.Dot(regressors.Row(term), response);
        }
        new Cholesky(Kernels.RowProducts(regressors, terms)).SolveLower(effects);
        return (effects, Kernels.Dot(response, response));
    }

    // Unlike least squares, these estimates always give a stable autoregression.
    private static double[] YuleWalker(double[] centred, int order)
    {
        double[] covariances = [.. Enumerable.Range(0, order + 1).Select(lag => Covariance(centred, lag))];
        double[] coefficients = covariances[1..];
        var toeplitz = new Matrix(order, order);
        for (int i = 0; i < order; i++)
        {
            for (int j = 0; j < order; j++)
                toeplitz[i, j] = covariances[Math.Abs(i - j)];
        }
        new Cholesky(toeplitz).Solve(coefficients);
        return coefficients;
    }

    private static double Predicted(double[] sieve, double[] changes, int t)
    {
        double sum = 0;
        for (int lag = 1; lag <= Math.Min(sieve.Length, t); lag++)
            sum += sieve[lag - 1] * changes[t - lag];
        return sum;
    }

    private static double Covariance(double[] centred, int lag) =>
        Kernels.Dot(centred.AsSpan(lag), centred.AsSpan(0, centred.Length - lag));

    private static void Centre(Span<double> values)
    {
        // Measured from the first value, a constant comes out as exact zeros.
        double first = values.IsEmpty ? 0 : values[0], sum = 0;
        foreach (double value in values)
            sum += value - first;
        double mean = first + (sum / values.Length);
        foreach (ref double value in values)
            value -= mean;
    }
}
