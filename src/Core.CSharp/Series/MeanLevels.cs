namespace StarTime.Core;

/// <summary>The means of a positive series over runs of periods, and how far they stand above the geometric means.</summary>
internal sealed class MeanLevels
{
    private readonly double[] means, excesses;

    /// <param name="levels">NaN where there is none.</param>
    /// <param name="span">The number of periods in a run.</param>
    public MeanLevels(double[] levels, int span)
    {
        means = new double[levels.Length];
        excesses = new double[levels.Length];
        double[] logs = Array.ConvertAll(levels, Math.Log);
        double sum = 0;
        for (int last = 0, count = 0; last < levels.Length; last++)
        {
            int first = last - span + 1;
            means[last] = first < 0 ? double.NaN : Losses.Mean(levels.AsSpan(first, span));
            double ratio = first < 0 ? double.NaN : means[last] / Math.Exp(Losses.Mean(logs.AsSpan(first, span)));
            if (double.IsFinite(ratio))
                (sum, count) = (sum + ratio, count + 1);
            excesses[last] = sum / count;
        }
    }

    /// <summary>The mean of the run that ends with this period.</summary>
    public double Mean(int last) => means[last];

    /// <summary>The mean ratio of a run's mean to its geometric mean, over the runs that end by this period.</summary>
    public double Excess(int last) => last < 0 ? double.NaN : excesses[last];
}
