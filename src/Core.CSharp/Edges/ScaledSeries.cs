using System.Runtime.CompilerServices;

namespace StarTime.Core;

/// <summary>A series as estimation sees it: standardised, and NaN where it is missing, excluded or an outlier.</summary>
/// <param name="Values">All NaN if the series is too short to model, or has hardly ever moved.</param>
/// <param name="Means">Of the values that were kept, or 0 if there are none. A seasonal series has one for each season.</param>
/// <param name="Deviation">About those means, and 0 for a series that is not modelled.</param>
/// <param name="Count">How many of <paramref name="Values"/> are numbers.</param>
/// <param name="Outliers">How many values were set aside.</param>
internal sealed record ScaledSeries(double[] Values, double[] Means, double Deviation, int Count, int Outliers)
{
    // McCracken and Ng's rule for FRED-MD, in interquartile ranges from the median.
    private const double OutlierDistance = 10;

    private const int FewestValues = 8;

    private const int FewestYears = 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Mean(int period) => Means.Length == 1 ? Means[0] : Means[period % Means.Length];

    /// <summary>A value on the scale of <see cref="Values"/>. It is 0 for a series that is not modelled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Standardised(double value, int period) => Deviation > 0 ? (value - Mean(period)) / Deviation : 0;

    public static ScaledSeries Of(double[] series, bool[] excluded, int seasons)
    {
        double[] values = new double[series.Length], kept = new double[series.Length];
        int observed = 0, count = 0;
        for (int period = 0; period < series.Length; period++)
        {
            values[period] = period < excluded.Length && excluded[period] ? double.NaN : series[period];
            if (!double.IsNaN(values[period]))
                kept[observed++] = values[period];
        }
        (double median, double reach) = Fences(kept.AsSpan(0, observed));
        foreach (ref double value in values.AsSpan())
        {
            if (Math.Abs(value - median) <= reach)
                kept[count++] = value;
            else
                value = double.NaN;
        }
        (double mean, double deviation) = count > 0 ? Moments.MeanAndDeviation(kept.AsSpan(0, count)) : (0, 0);
        (double[] means, deviation) = SeasonalMeans(values, seasons, deviation) ?? ([mean], deviation);
        bool modelled = Moves(kept.AsSpan(0, count), median) >= FewestValues && deviation > 0;
        var scaled = new ScaledSeries(values, means, modelled ? deviation : 0, modelled ? count : 0, observed - count);
        for (int period = 0; period < values.Length; period++)
            values[period] = modelled ? scaled.Standardised(values[period], period) : double.NaN;
        return scaled;
    }

    // The first moves of a flat series would be many deviations long, with nothing in the sample to say what follows.
    private static int Moves(ReadOnlySpan<double> values, double median)
    {
        int still = values.Count(median);
        return 2 * still > values.Length ? values.Length - still : values.Length;
    }

    // Null unless BIC prefers them to one mean, which leaves seasonally adjusted series alone.
    private static (double[] Means, double Deviation)? SeasonalMeans(double[] values, int seasons, double deviation)
    {
        double[] means = new double[seasons], kept = new double[(values.Length / seasons) + 1];
        double squares = 0, total = 0;
        for (int season = 0; season < seasons; season++)
        {
            int count = 0;
            for (int period = season; period < values.Length; period += seasons)
            {
                if (!double.IsNaN(values[period]))
                    kept[count++] = values[period];
            }
            if (seasons == 1 || count < FewestYears)
                return null;
            (means[season], double spread) = Moments.MeanAndDeviation(kept.AsSpan(0, count));
            (squares, total) = (squares + (spread * spread * (count - 1)), total + count);
        }
        bool seasonal = squares * Math.Pow(total, (seasons - 1) / total) < deviation * deviation * (total - 1);
        return seasonal ? (means, Math.Sqrt(squares / (total - seasons))) : null;
    }

    // A series that seldom moves, such as a policy rate's changes, has no interquartile range, and its moves are not outliers.
    private static (double Median, double Reach) Fences(ReadOnlySpan<double> values)
    {
        if (values.Length < FewestValues)
            return (0, double.PositiveInfinity);
        double[] sorted = values.ToArray();
        int last = sorted.Length - 1;
        Selection.SortAt(sorted, [last / 4, last / 2, last - (last / 4)]);
        double range = sorted[last - (last / 4)] - sorted[last / 4];
        return (sorted[last / 2], range > 0 ? OutlierDistance * range : double.PositiveInfinity);
    }
}
