namespace StarTime.Core;

/// <summary>The principal components of a panel with gaps.</summary>
/// <param name="Weights">One row a component, which is that weighted sum of the series.</param>
/// <param name="Loadings">One row a component: what it adds to each series.</param>
/// <param name="Intercepts">By series. A short one's mean is not its value when the components are at theirs.</param>
/// <param name="Scores">Each component by period, NaN where too few series are there to measure it.</param>
internal sealed record CommonComponents(Matrix Weights, Matrix Loadings, double[] Intercepts, double[][] Scores)
{
    // A series defines the components if it has this share of the longest one's values. Shorter ones only load on them.
    private const double LongShare = 0.6;

    // A period has scores if this share of the long series is there. The rest count as at their means.
    private const double MeasuredShare = 0.7;

    public static int[] LongSeries(ScaledSeries[] panel)
    {
        double fewest = Math.Max(1, LongShare * panel.Max(series => series.Count));
        return [.. Enumerable.Range(0, panel.Length).Where(i => panel[i].Count >= fewest)];
    }

    public static CommonComponents Of(ScaledSeries[] panel, int count)
    {
        int[] members = count > 0 ? LongSeries(panel) : [];
        int periods = panel[0].Values.Length;
        var filled = new Matrix(members.Length, periods);
        int[] present = new int[periods];
        for (int member = 0; member < members.Length; member++)
        {
            Span<double> row = filled.Row(member);
            double[] values = panel[members[member]].Values;
            for (int period = 0; period < periods; period++)
            {
                if (!double.IsNaN(values[period]))
                    (row[period], present[period]) = (values[period], present[period] + 1);
            }
        }
        Matrix vectors = LeadingEigenvectors.Of(Kernels.RowProducts(filled, filled.Rows), count);
        Matrix weights = new(vectors.Rows, panel.Length), scores = new(vectors.Rows, periods);
        for (int k = 0; k < vectors.Rows; k++)
        {
            for (int member = 0; member < members.Length; member++)
                weights[k, members[member]] = vectors[k, member];
            Kernels.CombineRows(filled, vectors.Row(k), scores.PaddedRow(k));
            for (int period = 0; period < periods; period++)
                scores[k, period] = present[period] >= MeasuredShare * members.Length ? scores[k, period] : double.NaN;
        }
        double[][] byComponent = [.. Enumerable.Range(0, scores.Rows).Select(k => scores.Row(k).ToArray())];
        Matrix loadings = weights.Resized(weights.Rows, weights.Columns);
        double[] intercepts = new double[panel.Length];
        foreach (int series in Enumerable.Range(0, panel.Length).Except(members))
        {
            (double[] slopes, intercepts[series]) = Regress(panel[series].Values, byComponent);
            for (int k = 0; k < slopes.Length; k++)
                loadings[k, series] = slopes[k];
        }
        return new CommonComponents(weights, loadings, intercepts, byComponent);
    }

    /// <summary>Writes what given scores make of each series, to a span of padded length.</summary>
    public void Explain(ReadOnlySpan<double> scores, Span<double> target)
    {
        Kernels.CombineRows(Loadings, scores, target);
        Kernels.AddScaled(target[..Intercepts.Length], 1, Intercepts);
    }

    /// <summary>What the components leave of a series, NaN where either is unknown.</summary>
    public double[] Remainder(int series, double[] values)
    {
        double[] remainder = Array.ConvertAll(values, value => value - Intercepts[series]);
        for (int k = 0; k < Scores.Length; k++)
            Kernels.AddScaled(remainder, -Loadings[k, series], Scores[k]);
        return remainder;
    }

    // Least squares on the periods that the series has. A few imagined periods in which it ignores the components keep a
    // very short series from fitting noise.
    private static (double[] Slopes, double Intercept) Regress(double[] values, double[][] scores)
    {
        int count = scores.Length;
        int[] measured = count == 0 ? [] : [.. Enumerable.Range(0, values.Length).Where(period => !double.IsNaN(scores[0][period]))];
        int[] shared = Array.FindAll(measured, period => !double.IsNaN(values[period]));
        double[] slopes = new double[count], means = new double[count];
        if (shared.Length == 0)
            return (slopes, 0);
        double[] response = Array.ConvertAll(shared, period => values[period]);
        var centred = new Matrix(count, shared.Length);
        for (int k = 0; k < count; k++)
        {
            means[k] = shared.Average(period => scores[k][period]);
            for (int row = 0; row < shared.Length; row++)
                centred[k, row] = scores[k][shared[row]] - means[k];
            slopes[k] = Kernels.Dot(response, centred.Row(k));
        }
        Matrix products = Kernels.RowProducts(centred, count);
        for (int k = 0; k < count; k++)
            products[k, k] += count * measured.Average(period => scores[k][period] * scores[k][period]);
        new Cholesky(products).Solve(slopes);
        return (slopes, response.Average() - Kernels.Dot(slopes, means));
    }
}
