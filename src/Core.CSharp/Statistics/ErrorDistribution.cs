namespace StarTime.Core;

/// <summary>
/// The distribution of one forecast's error. It has the shape of the past standardised errors, stretched on each side
/// of its median so that it agrees with the forecast's interval. Its quantiles therefore never cross.
/// </summary>
internal sealed class ErrorDistribution
{
    // Fewer errors than this cannot show a skew, so they are mirrored.
    private const int FewestForSkew = 40;
    private const int Steps = 200;

    private readonly double[] shape;
    private readonly double tail, centre, median, slopeBelow, slopeAbove;

    /// <param name="sorted">The past standardised errors, rising.</param>
    /// <param name="size">What a standardised error of 1 is today.</param>
    /// <param name="below">The interval's lower bound, less the forecast.</param>
    /// <param name="above">The same for the upper bound.</param>
    /// <param name="coverage">The interval's coverage.</param>
    public ErrorDistribution(ReadOnlySpan<double> sorted, double size, double below, double above, double coverage)
    {
        shape = sorted.ToArray();
        if (shape.Length < FewestForSkew)
            shape = [.. shape.Concat(shape.Select(ratio => -ratio)).Order()];
        centre = Shape(0.5);
        tail = (Shape(0.75) - Shape(0.25)) / 2;
        median = Math.Clamp(size * centre, below, above);
        slopeBelow = Slope(below, Shape((1 - coverage) / 2));
        slopeAbove = Slope(above, Shape((1 + coverage) / 2));

        double Slope(double bound, double reach) => reach == centre ? size : (bound - median) / (reach - centre);
    }

    public double Quantile(double level)
    {
        double away = Shape(level) - centre;
        return median + (away * (away < 0 ? slopeBelow : slopeAbove));
    }

    /// <summary>The probability of an error below this one.</summary>
    public double Below(double error)
    {
        double low = 0, high = 1;
        for (int step = 0; step < 40; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = Quantile(middle) < error ? (middle, high) : (low, middle);
        }
        return double.IsNaN(error) ? double.NaN : low;
    }

    /// <summary>The continuous ranked probability score, which is twice the mean pinball loss over all levels.</summary>
    public double RankedProbabilityScore(double error)
    {
        double sum = 0;
        for (int step = 0; step < Steps; step++)
        {
            double level = (step + 0.5) / Steps;
            sum += Losses.Pinball(error, Quantile(level), level);
        }
        return 2 * sum / Steps;
    }

    // The kth of n errors stands at k / (n + 1). Past the first and the last, the tails are exponential.
    private double Shape(double level)
    {
        double place = level * (shape.Length + 1);
        if (place <= 1)
            return shape[0] + (tail * Math.Log(place));
        if (place >= shape.Length)
            return shape[^1] - (tail * Math.Log(shape.Length + 1 - place));
        int before = (int)place - 1;
        return shape[before] + ((place - before - 1) * (shape[before + 1] - shape[before]));
    }
}
