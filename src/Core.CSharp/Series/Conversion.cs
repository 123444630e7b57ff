namespace StarTime.Core;

/// <summary>What is done to Shift + Slope × forecast to reach the scale that is reported.</summary>
internal enum Link
{
    Identity,
    Exponential,

    /// <summary>From a change in logarithms to growth in percent.</summary>
    PercentGrowth,
}

/// <summary>The way from a forecast of a transformed series back to its level or rate. Shift is NaN where there is none.</summary>
internal readonly record struct Conversion(Link Link, double Shift, double Slope)
{
    /// <summary>The image of one value, such as an outcome or the bound of an interval.</summary>
    public double Point(double value) => Mean(value, 0);

    /// <summary>The expected image of a normal forecast, which for logarithms is above the image of its mean.</summary>
    public double Mean(double forecast, double variance)
    {
        double linear = Shift + (Slope * forecast);
        if (Link == Link.Identity)
            return linear;
        double grown = Math.Exp(linear + (Slope * Slope * variance / 2));
        return Link == Link.Exponential ? grown : 100 * (grown - 1);
    }
}
