using System.Runtime.InteropServices;

namespace StarTime.Core;

/// <summary>
/// Intervals from a model's own past errors. Each error is divided by the size of the errors that were known when its
/// forecast was made; an interval is the conformal quantile of those ratios times today's size. So the width follows
/// volatility, and the shape follows the errors.
/// </summary>
internal static class PredictionIntervals
{
    private const int FewestErrors = 8;
    private const int Memory = 1000;

    // Of normal errors, in absolute value.
    private const double MeanPerMedian = 1.18;

    // In sizes. One pandemic quarter would otherwise widen intervals for years.
    private const double LargestShock = 4;

    // With fewer errors than this beyond each bound, the two tails are pooled and the interval is symmetric.
    private const int ErrorsInATail = 5;

    /// <summary>The fewest past errors whose largest covers the next one with this probability.</summary>
    public static int ErrorsNeeded(double coverage) =>
        (int)Math.Clamp(Math.Ceiling((coverage / (1 - coverage)) - 1e-9), FewestErrors, int.MaxValue / 2);

    /// <summary>The bounds at each date, NaN while too few errors are known.</summary>
    /// <param name="forecasts">NaN where there is none.</param>
    /// <param name="errors">Actual less forecast, in the order in which they came out. NaN where there is none to learn from.</param>
    /// <param name="dates">The date of each error.</param>
    /// <param name="known">For each date, how many of the first errors its interval may depend on. It never falls.</param>
    /// <param name="coverage">The share of outcomes to cover.</param>
    /// <param name="decay">The weight that the size of past errors keeps when a new one arrives.</param>
    /// <param name="describe">Is given the whole distribution of the error, at each date that has bounds.</param>
    public static (double[] Lower, double[] Upper) Bounds(
        double[] forecasts,
        double[] errors,
        int[] dates,
        int[] known,
        double coverage,
        double decay,
        Action<int, ErrorDistribution>? describe = null)
    {
        int needed = ErrorsNeeded(coverage);
        double[] sizes = Sizes(errors, needed, decay);
        double[] below = new double[errors.Length], above = new double[errors.Length];
        var ratios = new RecentValues(Math.Max(Memory, needed));
        double aim = coverage;
        for (int date = 0, seen = 0; date < errors.Length; date++)
        {
            for (; seen < known[date]; seen++)
            {
                if (!double.IsFinite(errors[seen]))
                    continue;
                int made = dates[seen];
                ratios.Add(sizes[known[made]] > 0 ? errors[seen] / sizes[known[made]] : 0);
                if (!double.IsNaN(below[made]))
                    aim = Corrected(aim, coverage, covered: below[made] <= errors[seen] && errors[seen] <= above[made]);
            }

            (double low, double high) =
                ratios.Sorted.Length < needed ? (double.NaN, double.NaN) : Quantiles(ratios.Sorted, aim);
            (below[date], above[date]) = (low * sizes[seen], high * sizes[seen]);
            if (double.IsFinite(low + forecasts[date]))
                describe?.Invoke(date, new(ratios.Sorted, sizes[seen], below[date], above[date], coverage));
        }
        Kernels.AddScaled(below, 1, forecasts);
        Kernels.AddScaled(above, 1, forecasts);
        return (below, above);
    }

    // Adaptive conformal inference (Gibbs and Candès, 2021): aim higher after a miss, and a little lower after a hit.
    private static double Corrected(double aim, double coverage, bool covered)
    {
        double room = Math.Min(coverage, 1 - coverage);
        double moved = aim + (room / 20 * (coverage - (covered ? 1 : 0)));
        return Math.Clamp(moved, coverage - (room / 2), coverage + (room / 2));
    }

    // Entry k is the smoothed absolute error once k dates are known. It starts from the median of the first errors,
    // all of which are known before any interval is given.
    private static double[] Sizes(double[] errors, int needed, double decay)
    {
        var first = new List<double>();
        for (int date = 0; date < errors.Length && first.Count < needed; date++)
        {
            if (double.IsFinite(errors[date]))
                first.Add(Math.Abs(errors[date]));
        }
        first.Sort();

        var sizes = new double[errors.Length + 1];
        sizes[0] = first.Count > 0 ? MeanPerMedian * first[first.Count / 2] : 0;
        double mean = 0;
        for (int date = 0, count = 0; date < errors.Length; date++)
        {
            sizes[date + 1] = sizes[date];
            if (!double.IsFinite(errors[date]))
                continue;
            // The mean of all errors lets a size recover after a run of errors near zero.
            mean += (Math.Abs(errors[date]) - mean) / ++count;
            double latest = Math.Min(Math.Abs(errors[date]), Math.Max(LargestShock * sizes[date], mean));
            sizes[date + 1] += (1 - decay) * (latest - sizes[date]);
        }
        return sizes;
    }

    // The quantile of Student's t with four degrees of freedom, scaled as a normal's deviation is from its mean size.
    private static double HeavyTailedReach(double coverage)
    {
        double root = Math.Sqrt(1 - (coverage * coverage));
        return Math.Sqrt(Math.PI / 2) * 2 * Math.Sqrt((Math.Cos(Math.Acos(root) / 3) / root) - 1);
    }

    private static (double Below, double Above) Quantiles(ReadOnlySpan<double> sorted, double coverage)
    {
        int outside = (int)(((sorted.Length + 1) * (1 - coverage)) + 1e-9);
        if (outside >= 2 * ErrorsInATail)
            return (Math.Min(0, sorted[(outside / 2) - 1]), Math.Max(0, sorted[^((outside + 1) / 2)]));

        double reach = 0;
        for (int taken = 0, low = 0, high = sorted.Length - 1; taken < Math.Clamp(outside, 1, sorted.Length); taken++)
            reach = -sorted[low] > sorted[high] ? -sorted[low++] : sorted[high--];
        // So few errors would leave the width to one or two outliers.
        reach = Math.Min(reach, HeavyTailedReach(coverage));
        return (-reach, reach);
    }

    /// <summary>The latest values, kept in order of size.</summary>
    private sealed class RecentValues(int capacity)
    {
        private readonly Queue<double> arrivals = new();
        private readonly List<double> sorted = [];

        public ReadOnlySpan<double> Sorted => CollectionsMarshal.AsSpan(sorted);

        public void Add(double value)
        {
            if (arrivals.Count == capacity)
                sorted.RemoveAt(sorted.BinarySearch(arrivals.Dequeue()));
            arrivals.Enqueue(value);
            int place = sorted.BinarySearch(value);
            sorted.Insert(place < 0 ? ~place : place, value);
        }
    }
}
