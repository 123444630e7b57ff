namespace StarTime.Core;

/// <summary>How often a series must be differenced, and the bootstrap p-values of a unit root behind that.</summary>
/// <param name="Order">0, 1 or 2.</param>
/// <param name="Levels">For the series itself.</param>
/// <param name="Changes">For its first differences; NaN when they were not tested.</param>
internal readonly record struct IntegrationOrder(int Order, double Levels, double Changes)
{
    /// <summary>Below this many values the test says nothing.</summary>
    public const int Shortest = 20;

    public const double Size = 0.05;

    // More values than this would only cost time.
    private const int Longest = 10_000;
    private const int Resamples = 199;

    /// <summary>
    /// The levels count as stationary only if a unit root is rejected both with and without a trend, since a model
    /// without a trend needs a trending series differenced either way. They must also pass the quick screen.
    /// </summary>
    public static IntegrationOrder Of(ReadOnlySpan<double> series)
    {
        series = series[Math.Max(0, series.Length - Longest)..];
        double levels = DickeyFuller.BootstrapPValue(series, false, Resamples, 1);
        if (levels <= Size)
            levels = Math.Max(levels, DickeyFuller.BootstrapPValue(series, true, Resamples, 2));
        // A short series seldom rejects anything. Differencing one whose autocorrelation is low would only add noise.
        if ((levels <= Size && !LooksIntegrated(series)) || !(DickeyFuller.Autocorrelation(series) > 0.5))
            return new(0, levels, double.NaN);
        double[] differenced = DickeyFuller.Changes(series);
        double changes = DickeyFuller.BootstrapPValue(differenced, false, Resamples, 3);
        return new(changes > Size && DickeyFuller.Autocorrelation(differenced) > 0.7 ? 2 : 1, levels, changes);
    }

    /// <summary>A quick screen: very persistent, and no rejection at the asymptotic 5% critical values.</summary>
    public static bool LooksIntegrated(ReadOnlySpan<double> series)
    {
        series = series[Math.Max(0, series.Length - Longest)..];
        if (series.Length < Shortest || !(DickeyFuller.Autocorrelation(series) > 0.8))
            return false;
        int lags = DickeyFuller.SelectLags(series, false);
        bool rejected = DickeyFuller.Statistic(series, lags, false) < -2.86
            && DickeyFuller.Statistic(series, lags, true) < -3.41;
        return !rejected;
    }

    /// <summary>
    /// Whether to take logarithms of a positive stationary series: only if it spans a wide range, which a series that
    /// is already in logs does not, and its swings clearly grow with its level.
    /// </summary>
    public static bool SwingsInLogs(double[] series) => series.Max() > 3 * series.Min() && EvidenceForLogs(series) > 5;

    /// <summary>
    /// How much likelier the changes of a positive series are as changes of its logarithm than of its level: the
    /// log-likelihood ratio under Laplace errors, which one crisis does not decide.
    /// </summary>
    private static double EvidenceForLogs(ReadOnlySpan<double> series)
    {
        double absolute = 0, relative = 0, jacobian = 0;
        for (int t = 1; t < series.Length; t++)
        {
            absolute += Math.Abs(series[t] - series[t - 1]);
            relative += Math.Abs(Math.Log(series[t] / series[t - 1]));
            jacobian += Math.Log(series[t]);
        }
        return ((series.Length - 1) * Math.Log(absolute / relative)) - jacobian;
    }

    /// <summary>
    /// Whether to take logarithms of a series that wanders. Growth rates are the custom, but not for a series such as
    /// an interest rate, whose logarithm leaps whenever it nears zero.
    /// </summary>
    public static bool WandersInLogs(ReadOnlySpan<double> series)
    {
        bool leaps = false;
        for (int t = 1; t < series.Length; t++)
            leaps |= Math.Abs(Math.Log(series[t] / series[t - 1])) > 0.4;
        return !leaps || EvidenceForLogs(series) > 0;
    }
}
