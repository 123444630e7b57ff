namespace StarTime.Core;

/// <summary>
/// Normal errors that resemble some residuals: an autoregression that all targets share and, in a pool, one more for
/// each target. It only sizes corrections that vanish in large samples, so it need not be true.
/// </summary>
internal sealed class ErrorModel
{
    private const int BurnIn = 64, MatchingRounds = 3, MatchingDraws = 16;

    private readonly InferenceSample sample;
    private readonly double[] targetsOnDate, autocorrelations, ownDeviations = [];
    private readonly double sharedDeviation;
    private readonly ErrorFilter own = new([]);
    private ErrorFilter shared;

    public ErrorModel(InferenceSample sample, ReadOnlySpan<double> residuals, int horizon)
    {
        this.sample = sample;
        targetsOnDate = new double[sample.Dates];
        foreach (int date in sample.DateOfRow)
            targetsOnDate[date]++;
        int lags = Math.Clamp(sample.Dates / 8, 1, Math.Max(12, horizon + 2));

        // Overlapping outcomes have errors that stay correlated up to the horizon and then stop, which takes a long filter.
        int least = horizon > 1 ? Math.Min(lags, horizon + 1) : 1;
        double[] means = DateMeans(residuals);
        autocorrelations = ErrorFilter.Shortened(ErrorFilter.Autocorrelations(means, [new(0, means.Length)], lags), means.Length, least);
        shared = new ErrorFilter(autocorrelations);
        double variance = Kernels.Dot(means, means) / means.Length;
        if (sample.IsPooled)
        {
            double[] apart = residuals[..sample.Rows].ToArray();
            for (int row = 0; row < apart.Length; row++)
                apart[row] -= means[sample.DateOfRow[row]];
            own = new ErrorFilter(ErrorFilter.Shortened(ErrorFilter.Autocorrelations(apart, sample.Targets, lags), apart.Length, least));
            double lost = 1 - (1.0 / sample.Targets.Length);
            ownDeviations = Array.ConvertAll(
                sample.Targets, rows => Moments.MeanAndDeviation(apart.AsSpan(rows.First, rows.Count)).Deviation / Math.Sqrt(lost));
            // A date's mean holds some of the targets' own errors too.
            variance -= ownDeviations.Average(deviation => deviation * deviation) * targetsOnDate.Average(count => 1 / count);
        }
        sharedDeviation = Math.Sqrt(Math.Max(variance, 0));
    }

    /// <summary>The <see cref="ErrorFilter.Memory"/> of the more persistent part.</summary>
    public double Memory => Math.Max(shared.Memory, own.Memory);

    /// <summary>
    /// A regression takes persistence out of its residuals, so the model is moved until the residuals of its own draws
    /// are like those observed. A few steps leave it where it was in whatever those residuals cannot show.
    /// </summary>
    public void MatchResiduals(double[] residuals, Action<double[]> toResiduals, long seed)
    {
        double[] Persistence(double[] values) => ErrorFilter.Autocorrelations(DateMeans(values), [new(0, sample.Dates)], autocorrelations.Length);
        double[] assumed = [.. autocorrelations], observed = Persistence(residuals);
        for (int round = 0; round < MatchingRounds; round++)
        {
            var random = new SeededRandom(seed, 0);
            Kernels.AddScaled(assumed, 1, observed);
            for (int draw = 0; draw < MatchingDraws; draw++)
            {
                double[] errors = Draw(random);
                toResiduals(errors);
                Kernels.AddScaled(assumed, -1.0 / MatchingDraws, Persistence(errors));
            }
            shared = new ErrorFilter(assumed);
        }
    }

    public double[] Draw(SeededRandom random)
    {
        double[] errors = sample.NewVector(), path = Innovations.Normal(random, BurnIn + sample.Dates);
        shared.Apply(path);
        for (int row = 0; row < sample.Rows; row++)
            errors[row] = sharedDeviation * path[BurnIn + sample.DateOfRow[row]];
        for (int target = 0; target < ownDeviations.Length; target++)
        {
            (int first, int count) = sample.Targets[target];
            path = Innovations.Normal(random, BurnIn + count);
            own.Apply(path);
            Kernels.AddScaled(errors.AsSpan(first, count), ownDeviations[target], path.AsSpan(BurnIn));
        }
        return errors;
    }

    /// <summary>Weights on independent standard normals, whose sum is distributed as that of these weights on the errors.</summary>
    public double[] Loadings(ReadOnlySpan<double> weights)
    {
        int next = BurnIn + sample.Dates;
        double[] loadings = new double[next + (sample.IsPooled ? sample.Rows + (BurnIn * ownDeviations.Length) : 0)];
        for (int row = 0; row < sample.Rows; row++)
            loadings[BurnIn + sample.DateOfRow[row]] += sharedDeviation * weights[row];
        shared.ApplyTransposed(loadings.AsSpan(0, next));
        for (int target = 0; target < ownDeviations.Length; next += BurnIn + sample.Targets[target++].Count)
        {
            (int first, int count) = sample.Targets[target];
            Kernels.AddScaled(loadings.AsSpan(next + BurnIn, count), ownDeviations[target], weights[first..]);
            own.ApplyTransposed(loadings.AsSpan(next, BurnIn + count));
        }
        return loadings;
    }

    private double[] DateMeans(ReadOnlySpan<double> values)
    {
        double[] means = new double[sample.Dates];
        for (int row = 0; row < sample.Rows; row++)
            means[sample.DateOfRow[row]] += values[row] / targetsOnDate[sample.DateOfRow[row]];
        return means;
    }
}
