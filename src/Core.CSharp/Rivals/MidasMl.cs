namespace StarTime.Core;

/// <summary>
/// MIDAS-ML (Babii, Ghysels and Striaukas, 2022): the sparse-group lasso with one group a variable, whose columns are
/// its lags weighted by Legendre polynomials. A free block keeps its lags as they are.
/// </summary>
internal static class MidasMl
{
    public static double[] DefaultPenalties(Regression regression, IReadOnlyList<LagBlock> blocks, double mix, int degree, int count)
    {
        (ColumnMix[] dictionary, int[] groupSizes) = Dictionary(blocks, degree);
        return SparseGroupLasso.DefaultPenalties(regression.Combine(dictionary), groupSizes, mix, count);
    }

    /// <summary>Coefficients are on the original lags; the parameters counted are the non-zero ones of the dictionary.</summary>
    public static PathPoint[] Path(Regression regression, IReadOnlyList<LagBlock> blocks, double mix, int degree, double[] penalties)
    {
        (ColumnMix[] dictionary, int[] groupSizes) = Dictionary(blocks, degree);
        return Array.ConvertAll(
            SparseGroupLasso.Path(regression.Combine(dictionary), groupSizes, mix, penalties),
            point => point with { Coefficients = ColumnMix.Expand(dictionary, point.Coefficients, regression.Columns) });
    }

    private static (ColumnMix[] Dictionary, int[] GroupSizes) Dictionary(IReadOnlyList<LagBlock> blocks, int degree)
    {
        ColumnMix[][] groups = [.. blocks.Where(block => block.Lags > 0).Select(block => Group(block, degree).ToArray())];
        return ([.. groups.SelectMany(group => group)], Array.ConvertAll(groups, group => group.Length));
    }

    private static IEnumerable<ColumnMix> Group(LagBlock block, int degree)
    {
        if (!block.Restricted)
            return block.SingleLags();
        // Weights of about unit length penalise a daily variable no less than a quarterly one.
        double length = Math.Sqrt(block.Lags);
        return LegendreDictionary.Create(Math.Min(degree, block.Lags - 1), block.Lags)
            .Select(weights => new ColumnMix(block.First, Array.ConvertAll(weights, weight => weight / length)));
    }
}
