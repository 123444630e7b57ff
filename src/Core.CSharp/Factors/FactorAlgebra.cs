namespace StarTime.Core;

/// <summary>Operations on the small matrices of a factor model.</summary>
internal static class FactorAlgebra
{
    public static Matrix Tabulate(int rows, int columns, Func<int, int, double> entry)
    {
        var matrix = new Matrix(rows, columns);
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
                matrix[row, column] = entry(row, column);
        }
        return matrix;
    }

    public static Matrix Product(Matrix left, Matrix right)
    {
        var product = new Matrix(left.Rows, right.Columns);
        for (int row = 0; row < left.Rows; row++)
            Kernels.CombineRows(right, left.Row(row), product.PaddedRow(row));
        return product;
    }

    /// <summary>outer × inner × outer′ for a symmetric inner matrix, exactly symmetric itself.</summary>
    public static Matrix Sandwich(Matrix outer, Matrix inner)
    {
        Matrix product = Product(Product(outer, inner), outer.Transposed());
        return Tabulate(outer.Rows, outer.Rows, (row, column) => (product[row, column] + product[column, row]) / 2);
    }

    /// <summary>
    /// The expected log-density, less its constant, of some draws from N(0, covariance) whose outer products have the
    /// given expected sum. It is −∞ for a singular covariance.
    /// </summary>
    public static double ExpectedLogDensity(Matrix covariance, Matrix products, int draws)
    {
        var cholesky = new Cholesky(covariance);
        if (cholesky.Rank < covariance.Rows)
            return double.NegativeInfinity;
        Matrix root = cholesky.SolveLower(covariance), whitened = cholesky.SolveLower(cholesky.SolveLower(products).Transposed());
        double density = 0;
        for (int i = 0; i < covariance.Rows; i++)
            density -= (draws * Math.Log(root[i, i])) + (whitened[i, i] / 2);
        return density;
    }
}
