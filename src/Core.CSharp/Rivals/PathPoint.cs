namespace StarTime.Core;

/// <summary>The fit at one penalty of a path. <paramref name="Parameters"/> is the Q of an information criterion.</summary>
internal sealed record PathPoint(double Lambda, double[] Coefficients, double MeanSquaredError, int Parameters, bool Converged);

/// <summary>The default penalties of an estimator that has only one.</summary>
internal static class PenaltyPath
{
    public const int Length = 100;

    /// <summary>Evenly spaced in logarithm down to 1e-4 of the first, or 1e-2 with fewer rows than columns.</summary>
    public static double[] From(double first, Regression regression, int count)
    {
        double ratio = Regression.IsWide(regression.Rows, regression.Columns) ? 1e-2 : 1e-4;
        return PenaltyGrid.Falling(first, first * ratio, count);
    }
}
