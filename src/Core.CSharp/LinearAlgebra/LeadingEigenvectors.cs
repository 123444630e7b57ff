using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace StarTime.Core;

/// <summary>The first few eigenvectors of a positive semi-definite matrix, by subspace iteration.</summary>
internal static class LeadingEigenvectors
{
    // Each step shrinks the error by the ratio of the first eigenvalue past the spare vectors to the last one wanted.
    private const int Spare = 8, Steps = 40;

    // The share of the trace below which an eigenvalue is rounding error.
    private const double Negligible = 1e-11;

    /// <summary>As rows of unit length, the largest eigenvalue's first. There are fewer if the rank is lower.</summary>
    public static Matrix Of(Matrix symmetric, int count)
    {
        int size = symmetric.Rows, width = Math.Min(size, count + Spare);
        if (Math.Min(size, count) == 0)
            return new Matrix(0, size);
        double floor = Negligible * Enumerable.Range(0, size).Sum(i => symmetric[i, i]);
        Matrix basis = new(width, size), images = new(width, size);
        for (int k = 0; k < width; k++)
        {
            // Any start without a pattern will do, and a fixed one makes the result repeat.
            for (int i = 0; i < size; i++)
                images[k, i] = Math.Sin((k + 1.0) * (i + 1) * (i + k + 2));
        }
        for (int step = 0; step <= Steps; step++)
        {
            (basis, images) = (images, basis);
            Orthonormalise(basis, step == 0 ? 0 : floor);
            for (int k = 0; k < width; k++)
                Kernels.DotRows(symmetric, 0, basis.PaddedRow(k), images.Row(k));
        }
        var small = DenseMatrix
            .Create(width, width, (k, l) => Kernels.Dot(basis.Row(Math.Min(k, l)), images.Row(Math.Max(k, l))))
            .Evd(Symmetricity.Symmetric);
        var vectors = new Matrix(Math.Min(count, small.EigenValues.Count(value => value.Real > floor)), size);
        for (int k = 0; k < vectors.Rows; k++)
            Kernels.CombineRows(basis, small.EigenVectors.Column(width - 1 - k).ToArray(), vectors.PaddedRow(k));
        return vectors;
    }

    // A row that adds nothing to those before it becomes zero.
    private static void Orthonormalise(Matrix rows, double floor)
    {
        for (int k = 0; k < rows.Rows; k++)
        {
            Span<double> row = rows.PaddedRow(k);
            for (int earlier = 0; earlier < k; earlier++)
                Kernels.AddScaled(row, -Kernels.Dot(row, rows.PaddedRow(earlier)), rows.PaddedRow(earlier));
            double length = Math.Sqrt(Kernels.Dot(row, row)), factor = length > floor ? 1 / length : 0;
            foreach (ref double entry in row)
                entry *= factor;
        }
    }
}
