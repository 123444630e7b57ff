namespace StarTime.Core;

/// <summary>Small regressions with an intercept, which tell what kind of series a target is. NaN is a missing value.</summary>
internal static class PlainFits
{
    private const int FewestRows = 8;

    /// <summary>What least squares leaves of the values. A regressor counts as at its mean where it is missing.</summary>
    public static double[] Residuals(double[] values, double[][] regressors)
    {
        int[] rows = [.. Enumerable.Range(0, values.Length).Where(row => double.IsFinite(values[row]))];
        var columns = new Matrix(regressors.Length, rows.Length);
        for (int column = 0; column < regressors.Length; column++)
            Centred(regressors[column], rows).CopyTo(columns.Row(column));
        double[] left = Centred(values, rows), residuals = [.. values];
        double[] slopes = Regression.OfColumns(columns.Resized(columns.Rows, columns.Columns), left).LeastSquares();
        for (int column = 0; column < regressors.Length; column++)
            Kernels.AddScaled(left, -slopes[column], columns.Row(column));
        for (int at = 0; at < rows.Length; at++)
            residuals[rows[at]] = left[at];
        return residuals;
    }

    /// <summary>Whether the best single regressor of one set beats the best of another by more than BIC asks of two coefficients.</summary>
    public static bool FitsClearlyBetter(double[] values, double[][] regressors, double[][] others)
    {
        double Best(double[][] set) => set.Select(regressor => LikelihoodRatio(values, regressor)).DefaultIfEmpty(0).Max();
        return Best(regressors) > Best(others) + (2 * Math.Log(Math.Max(FewestRows, values.Count(double.IsFinite))));
    }

    private static double LikelihoodRatio(double[] values, double[] regressor)
    {
        int[] rows = [.. Enumerable.Range(0, values.Length).Where(row => double.IsFinite(values[row] + regressor[row]))];
        double[] response = Centred(values, rows), column = Centred(regressor, rows);
        double share = Math.Pow(Kernels.Dot(response, column), 2) / (Kernels.Dot(response, response) * Kernels.Dot(column, column));
        return rows.Length >= FewestRows && share > 0 ? -rows.Length * Math.Log(Math.Max(1 - share, 1e-12)) : 0;
    }

    private static double[] Centred(double[] values, int[] rows)
    {
        double[] picked = Array.ConvertAll(rows, row => values[row]), present = Array.FindAll(picked, double.IsFinite);
        double mean = present.Length > 0 ? Moments.MeanAndDeviation(present).Mean : 0;
        return Array.ConvertAll(picked, value => double.IsFinite(value) ? value - mean : 0);
    }
}
