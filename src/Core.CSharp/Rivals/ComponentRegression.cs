namespace StarTime.Core;

/// <summary>
/// Least squares on the first principal components of the indicators, each of which enters as the sum of its lags,
/// scaled to a mean square of 1. The lags of free blocks stand beside the components, as in <see cref="Bridge"/>.
/// </summary>
internal static class ComponentRegression
{
    /// <summary>There are fewer components than asked for if the indicators span fewer dimensions.</summary>
    public static double[] Coefficients(Regression loss, IReadOnlyList<LagBlock> blocks, int components)
    {
        ColumnMix[] free = Bridge.FreeLags(blocks), mixes = [.. free, .. Bridge.Indicators(loss, blocks)];
        Regression summed = loss.Combine(mixes);
        int size = mixes.Length - free.Length;
        double[] factors = new double[size];
        for (int i = 0; i < size; i++)
            factors[i] = summed.ColumnMeanSquare(free.Length + i) is > 0 and double square ? 1 / Math.Sqrt(square) : 0;
        Matrix gram = summed.Gram, correlations = new(size, size);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                correlations[i, j] = gram[free.Length + i, free.Length + j] * factors[i] * factors[j];
        }
        Matrix vectors = LeadingEigenvectors.Of(correlations, components);
        ColumnMix[] regressors =
        [
            .. new LagBlock(0, free.Length, Restricted: false).SingleLags(),
            .. Enumerable.Range(0, vectors.Rows).Select(k => new ColumnMix(free.Length, [.. factors.Select((factor, i) => factor * vectors[k, i])])),
        ];
        return ColumnMix.Expand(mixes, ColumnMix.Expand(regressors, summed.Combine(regressors).LeastSquares(), mixes.Length), loss.Columns);
    }
}
