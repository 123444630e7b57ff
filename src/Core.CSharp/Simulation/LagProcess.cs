namespace StarTime.Core;

/// <summary>
/// A target that depends on its own lags and on those of independent AR(1) covariates, which may be observed more
/// often. Coefficients come most recent lag first; a covariate's first lag belongs to the target's own period.
/// </summary>
internal sealed record LagProcess(double[] Own, double[][] Covariates)
{
    private const double CovariatePersistence = 0.2;

    /// <summary>New observations of each covariate in a period of the target.</summary>
    public int FreshObservations { get; init; } = 1;

    /// <summary>Whether the target's errors are <see cref="Innovations.HeavyTailed"/> instead of normal.</summary>
    public bool HeavyTailed { get; init; }

    /// <summary>The first periods of a sample, whose lags would reach back before it.</summary>
    public int RowsLost => Covariates.Select(lags => (lags.Length - 1) / FreshObservations).Append(Own.Length).Max();

    /// <summary>The true coefficients, in the order of the columns: each covariate's lags and then the target's own.</summary>
    public double[] Coefficients() => [.. Covariates.SelectMany(lags => lags), .. Own];

    /// <summary>Whether the target grows exponentially. A unit root does not count.</summary>
    public bool IsExplosive()
    {
        // Pulled in slightly, the roots are inside the unit circle exactly when every partial autocorrelation is below 1.
        double[] coefficients = [.. Own.Select((value, lag) => value * Math.Pow(1 - 1e-4, lag + 1))];
        for (int order = coefficients.Length; order > 0; order--)
        {
            double partial = coefficients[order - 1];
            if (!(Math.Abs(partial) < 1))
                return true;
            if (partial == 0)
                continue;
            double[] longer = coefficients[..order];
            for (int lag = 0; lag < order - 1; lag++)
                coefficients[lag] = (longer[lag] + (partial * longer[order - 2 - lag])) / (1 - (partial * partial));
        }
        return false;
    }

    /// <summary>The same process with at least so many lags of each variable, the new ones at zero.</summary>
    public LagProcess WithLags(int least)
    {
        double[] Padded(double[] lags) => lags.Length == 0 ? lags : [.. lags, .. new double[Math.Max(0, least - lags.Length)]];
        return this with { Own = Padded(Own), Covariates = Array.ConvertAll(Covariates, Padded) };
    }

    /// <summary>Runs from zero through the burn-in and then so many periods, of which <see cref="RowsLost"/> give no row.</summary>
    public LagDesign Draw(SeededRandom random, int periods, int burnIn)
    {
        int total = checked(burnIn + periods);
        double[] target = HeavyTailed ? Innovations.HeavyTailed(random, total) : Innovations.Normal(random, total);
        double[][] covariates = Array.ConvertAll(Covariates, _ => DrawCovariate(random, checked(total * FreshObservations)));
        int Latest(int period) => ((period + 1) * FreshObservations) - 1;
        for (int period = 0; period < total; period++)
        {
            for (int k = 0; k < covariates.Length; k++)
                target[period] += Effect(Covariates[k], covariates[k], Latest(period));
            target[period] += Effect(Own, target, period - 1);
        }

        int[] rows = [.. Enumerable.Range(burnIn + RowsLost, periods - RowsLost)], anchors = Array.ConvertAll(rows, Latest);
        List<LagSeries> blocks = [.. covariates.Select((values, k) => new LagSeries(values, anchors, Covariates[k].Length))];
        if (Own.Length > 0)
            blocks.Add(new LagSeries(target, Array.ConvertAll(rows, row => row - 1), Own.Length));
        return new LagDesign([.. blocks], new LagSeries(target, rows, 1), rows);
    }

    private static double[] DrawCovariate(SeededRandom random, int count)
    {
        double[] values = Innovations.Normal(random, count);
        for (int i = 1; i < count; i++)
            values[i] += CovariatePersistence * values[i - 1];
        return values;
    }

    // A plain sum, so that a sample does not depend on the width of the processor's registers.
    private static double Effect(double[] coefficients, double[] series, int latest)
    {
        double sum = 0;
        for (int lag = 0; lag < coefficients.Length && lag <= latest; lag++)
            sum += coefficients[lag] * series[latest - lag];
        return sum;
    }
}
