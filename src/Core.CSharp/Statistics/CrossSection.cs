namespace StarTime.Core;

/// <summary>The 10th, 50th and 90th percentile of several series at each point of their common axis.</summary>
internal sealed record CrossSection(int[] Points, double[] Low, double[] Median, double[] High)
{
    /// <summary>Each series has its own rising points. Values that are not finite are left out.</summary>
    public static CrossSection Of(int[][] points, float[][] values)
    {
        var union = new HashSet<int>();
        foreach (int[] own in points)
            union.UnionWith(own);
        int[] axis = [.. union];
        Array.Sort(axis);

        var section = new CrossSection(axis, new double[axis.Length], new double[axis.Length], new double[axis.Length]);
        var next = new int[points.Length];
        var present = new double[points.Length];
        for (int place = 0; place < axis.Length; place++)
        {
            int count = 0;
            for (int series = 0; series < points.Length; series++)
            {
                bool here = next[series] < points[series].Length && points[series][next[series]] == axis[place];
                if (here && float.IsFinite(values[series][next[series]++]))
                    present[count++] = values[series][next[series] - 1];
            }
            Span<double> sorted = present.AsSpan(0, count);
            sorted.Sort();
            section.Low[place] = Percentile(sorted, 0.1);
            section.Median[place] = Percentile(sorted, 0.5);
            section.High[place] = Percentile(sorted, 0.9);
        }
        return section;
    }

    /// <summary>The part that lies before a point.</summary>
    public CrossSection Before(int point)
    {
        int count = Points.Count(own => own < point);
        return new(Points[..count], Low[..count], Median[..count], High[..count]);
    }

    /// <summary>Centred moving averages over this many points on either side.</summary>
    public CrossSection Smoothed(int reach) => new(Points, Smooth(Low, reach), Smooth(Median, reach), Smooth(High, reach));

    private static double Percentile(ReadOnlySpan<double> sorted, double share)
    {
        double position = share * (sorted.Length - 1);
        return sorted.IsEmpty
            ? double.NaN
            : double.Lerp(sorted[(int)position], sorted[(int)Math.Ceiling(position)], position % 1);
    }

    private static double[] Smooth(double[] values, int reach)
    {
        var smoothed = new double[values.Length];
        for (int place = 0; place < values.Length; place++)
        {
            (double sum, int count) = (0, 0);
            for (int near = Math.Max(0, place - reach); near <= Math.Min(values.Length - 1, place + reach); near++)
                (sum, count) = double.IsNaN(values[near]) ? (sum, count) : (sum + values[near], count + 1);
            smoothed[place] = sum / count;
        }
        return smoothed;
    }
}
