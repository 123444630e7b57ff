namespace StarTime.Core;

/// <summary>What is done to Shift + Slope × forecast to reach the scale that is reported.</summary>
internal enum Link
{
    Identity,
    Exponential,

    /// <summary>From a change in logarithms to growth in percent.</summary>
    PercentGrowth,
    Square,
    ExponentialLessOne,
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
        if (Link == Link.Square)
            return (Math.Max(0, linear) * linear) + (Slope * Slope * variance);
        double grown = Math.Exp(linear + (Slope * Slope * variance / 2));
        return Link switch
        {
            Link.Exponential => grown,
            Link.ExponentialLessOne => grown - 1,
            _ => 100 * (grown - 1),
        };
    }

    /// <summary>From a way to a level, the way to its growth in percent on an earlier level.</summary>
    public Conversion GrowthOn(double earlier) => Link switch
    {
        Link.Identity => new(Link.Identity, 100 * ((Shift / earlier) - 1), 100 * Slope / earlier),
        Link.Exponential => new(Link.PercentGrowth, Shift - Math.Log(earlier), Slope),
        _ => this with { Shift = double.NaN },
    };
}
