namespace StarTime.Core;

/// <summary>Weights on the rows of a window, and moments under them.</summary>
internal static class RowWeights
{
    // No weight falls below 2 to the minus this, so that a fold of very old rows still has weights whose squares are not zero.
    private const double MostHalvings = 300;

    /// <summary>1 at age 0, and half as much for every <paramref name="halfLife"/> periods more.</summary>
    public static double[] Halving(int[] ages, double halfLife) =>
        Array.ConvertAll(ages, age => Math.Pow(0.5, Math.Min(age / halfLife, MostHalvings)));

    /// <summary>(Σw)² / Σw²: how many rows of equal weight would give as precise a mean.</summary>
    public static double EffectiveRows(ReadOnlySpan<double> weights) => Math.Pow(Total(weights), 2) / Kernels.Dot(weights, weights);

    public static double Total(ReadOnlySpan<double> weights)
    {
        double total = 0;
        foreach (double weight in weights)
            total += weight;
        return total;
    }

    /// <summary>With equal weights, those of <see cref="Moments"/>. A value of weight 0 is not read.</summary>
    public static (double Mean, double Deviation) MeanAndDeviation(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        // Measuring from one of the values is exact for constant data. Σwᵢwⱼ over pairs is (Σw)² − Σw² without cancellation.
        double origin = values[weights.IndexOfAnyExcept(0.0)], total = 0, pairs = 0, sum = 0, squares = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            if (weights[i] > 0)
                (sum, pairs, total) = (sum + (weights[i] * (values[i] - origin)), pairs + (2 * weights[i] * total), total + weights[i]);
        }
        double mean = origin + (sum / total);
        for (int i = 0; i < weights.Length; i++)
        {
            if (weights[i] > 0)
                squares += weights[i] * (values[i] - mean) * (values[i] - mean);
        }
        return (mean, pairs > 0 ? Math.Sqrt(squares * total / pairs) : 0);
    }

    /// <summary>The moments of a variable's observations, each weighted as the heaviest row that holds it.</summary>
    /// <param name="uses">Blocks that share one array.</param>
    /// <param name="first">The row of the first weight.</param>
    /// <param name="weights">By row.</param>
    public static (double Mean, double Deviation) SeriesMoments(LagSeries[] uses, int first, double[] weights)
    {
        int start = uses.Min(use => use.Anchors[first] - use.Lags + 1), end = uses.Max(use => use.Anchors[first + weights.Length - 1] + 1);
        double[] held = new double[end - start];
        foreach (LagSeries use in uses)
        {
            for (int row = 0; row < weights.Length; row++)
            {
                foreach (ref double weight in held.AsSpan(use.Anchors[first + row] - use.Lags + 1 - start, use.Lags))
                    weight = weights[row] > weight ? weights[row] : weight;
            }
        }
        return MeanAndDeviation(uses[0].Values.AsSpan(start..end), held);
    }

    /// <summary>The weighted loss of raw columns, the last of which is the response. The matrix is taken over.</summary>
    public static Regression Loss(Matrix columns, double[] centres, double[] scales, double[] weights)
    {
        double total = Total(weights);
        double[] roots = Array.ConvertAll(weights, weight => Math.Sqrt(weight * weights.Length / total));
        for (int column = 0; column < columns.Rows; column++)
        {
            Span<double> entries = columns.Row(column);
            double centre = centres[column], factor = 1 / scales[column];
            for (int row = 0; row < roots.Length; row++)
                entries[row] = (entries[row] - centre) * factor * roots[row];
        }
        Regression loss = Regression.OfColumns(columns.FirstRows(columns.Rows - 1), columns.Row(columns.Rows - 1));
        (loss.EffectiveRows, loss.TotalWeight) = (EffectiveRows(weights), total);
        return loss;
    }
}
