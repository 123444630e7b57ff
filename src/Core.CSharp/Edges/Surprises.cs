namespace StarTime.Core;

/// <summary>How the one-step forecast errors of a panel's series move together, so that those which are out tell of the rest.</summary>
internal sealed class Surprises
{
    private readonly Matrix precision;
    private readonly double[] deviations;

    /// <param name="errors">By series and period, NaN where unknown.</param>
    public Surprises(double[][] errors)
    {
        int size = errors.Length, longest = 1;
        var units = new Matrix(size, errors[0].Length);
        deviations = new double[size];
        for (int series = 0; series < size; series++)
        {
            Span<double> row = units.Row(series);
            int count = 0;
            for (int period = 0; period < row.Length; period++)
            {
                if (!double.IsNaN(errors[series][period]))
                    (row[period], count) = (errors[series][period], count + 1);
            }
            double length = Math.Sqrt(Kernels.Dot(row, row));
            // Errors this small beside a standardised series are rounding, and must not be magnified into news.
            deviations[series] = length > 1e-8 ? length / Math.Sqrt(count) : 0;
            double factor = deviations[series] > 0 ? 1 / length : 0;
            foreach (ref double entry in row)
                entry *= factor;
            longest = Math.Max(longest, count);
        }

        // The correlations are shrunk towards none, and more so with many series for the periods.
        Matrix correlations = Kernels.RowProducts(units, size), identity = new(size, size);
        for (int series = 0; series < size; series++)
            (correlations[series, series], identity[series, series]) = (1 + ((double)size / longest), 1);
        precision = Kernels.RowProducts(new Cholesky(correlations).SolveLower(identity).Transposed(), size);
    }

    /// <summary>A function that overwrites the errors of the missing series with their expectations, given the others.</summary>
    public Action<double[]> Given(int[] missing)
    {
        if (missing.Length == 0)
            return _ => { };
        if (missing.Length == deviations.Length)
            return errors => Array.Clear(errors);
        var block = new Matrix(missing.Length, missing.Length);
        for (int i = 0; i < missing.Length; i++)
        {
            for (int j = 0; j < missing.Length; j++)
                block[i, j] = precision[missing[i], missing[j]];
        }
        var factor = new Cholesky(block);
        double[] known = new double[deviations.Length], expected = new double[missing.Length];
        return errors =>
        {
            for (int series = 0; series < known.Length; series++)
                known[series] = deviations[series] > 0 && !double.IsNaN(errors[series]) ? errors[series] / deviations[series] : 0;
            for (int i = 0; i < missing.Length; i++)
                expected[i] = -Kernels.Dot(known, precision.Row(missing[i]));
            factor.Solve(expected);
            for (int i = 0; i < missing.Length; i++)
                errors[missing[i]] = expected[i] * deviations[missing[i]];
        };
    }
}
