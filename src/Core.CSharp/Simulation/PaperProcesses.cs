namespace StarTime.Core;

/// <summary>The six processes that Corillon, Smeekes and Wilms (2026) simulate.</summary>
internal static class PaperProcesses
{
    private const int MonthlyLags = 12;

    /// <summary>1 is aggregated, 2 is aggregated and sparse, and 3 is only sparse.</summary>
    public static LagProcess Autoregression(int number) => new(
        number switch
        {
            1 => [0.3, .. Flat(-0.2, 4), .. Flat(0.02, 10), .. Flat(0.01, 5)],
            2 => [0.5, .. Flat(-0.1, 4), .. Flat(0, 15)],
            3 => [0.5, -0.1, 0.2, 0.05, -0.3, .. Flat(0, 15)],
            _ => throw new ArgumentOutOfRangeException(nameof(number)),
        },
        []);

    /// <summary>1 has three covariates with beta weights, 2 adds seven irrelevant ones, and 3 has flat weights.</summary>
    public static LagProcess Mixed(int number) => new(
        [0.3, 0.01, 0, 0],
        number switch
        {
            1 => BetaWeights(),
            2 => [.. BetaWeights(), .. Enumerable.Repeat(Flat(0, MonthlyLags), 7)],
            3 => [.. Enumerable.Range(1, 3).Select(k => Flat(5.0 * k / MonthlyLags, MonthlyLags))],
            _ => throw new ArgumentOutOfRangeException(nameof(number)),
        });

    private static double[][] BetaWeights() => [Beta(1, 3), Beta(2, 3), Beta(2, 2)];

    private static double[] Beta(double a, double b) => LagPolynomials.Weights(LagPolynomial.Beta, [1, a, b], MonthlyLags);

    private static double[] Flat(double value, int lags) => [.. Enumerable.Repeat(value, lags)];
}
