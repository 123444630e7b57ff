namespace StarTime.Core;

/// <summary>
/// One series on the data's scale: y(t) = Mean + Σₖ Weights[k] × (Loadings · f(t − k) + e(t − k)), where f are the
/// factors and e is white noise with the given variance.
/// </summary>
internal sealed record SeriesEquation(double Mean, double[] Loadings, double Variance, double[] Weights)
{
    public bool IsAggregated => Weights is not [1];

    /// <summary>The equation of shift + scale × y.</summary>
    public SeriesEquation Rescaled(double scale, double shift) =>
        new(shift + (scale * Mean), Array.ConvertAll(Loadings, loading => scale * loading), scale * scale * Variance, Weights);
}

/// <summary>A release's impact on the target is Weight × (actual − Expected).</summary>
internal readonly record struct ReleaseNews(double Expected, double Weight);

/// <summary>
/// The mixed-frequency dynamic factor model of Banbura and Modugno (2014), with its parameters fixed. A series that
/// was left out has no equation. Panels are by series, with a slot for each base period and NaN where missing.
/// </summary>
internal sealed class FactorModel(FactorDynamics dynamics, SeriesEquation?[] equations)
{
    // As a share of the series' own error. What is left after twice the reach is about the square of this.
    private const double Forgotten = 1e-7;
    private const int ShortestReach = 42;

    public FactorDynamics Dynamics { get; } = dynamics;

    public SeriesEquation?[] Equations { get; } = equations;

    public int Factors => Dynamics.Factors;

    public int Order => Dynamics.Order;

    public SmoothedPanel Smooth(double[][] panel) => new(this, panel);

    /// <summary>
    /// A series' means in some late periods. The filter forgets, so it starts from ever earlier periods until that no
    /// longer moves them by more than rounding does.
    /// </summary>
    public double[] Means(double[][] panel, int series, int[] periods)
    {
        double[]? shorter = null;
        double tolerance = Forgotten * Math.Sqrt(Equations[series]?.Variance ?? 0);
        int first = periods.Min(), lastKnown = Array.FindLastIndex(panel[series], first, double.IsFinite);
        for (int reach = ShortestReach; ; reach *= 2)
        {
            int start = lastKnown > 3 * reach ? lastKnown - reach : 0;
            SmoothedPanel smoothed = Smooth(start == 0 ? panel : Array.ConvertAll(panel, values => values[start..]));
            double[] means = Array.ConvertAll(periods, period => smoothed.Mean(series, period - start));
            if (start == 0 || (shorter is not null && means.Zip(shorter).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance)))
                return means;
            shorter = means;
        }
    }

    /// <summary>What each release was expected to be, and its weight on the target. Their cells must be empty in the old panel.</summary>
    public ReleaseNews[] News(double[][] old, (int Series, int Period)[] releases, int target, int period)
    {
        SmoothedPanel before = Smooth(old);
        double[][] filled = Array.ConvertAll(old, values => (double[])values.Clone());
        foreach ((int series, int at) in releases)
        {
            if (double.IsFinite(filled[series][at]))
                throw new ArgumentException("A release is listed twice, or is in the old panel.", nameof(releases));
            filled[series][at] = 0;
        }
        // A surprise's weight is that of its release in the new estimate, which depends only on which cells are filled.
        double[][] weights = Smooth(filled).Estimate(target, period).Weights;
        return Array.ConvertAll(releases, cell => new ReleaseNews(before.Mean(cell.Series, cell.Period), weights[cell.Series][cell.Period]));
    }
}
