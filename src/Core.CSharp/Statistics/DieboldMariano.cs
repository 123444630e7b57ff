using MathNet.Numerics;

namespace StarTime.Core;

/// <summary>
/// The test of equal expected loss (Diebold and Mariano, 1995) with the small-sample correction of Harvey, Leybourne
/// and Newbold (1997).
/// </summary>
/// <param name="Statistic">Negative when the first forecast has the smaller loss. NaN after a refusal.</param>
/// <param name="PValue">Two-sided, from Student's t.</param>
/// <param name="HorizonUsed">1 in place of the horizon asked for when the long-run variance was not positive.</param>
/// <param name="Refusal">Why there is no test, or null.</param>
internal readonly record struct DieboldMariano(double Statistic, double PValue, int HorizonUsed, string? Refusal)
{
    /// <summary>Autocovariances up to lag horizon − 1 count in full, or with Bartlett's falling weights.</summary>
    public static DieboldMariano Test(ReadOnlySpan<double> first, ReadOnlySpan<double> second, int horizon, bool bartlett)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(horizon, 1);
        ArgumentOutOfRangeException.ThrowIfNotEqual(second.Length, first.Length);
        int count = first.Length;
        if (count <= horizon)
            return Refuse($"a test at horizon {horizon} needs at least {horizon + 1} losses and has {count}");
        if (Losses.Tie(first, second))
            return Refuse("the two models have the same losses");

        var centred = new double[count];
        double mean = Losses.CentredDifference(first, second, centred);
        double shortRun = Kernels.Dot(centred, centred);
        if (!double.IsFinite(shortRun))
            return Refuse("a loss is not finite");
        if (Math.Sqrt(shortRun / count) <= Losses.Rounding * Math.Abs(mean))
            return Refuse("the losses differ by a constant");

        double longRun = shortRun;
        for (int lag = 1; lag < horizon; lag++)
        {
            double weight = bartlett ? 1 - ((double)lag / horizon) : 1;
            longRun += 2 * weight * Kernels.Dot(centred.AsSpan(lag), centred);
        }
        if (longRun <= 0)
            (longRun, horizon) = (shortRun, 1);

        double statistic = mean * Math.Sqrt((count - horizon) * (count - horizon + 1.0) / longRun);
        double freedom = count - 1;
        double pValue = SpecialFunctions.BetaRegularized(freedom / 2, 0.5, freedom / (freedom + (statistic * statistic)));
        return new DieboldMariano(statistic, pValue, horizon, null);
    }

    private static DieboldMariano Refuse(string cause) => new(double.NaN, double.NaN, 0, cause);
}
