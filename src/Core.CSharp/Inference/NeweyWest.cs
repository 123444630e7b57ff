using MathNet.Numerics;

namespace StarTime.Core;

/// <summary>The textbook covariance: Bartlett's weights, no prewhitening and no correction. In a pool it is Driscoll and Kraay's.</summary>
internal sealed class NeweyWest : IScoreVariance
{
    private readonly Matrix covariance;

    /// <summary>From the scores, a row for each date.</summary>
    public NeweyWest(Matrix scores, int lags)
    {
        covariance = new Matrix(scores.Columns, scores.Columns);
        double[] nearby = new double[scores.Stride];
        int reach = Math.Min(lags, scores.Rows);
        for (int date = 0; date < scores.Rows; date++)
        {
            Array.Clear(nearby);
            for (int other = Math.Max(0, date - reach); other <= Math.Min(scores.Rows - 1, date + reach); other++)
                Kernels.AddScaled(nearby, 1 - (Math.Abs(date - other) / (lags + 1.0)), scores.PaddedRow(other));
            Kernels.AddOuter(covariance, scores.Row(date), nearby);
        }
    }

    public (double Variance, double Degrees) Of(double[] contrast) => (Contrasts.Covariance([contrast], covariance)[0, 0], double.PositiveInfinity);

    public double PValue(double[][] contrasts, double[] values)
    {
        var factor = new Cholesky(Contrasts.Covariance(contrasts, covariance));
        factor.SolveLower(values);
        return factor.Rank == values.Length ? SpecialFunctions.GammaUpperRegularized(factor.Rank / 2.0, Kernels.Dot(values, values) / 2) : double.NaN;
    }
}
