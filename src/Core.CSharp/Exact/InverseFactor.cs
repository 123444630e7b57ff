namespace StarTime.Core;

/// <summary>
/// A square U with U Uᵀ = H⁻¹, where H holds the cross-products of the clusters' summed columns. Row q belongs to
/// cluster q, and the columns are a basis that is orthonormal under H. Unlike a triangular factor it has no order,
/// so a split is one Gram-Schmidt step and a merge one reflection, and neither needs a substitution.
/// </summary>
internal sealed class InverseFactor
{
    // A dependent direction is given this little curvature. Newton then runs along it to the first kink, whose
    // merge takes the direction out again.
    private const double LeastCurvature = 1e-14;

    private Matrix basis = new(8, 8);
    private double[] byColumn = new double[8], byRow = new double[8];

    public int Size { get; private set; }

    public void Clear() => Size = 0;

    public void CopyFrom(InverseFactor other)
    {
        Size = 0;
        Reserve(other.basis.Rows);
        Size = other.Size;
        basis.CopyRowsFrom(other.basis, Size);
    }

    /// <summary>Appends a cluster that has left another, or has left zero if <paramref name="source"/> is negative.</summary>
    /// <param name="source">The row of the cluster it was part of.</param>
    /// <param name="products">Its row of H, ending with the diagonal entry.</param>
    /// <param name="typicalSquare">Stands in for the diagonal entry of a cluster without lags.</param>
    public void Split(int source, ReadOnlySpan<double> products, double typicalSquare)
    {
        int last = Size;
        if (last == basis.Rows)
            Reserve(2 * last);
        if (source < 0)
            basis.PaddedRow(last).Clear();
        else
            basis.PaddedRow(source).CopyTo(basis.PaddedRow(last));
        Span<double> overlap = byColumn.AsSpan(0, Matrix.Pad(last)), projection = byRow.AsSpan(0, ++Size);
        Kernels.CombineRows(basis, products, overlap);
        Kernels.DotRows(basis, 0, overlap, projection);
        double square = products[last];
        double fresh = Math.Max(square - Kernels.Dot(overlap, overlap), LeastCurvature * (square > 0 ? square : typicalSquare));
        double scale = -1 / Math.Sqrt(fresh);
        projection[last] -= 1;
        for (int row = 0; row < projection.Length; row++)
            basis[row, last] = scale * projection[row];
    }

    /// <summary>Ties a cluster to another, or to zero if <paramref name="into"/> is negative. The last row takes its place.</summary>
    public void Merge(int row, int into)
    {
        Span<double> normal = byColumn.AsSpan(0, Matrix.Pad(Size));
        basis.PaddedRow(row)[..normal.Length].CopyTo(normal);
        if (into >= 0)
            Kernels.AddScaled(normal, -1, basis.PaddedRow(into));
        int last = --Size;
        basis.PaddedRow(last).CopyTo(basis.PaddedRow(row));

        // Reflecting onto the largest entry keeps the long column of a dependent direction out of the others.
        int pivot = 0;
        double largest = 0;
        for (int column = 0; column <= last; column++)
        {
            if (Math.Abs(normal[column]) > largest)
                (pivot, largest) = (column, Math.Abs(normal[column]));
        }
        double length = Math.Sqrt(Kernels.Dot(normal, normal));
        normal[pivot] += Math.CopySign(length, normal[pivot]);
        Span<double> along = byRow.AsSpan(0, last);
        Kernels.DotRows(basis, 0, normal, along);
        double scale = -1 / (length * (length + largest));
        foreach (ref double entry in along)
            entry *= scale;
        Kernels.AddOuter(basis, along, normal);
        for (int kept = 0; kept < last; kept++)
        {
            basis[kept, pivot] = basis[kept, last];
            basis[kept, last] = 0;
        }
    }

    /// <summary>gᵀH⁻¹g.</summary>
    public double Energy(ReadOnlySpan<double> gradient)
    {
        Span<double> coordinates = byColumn.AsSpan(0, Matrix.Pad(Size));
        Kernels.CombineRows(basis, gradient, coordinates);
        return Kernels.Dot(coordinates, coordinates);
    }

    /// <summary>Writes H⁻¹g and returns gᵀH⁻¹g.</summary>
    public double Solve(ReadOnlySpan<double> gradient, Span<double> step)
    {
        double energy = Energy(gradient);
        Kernels.DotRows(basis, 0, byColumn.AsSpan(0, Matrix.Pad(Size)), step);
        return energy;
    }

    private void Reserve(int size)
    {
        if (size <= basis.Rows)
            return;
        basis = basis.Resized(size, size);
        byColumn = new double[size];
        byRow = new double[size];
    }
}
