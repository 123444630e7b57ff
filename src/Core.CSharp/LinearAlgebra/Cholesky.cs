namespace StarTime.Core;

/// <summary>
/// The factor L of a positive semi-definite matrix. A column that depends on earlier ones is left out, and
/// solutions have zero there.
/// </summary>
internal sealed class Cholesky
{
    // The share of a column's squared length below which what is new in it is rounding error.
    private const double Dependent = 1e-13;

    // Row i holds column i of L, so that elimination runs along rows.
    private readonly Matrix upper;
    private readonly double[] reciprocals;

    public Cholesky(Matrix symmetric)
        : this(symmetric, Dependent)
    {
    }

    public Cholesky(Matrix symmetric, double dependent)
    {
        int size = symmetric.Rows;
        upper = new Matrix(size, size);
        reciprocals = new double[size];
        var work = new Matrix(2, size);
        Span<double> weights = work.Row(0), known = work.PaddedRow(1);
        for (int i = 0; i < size; i++)
        {
            for (int k = 0; k < i; k++)
                weights[k] = upper[k, i];
            Kernels.CombineRows(upper, weights[..i], known);
            ReadOnlySpan<double> given = symmetric.Row(i);
            double pivot = given[i] - known[i];
            if (!(pivot > dependent * given[i]))
                continue;
            double reciprocal = reciprocals[i] = 1 / Math.Sqrt(pivot);
            Span<double> row = upper.Row(i);
            for (int j = i; j < row.Length; j++)
                row[j] = (given[j] - known[j]) * reciprocal;
            Rank++;
        }
    }

    public int Rank { get; }

    /// <summary>Overwrites the vector with L⁻¹ times it.</summary>
    public void SolveLower(Span<double> vector)
    {
        for (int i = 0; i < reciprocals.Length; i++)
        {
            vector[i] *= reciprocals[i];
            Kernels.AddScaled(vector[(i + 1)..reciprocals.Length], -vector[i], upper.Row(i)[(i + 1)..]);
        }
    }

    /// <summary>Overwrites the right-hand side with the solution.</summary>
    public void Solve(Span<double> vector)
    {
        SolveLower(vector);
        for (int i = reciprocals.Length - 1; i >= 0; i--)
            vector[i] = (vector[i] - Kernels.Dot(upper.Row(i)[(i + 1)..], vector[(i + 1)..])) * reciprocals[i];
    }

    /// <summary>L⁻¹ times a matrix.</summary>
    public Matrix SolveLower(Matrix right)
    {
        var solved = new Matrix(right.Rows, right.Columns);
        double[] weights = new double[right.Rows];
        for (int i = 0; i < right.Rows; i++)
        {
            for (int k = 0; k < i; k++)
                weights[k] = -upper[k, i] * reciprocals[i];
            Kernels.CombineRows(solved, weights.AsSpan(0, i), solved.PaddedRow(i));
            Kernels.AddScaled(solved.PaddedRow(i), reciprocals[i], right.PaddedRow(i));
        }
        return solved;
    }
}
