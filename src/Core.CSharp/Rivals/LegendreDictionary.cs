namespace StarTime.Core;

/// <summary>Legendre polynomials, orthonormal on [0, 1], at evenly spaced lags that include both ends.</summary>
internal static class LegendreDictionary
{
    /// <summary>One array of lag weights for each degree from 0 to the given one.</summary>
    public static double[][] Create(int degree, int lags)
    {
        double[][] polynomials = [.. Enumerable.Range(0, degree + 1).Select(_ => new double[lags])];
        for (int lag = 0; lag < lags; lag++)
        {
            double x = (2 * lag / Math.Max(1.0, lags - 1)) - 1, previous = 0, current = 1;
            for (int l = 0; l <= degree; l++)
            {
                polynomials[l][lag] = Math.Sqrt((2 * l) + 1) * current;
                (previous, current) = (current, ((((2 * l) + 1) * x * current) - (l * previous)) / (l + 1));
            }
        }
        return polynomials;
    }
}
