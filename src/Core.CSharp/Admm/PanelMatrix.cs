using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StarTime.Core;

/// <summary>A matrix stored in the order its product reads it: ten rows at a time, column by column.</summary>
internal sealed class PanelMatrix
{
    // Ten sums hide the latency of two multiply-add units, and fit the sixteen registers of any processor.
    private const int Height = 10;
    private readonly double[] entries;

    public PanelMatrix(Matrix matrix)
    {
        Columns = matrix.Columns;
        PaddedRows = Pad(matrix.Rows);
        entries = new double[PaddedRows * Columns];
        for (int row = 0; row < matrix.Rows; row++)
        {
            int start = (row / Height * Height * Columns) + (row % Height);
            for (int column = 0; column < Columns; column++)
                entries[start + (column * Height)] = matrix[row, column];
        }
    }

    public int Columns { get; }

    public int PaddedRows { get; }

    public static int Pad(int rows) => (rows + Height - 1) / Height * Height;

    /// <summary>Multiplies one vector in each lane, and writes <see cref="PaddedRows"/> entries.</summary>
    public void Multiply<TLanes, T>(ref T right, ref T result)
        where TLanes : ILanes<T>
        where T : struct
    {
        ref double entry = ref MemoryMarshal.GetArrayDataReference(entries);
        for (int row = 0, columns = Columns; row < PaddedRows; row += Height)
        {
            T s0 = default, s1 = default, s2 = default, s3 = default, s4 = default;
            T s5 = default, s6 = default, s7 = default, s8 = default, s9 = default;
            for (nint column = 0; column < columns; column++)
            {
                T x = Unsafe.Add(ref right, column);
                s0 = TLanes.MultiplyAdd(x, TLanes.Broadcast(entry), s0);
                s1 = TLanes.MultiplyAdd(x, TLanes.Broadcast(Unsafe.Add(ref entry, 1)), s1);
                s2 = TLanes.MultiplyAdd(x, TLanes.Broadcast(Unsafe.Add(ref entry, 2)), s2);
                s3 = TLanes.MultiplyAdd(x, TLanes.Broadcast(Unsafe.Add(ref entry, 3)), s3);
                s4 = TLanes.MultiplyAdd(x, TLanes.Broadcast(Unsafe.Add(ref entry, 4)), s4);
                s5 = TLanes.MultiplyAdd(x, TLanes.Broadcast(Unsafe.Add(ref entry, 5)), s5);
                s6 = TLanes.MultiplyAdd(x, TLanes.Broadcast(Unsafe.Add(ref entry, 6)), s6);
                s7 = TLanes.MultiplyAdd(x, TLanes.Broadcast(Unsafe.Add(ref entry, 7)), s7);
                s8 = TLanes.MultiplyAdd(x, TLanes.Broadcast(Unsafe.Add(ref entry, 8)), s8);
                s9 = TLanes.MultiplyAdd(x, TLanes.Broadcast(Unsafe.Add(ref entry, 9)), s9);
                entry = ref Unsafe.Add(ref entry, Height);
            }
            ref T sums = ref Unsafe.Add(ref result, row);
            sums = s0;
            Unsafe.Add(ref sums, 1) = s1;
            Unsafe.Add(ref sums, 2) = s2;
            Unsafe.Add(ref sums, 3) = s3;
            Unsafe.Add(ref sums, 4) = s4;
            Unsafe.Add(ref sums, 5) = s5;
            Unsafe.Add(ref sums, 6) = s6;
            Unsafe.Add(ref sums, 7) = s7;
            Unsafe.Add(ref sums, 8) = s8;
            Unsafe.Add(ref sums, 9) = s9;
        }
    }
}
