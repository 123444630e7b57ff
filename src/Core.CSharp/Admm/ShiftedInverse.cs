using System.Runtime.CompilerServices;

namespace StarTime.Core;

/// <summary>(G + I)⁻¹, factored once a window. On a wide problem it is I − WᵀW, with W from the n × n system.</summary>
internal sealed class ShiftedInverse
{
    private readonly PanelMatrix first;
    private readonly PanelMatrix? second;

    public ShiftedInverse(Regression loss)
    {
        if (loss is TallRegression)
        {
            var identity = new Matrix(loss.Columns, loss.Columns);
            Matrix half = Factor(loss.Gram).SolveLower(AddIdentity(identity));
            first = new PanelMatrix(Kernels.RowProducts(half.Transposed(), loss.Columns));
            return;
        }
        Matrix rows = loss.Images.Transposed();
        Matrix whitened = Factor(Kernels.RowProducts(rows, rows.Rows)).SolveLower(rows);
        first = new PanelMatrix(whitened);
        second = new PanelMatrix(whitened.Transposed());
    }

    /// <summary>How many vectors of scratch space <see cref="Apply"/> needs.</summary>
    public int Scratch => second is null ? 0 : first.PaddedRows;

    /// <summary>Applies the inverse to one right-hand side in each lane. The result has room for a padded length.</summary>
    public void Apply<TLanes, T>(ref T right, ref T result, ref T scratch)
        where TLanes : ILanes<T>
        where T : struct
    {
        if (second is null)
        {
            first.Multiply<TLanes, T>(ref right, ref result);
            return;
        }
        first.Multiply<TLanes, T>(ref right, ref scratch);
        second.Multiply<TLanes, T>(ref scratch, ref result);
        for (int i = 0; i < first.Columns; i++)
            Unsafe.Add(ref result, i) = TLanes.Subtract(Unsafe.Add(ref right, i), Unsafe.Add(ref result, i));
    }

    private static Cholesky Factor(Matrix products) => new(AddIdentity(products.Resized(products.Rows, products.Rows)));

    private static Matrix AddIdentity(Matrix square)
    {
        for (int i = 0; i < square.Rows; i++)
            square[i, i] += 1;
        return square;
    }
}
