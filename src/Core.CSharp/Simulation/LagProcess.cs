namespace StarTime.Core;

/// <summary>Simulated rows, oldest first. Columns are each covariate's lags and then the target's own.</summary>
internal sealed record SimulatedSample(double[][] X, double[] Y);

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

    /// <summary>The true coefficients, in the order of the columns.</summary>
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
    public SimulatedSample Draw(SeededRandom random, int periods, int burnIn)
    {
        int total = checked(burnIn + periods), firstRow = burnIn + RowsLost;
        double[] target = HeavyTailed ? Innovations.HeavyTailed(random, total) : Innovations.Normal(random, total);
        double[][] covariates = Array.ConvertAll(Covariates, _ => DrawCovariate(random, checked(total * FreshObservations)));

        double[] truth = Coefficients(), row = new double[truth.Length];
        double[][] rows = new double[total - firstRow][];
        for (int period = 0; period < total; period++)
        {
            int column = 0;
            for (int k = 0; k < covariates.Length; column += Covariates[k++].Length)
                CopyLags(covariates[k], (period + 1) * FreshObservations, row.AsSpan(column, Covariates[k].Length));
            CopyLags(target, period, row.AsSpan(column));
            // A plain sum, so that a sample does not depend on the width of the processor's registers.
            for (int j = 0; j < row.Length; j++)
                target[period] += truth[j] * row[j];
            if (period >= firstRow)
                rows[period - firstRow] = [.. row];
        }
        return new SimulatedSample(rows, target[firstRow..]);
    }

    private static double[] DrawCovariate(SeededRandom random, int count)
    {
        double[] values = Innovations.Normal(random, count);
        for (int i = 1; i < count; i++)
            values[i] += CovariatePersistence * values[i - 1];
        return values;
    }

    private static void CopyLags(double[] series, int known, Span<double> lags)
    {
        for (int lag = 0; lag < lags.Length; lag++)
            lags[lag] = lag < known ? series[known - 1 - lag] : 0;
    }
}
