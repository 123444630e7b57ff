using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace StarTime.Core;

/// <summary>
/// Ridge regression in glmnet's terms: it minimises (1/2n) ‖y − Xβ‖² + (λ / 2s) Σ sⱼ² βⱼ², where s and sⱼ are the root
/// mean squares of y and of column j. A column of zeros, as a centred constant is, gets a zero coefficient.
/// </summary>
internal static class Ridge
{
    // No finite penalty empties a ridge fit, so the path starts at this multiple of the one that empties the lasso.
    private const double AboveLasso = 1000;

    // The share of the largest eigenvalue below which one is rounding error.
    private const double Negligible = 1e-13;

    public static double[] DefaultPenalties(Regression regression, int count)
    {
        double[] inverseScales = InverseScales(regression);
        double largest = 0;
        for (int column = 0; column < regression.Columns; column++)
            largest = Math.Max(largest, Math.Abs(regression.Correlations[column]) * inverseScales[column]);
        return PenaltyPath.From(AboveLasso * largest, regression, count);
    }

    /// <summary>The fit at each penalty, from one eigendecomposition. Every non-zero coefficient counts as a parameter.</summary>
    public static PathPoint[] Path(Regression regression, double[] penalties)
    {
        (double[] eigenvalues, Matrix directions) = Decompose(regression);
        double[] products = new double[eigenvalues.Length];
        for (int k = 0; k < products.Length; k++)
            products[k] = Kernels.Dot(directions.Row(k), regression.Correlations);

        double responseScale = regression.ResponseMeanSquare > 0 ? Math.Sqrt(regression.ResponseMeanSquare) : 1;
        double[] weights = new double[eigenvalues.Length], padded = new double[directions.Stride];
        return Array.ConvertAll(penalties, lambda =>
        {
            for (int k = 0; k < weights.Length; k++)
                weights[k] = products[k] / (eigenvalues[k] + (lambda / responseScale));
            Kernels.CombineRows(directions, weights, padded);
            double[] coefficients = padded[..regression.Columns];
            int parameters = coefficients.Count(value => value != 0);
            return new PathPoint(lambda, coefficients, regression.MeanSquaredError(coefficients), parameters, Converged: true);
        });
    }

    private static double[] InverseScales(Regression regression)
    {
        double[] inverses = new double[regression.Columns];
        for (int column = 0; column < inverses.Length; column++)
        {
            double meanSquare = regression.ColumnMeanSquare(column);
            inverses[column] = meanSquare > 0 ? 1 / Math.Sqrt(meanSquare) : 0;
        }
        return inverses;
    }

    // The positive eigenvalues of the scaled columns' G, and its eigenvectors as rows, divided by the columns' scales.
    private static (double[] Eigenvalues, Matrix Directions) Decompose(Regression regression)
    {
        int columns = regression.Columns;
        if (columns == 0)
            return ([], new Matrix(0, 0));

        double[] inverseScales = InverseScales(regression);
        Matrix? rows = regression is WideRegression ? ScaledRows(regression.Images, inverseScales) : null;
        Matrix products = rows is null ? regression.Gram : Kernels.RowProducts(rows, rows.Rows);
        var decomposition = DenseMatrix
            .Create(products.Rows, products.Rows, (i, j) => products[i, j] * (rows is null ? inverseScales[i] * inverseScales[j] : 1))
            .Evd(Symmetricity.Symmetric);

        double[] all = [.. decomposition.EigenValues.Select(value => value.Real)];
        double floor = Negligible * all.Max();
        int[] kept = [.. Enumerable.Range(0, all.Length).Where(k => all[k] > floor)];
        var directions = new Matrix(kept.Length, columns);
        for (int k = 0; k < kept.Length; k++)
        {
            double[] vector = decomposition.EigenVectors.Column(kept[k]).ToArray();
            if (rows is null)
                vector.CopyTo(directions.Row(k));
            else
                Kernels.CombineRows(rows, vector, directions.PaddedRow(k));
            double length = rows is null ? 1 : Math.Sqrt(all[kept[k]]);
            for (int column = 0; column < columns; column++)
                directions[k, column] *= inverseScales[column] / length;
        }
        return (Array.ConvertAll(kept, k => all[k]), directions);
    }

    private static Matrix ScaledRows(Matrix columns, double[] inverseScales)
    {
        Matrix rows = columns.Transposed();
        for (int row = 0; row < rows.Rows; row++)
        {
            for (int column = 0; column < rows.Columns; column++)
                rows[row, column] *= inverseScales[column];
        }
        return rows;
    }
}
