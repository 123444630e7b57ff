using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace StarTime.Core;

/// <summary>Whether a series differs by season. It is judged on ranks, so that one crisis cannot decide.</summary>
/// <param name="Share">The share of the ranks' variance that the seasons explain.</param>
/// <param name="PValue">Of the Kruskal-Wallis test.</param>
internal readonly record struct Seasonality(double Share, double PValue)
{
    /// <summary>Beyond chance, and large enough to matter to a forecast.</summary>
    public bool IsStrong => PValue < 0.001 && Share > 0.2;

    /// <param name="values">All finite.</param>
    /// <param name="seasons">The season of each value.</param>
    public static Seasonality Of(double[] values, int[] seasons)
    {
        double[] ranks = values.Ranks();
        double centre = (values.Length + 1) / 2.0, total = ranks.Sum(rank => (rank - centre) * (rank - centre));
        var groups = ranks.Zip(seasons).GroupBy(pair => pair.Second, pair => pair.First - centre).ToList();
        if (groups.Count < 2 || total == 0)
            return new(0, 1);
        double share = groups.Sum(group => group.Sum() * group.Average()) / total;
        return new(share, 1 - ChiSquared.CDF(groups.Count - 1, (values.Length - 1) * share));
    }
}
