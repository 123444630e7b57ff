using MathNet.Numerics;

namespace StarTime.Core;

/// <summary>
/// The long-run variance of the scores from their products with slow cosines. The same sum is formed for draws of
/// errors whose variance is known: its mean there gives the bias to undo, and its spread the degrees of freedom.
/// </summary>
/// <remarks>
/// A joint test never inverts the estimated covariance, which is far too noisy for many lags. It measures distance
/// as the classical F test does, and estimates only the scale of that distance and how unevenly it is spread.
/// </remarks>
internal sealed class CosineVariance : IScoreVariance
{
    private const int EvennessDraws = 24;

    private readonly Matrix modelCovariance, classicalCovariance;

    // A row for each term: its product with each cosine, for the observed residuals and then for each draw.
    private readonly Matrix products;
    private readonly int cosines;

    public CosineVariance(InferenceSample sample, Matrix weights, ResidualDraws draws)
    {
        double[][] loadings = [.. Enumerable.Range(0, weights.Rows).Select(term => draws.Errors.Loadings(weights.Row(term)))];
        var byTerm = new Matrix(loadings.Length, loadings[0].Length);
        for (int term = 0; term < loadings.Length; term++)
            loadings[term].CopyTo(byTerm.Row(term));
        modelCovariance = Kernels.RowProducts(byTerm, byTerm.Rows);
        classicalCovariance = Kernels.RowProducts(weights, weights.Rows);
        cosines = draws.Cosines.Rows;
        products = new Matrix(weights.Rows, cosines * draws.Residuals.Length);
        double[] scores = new double[draws.Cosines.Stride];
        for (int term = 0; term < weights.Rows; term++)
        {
            ReadOnlySpan<double> weight = weights.Row(term);
            for (int draw = 0; draw < draws.Residuals.Length; draw++)
            {
                double[] residuals = draws.Residuals[draw];
                Array.Clear(scores);
                for (int row = 0; row < weight.Length; row++)
                    scores[sample.DateOfRow[row]] += weight[row] * residuals[row];
                Kernels.DotRows(draws.Cosines, 0, scores, products.Row(term).Slice(draw * cosines, cosines));
            }
        }
    }

    public (double Variance, double Degrees) Of(double[] contrast)
    {
        (double scale, double degrees) = Scale(Contrasts.Apply([contrast], products));
        return (scale * Contrasts.Covariance([contrast], modelCovariance)[0, 0], degrees);
    }

    public double PValue(double[][] contrasts, double[] values)
    {
        var factor = new Cholesky(Contrasts.Covariance(contrasts, classicalCovariance));
        factor.SolveLower(values);
        Matrix whitened = factor.SolveLower(Contrasts.Apply(contrasts, products));
        Matrix model = factor.SolveLower(factor.SolveLower(Contrasts.Covariance(contrasts, modelCovariance)).Transposed());
        (double scale, double degrees) = Scale(whitened);

        // Dependence and heteroskedasticity load the distance on a few directions, which count as fewer restrictions.
        // The model knows the first, and the second shows as more concentration than in its draws.
        double trace = 0, squares = 0;
        for (int row = 0; row < model.Rows; row++)
            (trace, squares) = (trace + model[row, row], squares + Kernels.Dot(model.Row(row), model.Row(row)));
        double restrictions = Math.Max(1, trace * trace / squares);
        double evenness = factor.Rank == 1
            ? 1
            : Math.Clamp(Concentration(whitened, 1, EvennessDraws) / Concentration(whitened, 0, 1), 1 / restrictions, 1);
        double ratio = Kernels.Dot(values, values) / (trace * scale), above = evenness * restrictions, below = Math.Max(1, evenness * degrees);
        return double.IsFinite(ratio + above + below)
            ? SpecialFunctions.BetaRegularized(below / 2, above / 2, below / (below + (above * ratio)))
            : double.NaN;
    }

    // The observed sum of squares over its mean in the draws, and Satterthwaite's degrees of freedom.
    private (double Scale, double Degrees) Scale(Matrix combined)
    {
        double[] sums = new double[combined.Columns / cosines];
        for (int row = 0; row < combined.Rows; row++)
        {
            for (int draw = 0; draw < sums.Length; draw++)
            {
                ReadOnlySpan<double> own = combined.Row(row).Slice(draw * cosines, cosines);
                sums[draw] += Kernels.Dot(own, own);
            }
        }
        (double mean, double deviation) = Moments.MeanAndDeviation(sums.AsSpan(1));
        return (sums[0] / mean, Math.Clamp(2 * Math.Pow(mean / deviation, 2), 1, cosines * combined.Rows));
    }

    // tr(Ω²) / tr(Ω)², from pairs of different cosines, whose products are nearly independent.
    private double Concentration(Matrix whitened, int firstDraw, int count)
    {
        double crossed = 0, lengths = 0;
        var byCosine = new Matrix(cosines, whitened.Rows);
        for (int draw = firstDraw; draw < firstDraw + count; draw++)
        {
            for (int row = 0; row < whitened.Rows; row++)
            {
                for (int wave = 0; wave < cosines; wave++)
                    byCosine[wave, row] = whitened[row, (draw * cosines) + wave];
            }
            Matrix pairs = Kernels.RowProducts(byCosine, cosines);
            for (int wave = 1; wave < cosines; wave++)
            {
                crossed += Kernels.Dot(pairs.Row(wave)[..wave], pairs.Row(wave));
                for (int other = 0; other < wave; other++)
                    lengths += pairs[wave, wave] * pairs[other, other];
            }
        }
        return crossed / lengths;
    }
}
