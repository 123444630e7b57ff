namespace StarTime.Core;

/// <summary>
/// A least-squares loss, as every estimator sees it: n rows, G = XᵀX/n, c = Xᵀy/n and yᵀy/n. It has no intercept;
/// whoever wants one centres the data first.
/// </summary>
/// <remarks>
/// Each column has an <i>image</i>, linear in the column: its row of G, or the column itself when columns outnumber
/// rows. Solvers add and subtract images, so the same code runs without an N × N matrix on wide problems.
/// </remarks>
internal abstract class Regression(int rows, Matrix images, double[] correlations, double responseMeanSquare)
{
    public int Rows => rows;

    public int Columns => images.Rows;

    /// <summary>The sample size that criteria use. Pooled or weighted rows count for less than their number.</summary>
    public double EffectiveRows { get; set; } = rows;

    /// <summary>The sum of the rows' weights, which decides this loss's share of a pooled one.</summary>
    public double TotalWeight { get; set; } = rows;

    /// <summary>c = Xᵀy/n.</summary>
    public ReadOnlySpan<double> Correlations => correlations.AsSpan(0, Columns);

    /// <summary>yᵀy/n.</summary>
    public double ResponseMeanSquare => responseMeanSquare;

    /// <summary>G = XᵀX/n. On a wide problem it is built when first asked for, at N² memory.</summary>
    public abstract Matrix Gram { get; }

    public Matrix Images => images;

    /// <summary>The image of y, padded. Less the image of Xβ, it is the <i>remainder</i> of β.</summary>
    public abstract ReadOnlySpan<double> ResponseImage { get; }

    /// <summary>The loss of a matrix whose rows are the columns of X. The matrix is taken over, not copied.</summary>
    public static Regression OfColumns(Matrix columns, ReadOnlySpan<double> response)
    {
        var wide = WideRegression.Create(columns, response);
        return IsWide(response.Length, columns.Rows) ? wide : wide.ToTall();
    }

    /// <summary>The loss of one array for each row of X.</summary>
    public static Regression OfRows(double[][] x, double[] y)
    {
        var columns = new Matrix(x.Length == 0 ? 0 : x[0].Length, x.Length);
        for (int row = 0; row < x.Length; row++)
        {
            for (int column = 0; column < columns.Rows; column++)
                columns[column, row] = x[row][column];
        }
        return OfColumns(columns, y);
    }

    public static bool IsWide(int rows, int columns) => columns > rows;

    /// <summary>The diagonal of G.</summary>
    public abstract double ColumnMeanSquare(int column);

    /// <summary>Entries of r = c − Gβ, from the given column on, out of the remainder of β.</summary>
    public abstract void Correlate(ReadOnlySpan<double> remainder, int first, Span<double> target);

    /// <summary>SSR/n, out of the remainder of β.</summary>
    public abstract double MeanSquaredError(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> remainder);

    /// <summary>
    /// The products of a vector, given by its image, with sums of columns. Column j belongs to sum labels[j] − 1, or
    /// to none if that is negative, and <paramref name="sums"/> holds the image of each.
    /// </summary>
    public abstract void GroupProducts(ReadOnlySpan<double> image, ReadOnlySpan<int> labels, Matrix sums, Span<double> target);

    /// <summary>The loss on new columns, each a weighted sum of neighbouring ones.</summary>
    public Regression Combine(IReadOnlyList<ColumnMix> mixes)
    {
        var mixed = new Matrix(mixes.Count, images.Columns);
        double[] mixedCorrelations = new double[Matrix.Pad(mixes.Count)];
        for (int k = 0; k < mixes.Count; k++)
        {
            (int first, double[] weights) = mixes[k];
            for (int j = 0; j < weights.Length; j++)
                Kernels.AddScaled(mixed.PaddedRow(k), weights[j], images.PaddedRow(first + j));
            mixedCorrelations[k] = Kernels.Dot(weights, Correlations[first..]);
        }
        Regression combined = FromMixedImages(mixed, mixedCorrelations, mixes);
        (combined.EffectiveRows, combined.TotalWeight) = (EffectiveRows, TotalWeight);
        return combined;
    }

    /// <summary>Writes the remainder of β to a span as long as <see cref="ResponseImage"/>.</summary>
    public void Remainder(ReadOnlySpan<double> coefficients, Span<double> target) =>
        Kernels.SubtractRows(ResponseImage, images, coefficients[..Columns], target);

    /// <summary>SSR/n.</summary>
    public double MeanSquaredError(ReadOnlySpan<double> coefficients)
    {
        Span<double> remainder = images.Stride <= 512 ? stackalloc double[images.Stride] : new double[images.Stride];
        Remainder(coefficients, remainder);
        return MeanSquaredError(coefficients, remainder);
    }

    /// <summary>The least-squares coefficients, with zero for each column that depends on earlier ones.</summary>
    public double[] LeastSquares()
    {
        double[] coefficients = Correlations.ToArray();
        new Cholesky(Gram).Solve(coefficients);
        return coefficients;
    }

    protected abstract Regression FromMixedImages(Matrix mixed, double[] mixedCorrelations, IReadOnlyList<ColumnMix> mixes);
}

/// <summary>A weighted sum of the columns from <paramref name="First"/> on.</summary>
internal readonly record struct ColumnMix(int First, double[] Weights)
{
    public static ColumnMix Mean(int first, int count)
    {
        double[] weights = new double[count];
        Array.Fill(weights, 1.0 / count);
        return new ColumnMix(first, weights);
    }

    /// <summary>Coefficients on the original columns, from those on their mixes.</summary>
    public static double[] Expand(IReadOnlyList<ColumnMix> mixes, ReadOnlySpan<double> mixed, int columns)
    {
        double[] coefficients = new double[columns];
        for (int k = 0; k < mixes.Count; k++)
            Kernels.AddScaled(coefficients.AsSpan(mixes[k].First, mixes[k].Weights.Length), mixed[k], mixes[k].Weights);
        return coefficients;
    }
}
