using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Native = StarTime.Core.Kernels<StarTime.Core.NativeLanes, System.Numerics.Vector<double>>;
using Wide = StarTime.Core.Kernels<StarTime.Core.WideLanes, System.Runtime.Intrinsics.Vector512<double>>;

namespace StarTime.Core;

/// <summary>Vector and matrix products at the widest register the processor has.</summary>
internal static class Kernels
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        right = right[..left.Length];
        return WideLanes.IsSupported
            ? Wide.Dot(ref Start(left), ref Start(right), left.Length)
            : Native.Dot(ref Start(left), ref Start(right), left.Length);
    }

    /// <summary>target += scale × source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> target, double scale, ReadOnlySpan<double> source)
    {
        source = source[..target.Length];
        if (WideLanes.IsSupported)
            Wide.AddScaled(ref Start(target), scale, ref Start(source), target.Length);
        else
            Native.AddScaled(ref Start(target), scale, ref Start(source), target.Length);
    }

    /// <summary>target = Σ weights[i] × row i. The target's length is a padded one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void CombineRows(Matrix matrix, ReadOnlySpan<double> weights, Span<double> target)
    {
        Require(matrix, weights.Length, target.Length);
        if (WideLanes.IsSupported)
            Wide.CombineRows(ref matrix.First, matrix.Stride, weights, ref Start(target), target.Length);
        else
            Native.CombineRows(ref matrix.First, matrix.Stride, weights, ref Start(target), target.Length);
    }

    /// <summary>target = whole − Σ weights[i] × row i. The target's length is a padded one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractRows(ReadOnlySpan<double> whole, Matrix matrix, ReadOnlySpan<double> weights, Span<double> target)
    {
        CombineRows(matrix, weights, target);
        whole = whole[..target.Length];
        if (WideLanes.IsSupported)
            Wide.SubtractFrom(ref Start(whole), ref Start(target), target.Length);
        else
            Native.SubtractFrom(ref Start(whole), ref Start(target), target.Length);
    }

    /// <summary>target[i] = row (first + i) · vector. The vector's length is a padded one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void DotRows(Matrix matrix, int first, ReadOnlySpan<double> vector, Span<double> target)
    {
        Require(matrix, first + target.Length, vector.Length);
        ref double rows = ref Unsafe.Add(ref matrix.First, first * matrix.Stride);
        if (WideLanes.IsSupported)
            Wide.DotRows(ref rows, matrix.Stride, ref Start(vector), vector.Length, target);
        else
            Native.DotRows(ref rows, matrix.Stride, ref Start(vector), vector.Length, target);
    }

    /// <summary>Row i += weights[i] × vector. The vector's length is a padded one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddOuter(Matrix matrix, ReadOnlySpan<double> weights, ReadOnlySpan<double> vector)
    {
        Require(matrix, weights.Length, vector.Length);
        if (WideLanes.IsSupported)
            Wide.AddOuter(ref matrix.First, matrix.Stride, weights, ref Start(vector), vector.Length);
        else
            Native.AddOuter(ref matrix.First, matrix.Stride, weights, ref Start(vector), vector.Length);
    }

    /// <summary>The dot product of every pair among the first rows.</summary>
    public static Matrix RowProducts(Matrix matrix, int rows)
    {
        var products = new Matrix(rows, rows);
        for (int row = 0; row < rows; row++)
        {
            DotRows(matrix, 0, matrix.PaddedRow(row), products.Row(row)[..(row + 1)]);
            for (int other = 0; other < row; other++)
                products[other, row] = products[row, other];
        }
        return products;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double Start(ReadOnlySpan<double> span) => ref MemoryMarshal.GetReference(span);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Require(Matrix matrix, int rows, int width)
    {
        if (rows > matrix.Rows || width > matrix.Stride || width != Matrix.Pad(width))
            ThrowShape();
    }

    private static void ThrowShape() => throw new ArgumentException("A vector does not fit the matrix.");
}
