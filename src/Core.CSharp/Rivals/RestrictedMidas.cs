namespace StarTime.Core;

/// <summary>
/// A restricted MIDAS fit. <paramref name="Parameters"/> holds, block after block, a restricted block's p₁, p₂, … or a
/// free block's coefficients.
/// </summary>
internal sealed record MidasFit(double[] Coefficients, double[] Parameters, double MeanSquaredError, bool Converged);

/// <summary>
/// Least squares with each restricted block's coefficients on a lag polynomial (Ghysels, Santa-Clara and Valkanov, 2004).
/// </summary>
/// <remarks>
/// Given the shapes p₂, p₃, …, all else is linear and is solved for, so only the shapes are searched: by damped Newton
/// steps, because residuals are large and Gauss-Newton would crawl. The result is the local minimum below the start.
/// </remarks>
internal sealed class RestrictedMidas
{
    private const int StepLimit = 2000;

    // The share of yᵀy/n below which the gain that a step promises is rounding error.
    private const double Tolerance = 1e-14;
    private const double FirstDamping = 0.1, LeastDamping = 1e-14;

    private readonly Regression regression;
    private readonly LagPolynomial polynomial;
    private readonly List<ColumnMix> mixes = [];
    private readonly List<Curve> curves = [];
    private readonly int shapeSize;

    private RestrictedMidas(Regression regression, IReadOnlyList<LagBlock> blocks, LagPolynomial polynomial, int parameters)
    {
        this.regression = regression;
        this.polynomial = polynomial;
        shapeSize = parameters - 1;
        foreach (LagBlock block in blocks)
        {
            if (!block.Restricted || block.Lags <= parameters)
            {
                mixes.AddRange(block.SingleLags());
                continue;
            }
            double[][] features = LagPolynomials.Features(polynomial, parameters, block.Lags);
            if (polynomial == LagPolynomial.Almon)
            {
                mixes.AddRange(features.Select(power => new ColumnMix(block.First, power)));
                continue;
            }
            double[] even = [.. Enumerable.Repeat(1.0 / block.Lags, block.Lags)];
            curves.Add(new Curve(mixes.Count, block, features, Centred(features, even)));
            mixes.Add(new ColumnMix(block.First, even));
        }
    }

    /// <summary>
    /// Every restricted block starts from the same parameters; an empty start is the polynomial's usual one. A block
    /// with no more lags than parameters is left free.
    /// </summary>
    public static MidasFit Fit(Regression regression, IReadOnlyList<LagBlock> blocks, LagPolynomial polynomial, double[] start)
    {
        start = start.Length > 0 ? start : LagPolynomials.UsualStart(polynomial);
        var search = new RestrictedMidas(regression, blocks, polynomial, start.Length);
        Point point = search.Evaluate([.. search.curves.SelectMany(_ => start[1..])]);
        bool converged = search.Descend(ref point);

        List<double> parameters = [.. point.Linear];
        for (int k = search.curves.Count - 1; k >= 0; k--)
            parameters.InsertRange(search.curves[k].Mix + 1, point.Shapes.AsSpan(k * search.shapeSize, search.shapeSize));
        return new MidasFit(point.Coefficients, [.. parameters], point.Error, converged);
    }

    private bool Descend(ref Point point)
    {
        double rounding = Tolerance * regression.ResponseMeanSquare, damping = FirstDamping;
        if (point.Shapes.Length == 0 || rounding == 0)
            return true;

        (Matrix hessian, double[] slopes) = Expand(point);
        for (int attempt = 0; attempt < StepLimit; attempt++)
        {
            var factor = new Cholesky(Damped(hessian, damping));
            if (factor.Rank < point.Rank + point.Shapes.Length)
            {
                damping *= 4;
                continue;
            }
            double[] step = [.. slopes];
            factor.Solve(step);
            double promised = Kernels.Dot(step, slopes);
            if (promised <= rounding)
                return true;

            double[] shapes = step[mixes.Count..];
            Kernels.AddScaled(shapes, 1, point.Shapes);
            Point trial = Evaluate(shapes);
            double delivered = (point.Error - trial.Error) / promised;
            damping = delivered > 0.75 ? Math.Max(damping / 4, LeastDamping) : delivered > 0.25 ? damping : damping * 4;
            if (delivered > 0.01)
            {
                point = trial;
                (hessian, slopes) = Expand(point);
            }
        }
        return false;
    }

    private Point Evaluate(double[] shapes)
    {
        ColumnMix[] shaped = [.. mixes];
        for (int k = 0; k < curves.Count; k++)
        {
            (int mix, LagBlock block, double[][] features, _) = curves[k];
            ReadOnlySpan<double> shape = shapes.AsSpan(k * shapeSize, shapeSize);
            shaped[mix] = new ColumnMix(block.First, LagPolynomials.Normalised(polynomial, features, shape, block.Lags));
        }
        Regression combined = regression.Combine(shaped);
        var factor = new Cholesky(combined.Gram);
        double[] linear = combined.Correlations.ToArray();
        factor.Solve(linear);
        double[] coefficients = ColumnMix.Expand(shaped, linear, regression.Columns);
        return new Point(shapes, shaped, linear, factor.Rank, coefficients, combined.MeanSquaredError(linear));
    }

    // The Hessian and the downhill gradient of half the error, in the linear parameters and then the shapes.
    private (Matrix Hessian, double[] Slopes) Expand(Point point)
    {
        double[] remainder = new double[regression.ResponseImage.Length], residual = new double[regression.Columns];
        regression.Remainder(point.Coefficients, remainder);
        regression.Correlate(remainder, 0, residual);

        List<ColumnMix> derivatives = [.. point.Mixes];
        double[][][] centred = [.. curves.Select(curve => Centred(curve.Features, point.Mixes[curve.Mix].Weights))];
        for (int k = 0; k < curves.Count; k++)
        {
            LagBlock block = curves[k].Block;
            foreach (double[] feature in centred[k])
                derivatives.Add(new ColumnMix(block.First, Product(feature, point.Coefficients.AsSpan(block.First))));
        }

        Matrix hessian = regression.Combine(derivatives).Gram;
        double[] slopes = new double[derivatives.Count];
        for (int k = 0; k < curves.Count; k++)
        {
            int mix = curves[k].Mix, first = mixes.Count + (k * shapeSize);
            // These sum to zero, since the block's p₁ is at its best; that removes a term of the second derivative.
            double[] pulls = Product(point.Mixes[mix].Weights, residual.AsSpan(curves[k].Block.First));
            for (int m = 0; m < shapeSize; m++)
            {
                double[] weighted = Product(pulls, centred[k][m]);
                double pull = weighted.Sum();
                slopes[first + m] = point.Linear[mix] * pull;
                hessian[first + m, mix] = hessian[mix, first + m] -= pull;
                for (int l = 0; l < shapeSize; l++)
                    hessian[first + m, first + l] -= point.Linear[mix] * Kernels.Dot(weighted, centred[k][l]);
            }
        }
        return (hessian, slopes);
    }

    // A step is as long as the variance, over the lags, of its change to the log weights, whatever the parametrisation.
    private Matrix Damped(Matrix hessian, double damping)
    {
        Matrix damped = hessian.Resized(hessian.Rows, hessian.Columns);
        for (int k = 0; k < curves.Count; k++)
        {
            double[][] features = curves[k].EvenlyCentred;
            double scale = damping * regression.ResponseMeanSquare / curves[k].Block.Lags;
            int first = mixes.Count + (k * shapeSize);
            for (int m = 0; m < shapeSize; m++)
            {
                for (int l = 0; l < shapeSize; l++)
                    damped[first + m, first + l] += scale * Kernels.Dot(features[m], features[l]);
            }
        }
        return damped;
    }

    private static double[][] Centred(double[][] features, double[] weights) => Array.ConvertAll(features, feature =>
    {
        double mean = Kernels.Dot(feature, weights);
        return Array.ConvertAll(feature, value => value - mean);
    });

    private static double[] Product(double[] left, ReadOnlySpan<double> right)
    {
        double[] product = new double[left.Length];
        for (int i = 0; i < product.Length; i++)
            product[i] = left[i] * right[i];
        return product;
    }

    /// <summary>A block whose shape is searched. <paramref name="Mix"/> is the place of its p₁ among the linear parameters.</summary>
    private sealed record Curve(int Mix, LagBlock Block, double[][] Features, double[][] EvenlyCentred);

    /// <summary>Shapes, with the best linear parameters for them.</summary>
    private sealed record Point(double[] Shapes, ColumnMix[] Mixes, double[] Linear, int Rank, double[] Coefficients, double Error);
}
