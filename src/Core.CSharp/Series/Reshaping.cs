using MathNet.Numerics.Statistics;

namespace StarTime.Core;

/// <summary>The transforms that take one value at a time.</summary>
internal enum Pointwise
{
    Sqrt,
    Log1p,
    Abs,
    Square,
    Negative,
    Positive,
}

/// <summary>Transforms beyond FRED-MD's seven, and sums over a span. NaN is a missing value, and spreads to what needs it.</summary>
internal static class Reshaping
{
    public static bool CannotTake(Pointwise function, double value) =>
        function == Pointwise.Sqrt ? value < 0 : function == Pointwise.Log1p && value <= -1;

    public static double[] Apply(Pointwise function, double[] values) => Array.ConvertAll(values, value => function switch
    {
        Pointwise.Sqrt => Math.Sqrt(value),
        Pointwise.Log1p => double.LogP1(value),
        Pointwise.Abs => Math.Abs(value),
        Pointwise.Square => value * value,
        Pointwise.Negative => Math.Min(value, 0),
        _ => Math.Max(value, 0),
    });

    /// <summary>Each value's growth on, or difference from, the one at another position, which is −1 where there is none.</summary>
    public static double[] Against(double[] values, int[] bases, bool asGrowth) =>
        [.. bases.Select((earlier, at) => earlier < 0 ? double.NaN : asGrowth ? (values[at] / values[earlier]) - 1 : values[at] - values[earlier])];

    /// <summary>The sum of the latest so many values at each position, times a factor.</summary>
    public static double[] RunningSums(double[] values, int span, double factor)
    {
        double[] sums = new double[values.Length];
        for (int at = 0; at < sums.Length; at++)
            sums[at] = at + 1 < span ? double.NaN : factor * RowWeights.Total(values.AsSpan(at + 1 - span, span));
        return sums;
    }

    /// <summary>The weight on each value, latest first, that these weights on its running sums come to.</summary>
    public static double[] ThroughSums(ReadOnlySpan<double> weights, int span)
    {
        double[] spread = new double[weights.Length + span - 1];
        for (int lag = 0; lag < weights.Length; lag++)
        {
            foreach (ref double weight in spread.AsSpan(lag, span))
                weight += weights[lag];
        }
        return spread;
    }

    /// <summary>The mean of the values in each group, or NaN. A value whose group is out of range is in none.</summary>
    public static double[] GroupMeans(double[] values, int[] groups, int count)
    {
        var means = new RunningMean[count];
        for (int at = 0; at < values.Length; at++)
        {
            if ((uint)groups[at] < (uint)count && double.IsFinite(values[at]))
                means[groups[at]] = means[groups[at]].Merge(new RunningMean(1, values[at], 0));
        }
        return Array.ConvertAll(means, mean => mean.Count > 0 ? mean.Centre : double.NaN);
    }

    /// <summary>Of the finite values.</summary>
    public static double InterquartileRange(double[] values) => Statistics.InterquartileRange(values.Where(double.IsFinite));

    /// <summary>Which values lie more than so many interquartile ranges from their median. None do if that range is zero.</summary>
    public static bool[] Outliers(double[] values, double ranges) => Outliers(values, ranges, () => []);

    /// <summary>Only those that lie as far from a regression on some series, which are asked for if there are any.</summary>
    public static bool[] Outliers(double[] values, double ranges, Func<double[][]> regressors)
    {
        double[] sorted = [.. values.Where(double.IsFinite).Order()];
        double Quartile(int which) => SortedArrayStatistics.Quantile(sorted, which / 4.0);
        double reach = sorted.Length < 8 ? 0 : ranges * (Quartile(3) - Quartile(1)), median = reach > 0 ? Quartile(2) : 0;
        bool[] far = Array.ConvertAll(values, value => reach > 0 && Math.Abs(value - median) > reach);
        return far.Contains(true) && regressors() is [_, ..] given
            ? [.. far.Zip(PlainFits.Residuals(values, given), (isFar, residual) => isFar && Math.Abs(residual) > reach)]
            : far;
    }
}
