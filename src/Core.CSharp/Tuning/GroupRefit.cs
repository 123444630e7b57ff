namespace StarTime.Core;

/// <summary>Least squares on the summed columns of each group, which is Post.</summary>
internal static class GroupRefit
{
    /// <summary>The coefficient of every lag. A group that depends on earlier ones gets zero.</summary>
    public static double[] Coefficients(Regression loss, ReadOnlySpan<int> labels, int groups)
    {
        var sums = new Matrix(groups, loss.Images.Columns);
        double[] values = new double[groups + 1];
        for (int column = 0; column < labels.Length; column++)
        {
            if (labels[column] == 0)
                continue;
            Kernels.AddScaled(sums.PaddedRow(labels[column] - 1), 1, loss.Images.PaddedRow(column));
            values[labels[column]] += loss.Correlations[column];
        }
        var products = new Matrix(groups, groups);
        for (int group = 0; group < groups; group++)
            loss.GroupProducts(sums.PaddedRow(group), labels, sums, products.Row(group));
        new Cholesky(products).Solve(values.AsSpan(1));
        double[] coefficients = new double[labels.Length];
        for (int column = 0; column < labels.Length; column++)
            coefficients[column] = values[labels[column]];
        return coefficients;
    }
}
