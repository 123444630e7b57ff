namespace StarTime.Core;

/// <summary>How much some rows matter to a regression.</summary>
internal static class Influence
{
    /// <summary>How far the marked rows move the slope of y on x, in standard errors of the slope without them.</summary>
    public static double OnSlope(double[] x, double[] y, bool[] marked)
    {
        (double clean, double error) = Slope([.. x.Where((_, row) => !marked[row])], [.. y.Where((_, row) => !marked[row])]);
        return Math.Abs(Slope(x, y).Slope - clean) / error;
    }

    private static (double Slope, double StandardError) Slope(double[] x, double[] y)
    {
        if (x.Length < 3)
            return (double.NaN, double.NaN);
        (double meanX, double deviationX) = Moments.MeanAndDeviation(x);
        (double meanY, double deviationY) = Moments.MeanAndDeviation(y);
        double correlation = x.Zip(y, (a, b) => (a - meanX) * (b - meanY)).Sum() / (x.Length - 1) / deviationX / deviationY;
        double ratio = deviationY / deviationX;
        return (correlation * ratio, ratio * Math.Sqrt((1 - (correlation * correlation)) / (x.Length - 2)));
    }
}
