namespace StarTime.Core;

/// <summary>FRED-MD's seven transforms, by their codes.</summary>
internal enum TransformCode
{
    Level = 1,
    Diff,
    Diff2,
    Log,
    DLog,
    DLog2,
    DGrowth,
}

/// <summary>Makes a series stationary, and finds the way back. NaN is a missing value, and spreads to what needs it.</summary>
internal static class Transforms
{
    /// <summary>The position of the first value that the transform cannot take, or −1.</summary>
    public static int FirstInvalid(TransformCode code, ReadOnlySpan<double> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (TakesLogs(code) ? values[i] <= 0 : code == TransformCode.DGrowth && values[i] == 0 && i + 1 < values.Length)
                return i;
        }
        return -1;
    }

    public static bool TakesLogs(TransformCode code) => code is TransformCode.Log or TransformCode.DLog or TransformCode.DLog2;

    /// <summary>How many earlier values each result needs.</summary>
    public static int Reach(TransformCode code) => code switch
    {
        TransformCode.Level or TransformCode.Log => 0,
        TransformCode.Diff or TransformCode.DLog => 1,
        _ => 2,
    };

    public static double[] Apply(TransformCode code, ReadOnlySpan<double> values, double scale)
    {
        double[] result = values.ToArray();
        if (TakesLogs(code))
        {
            foreach (ref double value in result.AsSpan())
                value = Math.Log(value);
        }
        for (int pass = 0; pass < Reach(code); pass++)
        {
            bool growth = code == TransformCode.DGrowth && pass == 0;
            for (int i = result.Length - 1; i >= 0; i--)
                result[i] = i == 0 ? double.NaN : growth ? (result[i] / result[i - 1]) - 1 : result[i] - result[i - 1];
        }
        foreach (ref double value in result.AsSpan())
            value *= scale;
        return result;
    }

    /// <summary>From a transformed value to the level, given the levels of the two periods before it.</summary>
    public static Conversion ToLevel(TransformCode code, double scale, double previous, double beforeThat) => code switch
    {
        TransformCode.Level => new(Link.Identity, 0, 1 / scale),
        TransformCode.Diff => new(Link.Identity, previous, 1 / scale),
        TransformCode.Diff2 => new(Link.Identity, (2 * previous) - beforeThat, 1 / scale),
        TransformCode.Log => new(Link.Exponential, 0, 1 / scale),
        TransformCode.DLog => new(Link.Exponential, Math.Log(previous), 1 / scale),
        TransformCode.DLog2 => new(Link.Exponential, (2 * Math.Log(previous)) - Math.Log(beforeThat), 1 / scale),
        _ => new(Link.Identity, previous * previous / beforeThat, previous / scale),
    };

    /// <summary>From a value of a series in logarithms to growth at an annual rate, in percent.</summary>
    public static Conversion ToAnnualRate(TransformCode code, double scale, int periodsAYear, double previous, double beforeThat)
    {
        double logGrowth = code == TransformCode.DLog ? 0 : ToLevel(code, scale, previous, beforeThat).Shift - Math.Log(previous);
        return new(Link.PercentGrowth, periodsAYear * logGrowth, periodsAYear / scale);
    }
}
