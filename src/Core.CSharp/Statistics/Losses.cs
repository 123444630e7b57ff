namespace StarTime.Core;

/// <summary>What forecast errors cost, and the arithmetic that tests of losses share.</summary>
internal static class Losses
{
    /// <summary>The relative difference below which two routes to the same model differ only by rounding.</summary>
    public const double Rounding = 1e-11;

    public static double Squared(double actual, double forecast) => (actual - forecast) * (actual - forecast);

    public static double Absolute(double actual, double forecast) => Math.Abs(actual - forecast);

    /// <summary>QLIKE for a variance whose logarithm is forecast.</summary>
    public static double Qlike(double actual, double forecast) => Math.Exp(actual - forecast) - (actual - forecast) - 1;

    /// <summary>QLIKE for a variance that is forecast itself. It is infinite unless both are positive.</summary>
    public static double QlikeOfVariance(double actual, double forecast) =>
        actual > 0 && forecast > 0 ? (actual / forecast) - Math.Log(actual / forecast) - 1 : double.PositiveInfinity;

    /// <summary>An interval's width plus a charge for a miss (Gneiting and Raftery, 2007).</summary>
    public static double IntervalScore(double actual, double lower, double upper, double coverage) =>
        upper - lower + (2 / (1 - coverage) * Math.Max(0, Math.Max(lower - actual, actual - upper)));

    /// <summary>The loss that the true quantile at this level makes least.</summary>
    public static double Pinball(double actual, double quantile, double level) =>
        (actual - quantile) * (actual < quantile ? level - 1 : level);

    /// <summary>NaN for no values.</summary>
    public static double Mean(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
            sum += value;
        return sum / values.Length;
    }

    /// <summary>loss / benchmark, extended so that less than 1 still means better when losses are negative.</summary>
    public static double Ratio(double loss, double benchmark) =>
        loss == benchmark ? 1 : benchmark > 0 ? loss / benchmark : 1 + ((loss - benchmark) / Math.Abs(benchmark));

    /// <summary>The running sum of first − second.</summary>
    public static double[] CumulativeDifference(double[] first, double[] second)
    {
        var sums = new double[first.Length];
        for (int row = 0; row < sums.Length; row++)
            sums[row] = (row == 0 ? 0 : sums[row - 1]) + first[row] - second[row];
        return sums;
    }

    public static bool Tie(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        double apart = 0, size = 0;
        for (int row = 0; row < first.Length; row++)
        {
            apart += Math.Abs(first[row] - second[row]);
            size += Math.Abs(first[row]);
        }
        return double.IsFinite(apart) && apart <= Rounding * size;
    }

    /// <summary>Writes first − second less its mean, and returns that mean.</summary>
    public static double CentredDifference(ReadOnlySpan<double> first, ReadOnlySpan<double> second, Span<double> centred)
    {
        for (int row = 0; row < centred.Length; row++)
            centred[row] = first[row] - second[row];
        double mean = Mean(centred);
        foreach (ref double value in centred)
            value -= mean;
        return mean;
    }
}
