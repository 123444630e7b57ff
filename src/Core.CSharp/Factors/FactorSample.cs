namespace StarTime.Core;

/// <summary>Whether a factor model uses a series, or why not.</summary>
internal enum SeriesUse
{
    Used,
    TooFewValues,
    Constant,
}

/// <summary>What a factor model is estimated on: the usable series, standardised and without their outliers.</summary>
internal sealed class FactorSample
{
    private const double OutlierRanges = 10;
    private const int LeastValues = 8, ValuesPerLoading = 2, PeriodsPerCoefficient = 5;
    // A spread this small beside the mean is rounding error, as in the differences of a straight line.
    private const double LeastSpread = 1e-10;

    public FactorSample(double[][] panel, bool[]? excluded, int factors, int order)
    {
        Values = new double[panel.Length][];
        (Means, Scales) = (new double[panel.Length], new double[panel.Length]);
        (Counts, Uses) = (new int[panel.Length], new SeriesUse[panel.Length]);
        for (int series = 0; series < panel.Length; series++)
            Standardise(series, panel[series], excluded);

        // A factor needs two more series to be told from their errors, and a coefficient some periods.
        int periods = PeriodsWithData().Length;
        Factors = Math.Clamp(Math.Min((panel.Length - 1) / 2, periods / PeriodsPerCoefficient), 1, factors);
        while (Factors > 1 && Enumerable.Range(0, panel.Length).Count(Supports) <= 2 * Factors)
            Factors--;
        for (int series = 0; series < panel.Length; series++)
        {
            if (Uses[series] == SeriesUse.Used && !Supports(series))
                Uses[series] = SeriesUse.TooFewValues;
        }

        // Empty periods at either end leave the likelihood as it is, and only slow EM down.
        int[] filled = PeriodsWithData();
        Range span = filled.Length == 0 ? ..0 : filled[0]..(filled[^1] + 1);
        Values = Array.ConvertAll(Values, values => values[span]);
        Order = Math.Clamp(filled.Length / (PeriodsPerCoefficient * Factors), 1, order);
    }

    public double[][] Values { get; }

    public double[] Means { get; }

    public double[] Scales { get; }

    public int[] Counts { get; }

    public SeriesUse[] Uses { get; }

    public List<(int Series, int Period)> Outliers { get; } = [];

    public int Factors { get; }

    public int Order { get; }

    private static double Quantile(ReadOnlySpan<double> sorted, double share)
    {
        double position = share * (sorted.Length - 1);
        return double.Lerp(sorted[(int)position], sorted[(int)Math.Ceiling(position)], position % 1);
    }

    private static double[] Present(double[] values)
    {
        double[] kept = new double[values.Length];
        int count = 0;
        foreach (double value in values)
        {
            kept[count] = value;
            count += double.IsFinite(value) ? 1 : 0;
        }
        return count == kept.Length ? kept : kept[..count];
    }

    private bool Supports(int series) => Uses[series] == SeriesUse.Used && Counts[series] >= ValuesPerLoading * Factors;

    private int[] PeriodsWithData()
    {
        double[][] used = [.. Values.Where((_, series) => Uses[series] == SeriesUse.Used)];
        return used.Length == 0 ? [] : [.. Enumerable.Range(0, used[0].Length).Where(period => used.Any(values => !double.IsNaN(values[period])))];
    }

    private void Standardise(int series, double[] given, bool[]? excluded)
    {
        double[] values = Values[series] = new double[given.Length];
        for (int period = 0; period < values.Length; period++)
            values[period] = double.IsFinite(given[period]) && excluded?[period] != true ? given[period] : double.NaN;
        MaskOutliers(series, values);
        double[] kept = Present(values);
        Counts[series] = kept.Length;
        if (kept.Length < LeastValues)
        {
            Uses[series] = SeriesUse.TooFewValues;
            return;
        }
        (double mean, double scale) = (Means[series], Scales[series]) = Moments.MeanAndDeviation(kept);
        Uses[series] = scale > LeastSpread * Math.Abs(mean) ? SeriesUse.Used : SeriesUse.Constant;
        for (int period = 0; period < values.Length; period++)
            values[period] = (values[period] - mean) / scale;
    }

    private void MaskOutliers(int series, double[] values)
    {
        double[] sorted = Present(values);
        if (sorted.Length < LeastValues)
            return;
        int last = sorted.Length - 1;
        Selection.SortAt(sorted, [last / 4, (last + 3) / 4, last / 2, (last + 1) / 2, 3 * last / 4, ((3 * last) + 3) / 4]);
        double median = Quantile(sorted, 0.5), range = Quantile(sorted, 0.75) - Quantile(sorted, 0.25);
        // A series that seldom moves, such as a policy rate's change, has no range by which to judge its moves.
        if (range <= LeastSpread * Math.Abs(median))
            return;
        for (int period = 0; period < values.Length; period++)
        {
            if (Math.Abs(values[period] - median) > OutlierRanges * range)
            {
                values[period] = double.NaN;
                Outliers.Add((series, period));
            }
        }
    }
}
