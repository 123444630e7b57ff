namespace StarTime.Core;

/// <summary>
/// The mean of one bridge equation for each indicator: least squares on the sum of its lags. A restricted block is an
/// indicator. The lags of a free one, such as the target's own or a dummy, are in every equation.
/// </summary>
internal static class Bridge
{
    public static double[] Coefficients(Regression loss, IReadOnlyList<LagBlock> blocks)
    {
        ColumnMix[] free = FreeLags(blocks), indicators = Indicators(loss, blocks);
        ColumnMix[][] equations = indicators.Length == 0 ? [free] : Array.ConvertAll(indicators, indicator => (ColumnMix[])[.. free, indicator]);
        double[] coefficients = new double[loss.Columns];
        foreach (ColumnMix[] equation in equations)
            Kernels.AddScaled(coefficients, 1.0 / equations.Length, ColumnMix.Expand(equation, loss.Combine(equation).LeastSquares(), loss.Columns));
        return coefficients;
    }

    public static ColumnMix[] FreeLags(IReadOnlyList<LagBlock> blocks) =>
        [.. blocks.Where(block => !block.Restricted).SelectMany(block => block.SingleLags())];

    /// <summary>The mean of each indicator's lags. One that is zero throughout, as a centred constant is, is left out.</summary>
    public static ColumnMix[] Indicators(Regression loss, IReadOnlyList<LagBlock> blocks) =>
    [
        .. blocks
            .Where(block => block.Restricted && Enumerable.Range(block.First, block.Lags).Any(column => loss.ColumnMeanSquare(column) > 0))
            .Select(block => ColumnMix.Mean(block.First, block.Lags)),
    ];
}
