using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StarTime.Core;

/// <summary>A dense matrix stored by row. Rows are padded to whole vector registers, so kernels need no tails.</summary>
internal sealed class Matrix
{
    private const int Register = 8;
    private readonly double[] values;
    private readonly int start;

    public Matrix(int rows, int columns)
    {
        Rows = rows;
        Columns = columns;
        Stride = Pad(columns);
        if ((long)rows * Stride * sizeof(double) > FreeMemory.Slight)
            FreeMemory.RequireMatrix(rows, Stride);
        values = new double[checked((rows * Stride) + Register)];
        // Starting on a cache line only speeds loads up, so it does no harm if the collector moves the array.
        start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(values, 0) & 63) / sizeof(double);
    }

    private Matrix(Matrix whole, int rows) =>
        (values, start, Rows, Columns, Stride) = (whole.values, whole.start, rows, whole.Columns, whole.Stride);

    public int Rows { get; }

    public int Columns { get; }

    public int Stride { get; }

    public ref double First => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(values), start);

    public ref double this[int row, int column] => ref values[start + (row * Stride) + column];

    public static int Pad(int length) => (length + Register - 1) & -Register;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int row) => values.AsSpan(start + (row * Stride), Columns);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> PaddedRow(int row) => values.AsSpan(start + (row * Stride), Stride);

    /// <summary>A view, not a copy.</summary>
    public Matrix FirstRows(int rows) => new(this, Math.Min(rows, Rows));

    /// <summary>Overwrites the first rows with those of a matrix that is no wider.</summary>
    public void CopyRowsFrom(Matrix source, int rows)
    {
        if (source.Stride == Stride)
        {
            source.values.AsSpan(source.start, rows * Stride).CopyTo(values.AsSpan(start));
            return;
        }
        for (int row = 0; row < rows; row++)
        {
            source.PaddedRow(row).CopyTo(PaddedRow(row));
            PaddedRow(row)[source.Stride..].Clear();
        }
    }

    /// <summary>A copy of the given size, cut or filled with zeros.</summary>
    public Matrix Resized(int rows, int columns)
    {
        var copy = new Matrix(rows, columns);
        for (int row = 0; row < Math.Min(rows, Rows); row++)
            Row(row)[..Math.Min(columns, Columns)].CopyTo(copy.Row(row));
        return copy;
    }

    public Matrix Transposed()
    {
        var result = new Matrix(Columns, Rows);
        for (int row = 0; row < Rows; row++)
        {
            for (int column = 0; column < Columns; column++)
                result[column, row] = this[row, column];
        }
        return result;
    }
}
