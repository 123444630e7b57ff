using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StarTime.Core;

/// <summary>
/// Finds the sets of lags whose correlation with the residual outweighs the penalty for moving them. One pass up gives
/// each node the range of the pull on it from below. An edge passes on only as much as its penalty can bear, and a
/// node whose whole range lies beyond that should part from its parent.
/// </summary>
internal sealed class OptimalityCheck(Forest forest)
{
    // Of a pull, beside the sizes of its columns and the response, this much is rounding error.
    private const double Rounding = 1e-13;
    private const int Least = 0, Most = 1, LeastPassed = 2, MostPassed = 3, Size = 4, Tolerance = 5;

    private readonly Matrix rows = new(6, forest.Nodes);

    /// <summary>The nodes that failed the last check, each after those below it.</summary>
    public int[] Failures { get; } = new int[forest.Nodes];

    /// <summary>By node, the sum of its columns' root mean squares.</summary>
    public ReadOnlySpan<double> Sizes => rows.Row(Size);

    public void Bind(Regression loss)
    {
        Span<double> sizes = rows.Row(Size);
        for (int leaf = 0; leaf < forest.Leaves; leaf++)
            sizes[leaf] = Math.Sqrt(loss.ColumnMeanSquare(leaf));
        forest.SumUp(sizes);
        rows.Row(Tolerance).Clear();
        Kernels.AddScaled(rows.Row(Tolerance), Rounding * Math.Sqrt(loss.ResponseMeanSquare), sizes);
    }

    /// <summary>By node, the pull that is sure to be there when it moves in this direction.</summary>
    public ReadOnlySpan<double> Pulls(int direction) => rows.Row(direction > 0 ? Least : Most);

    /// <summary>The pull that a node's edge cannot bear, with its sign.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Excess(int node) =>
        double.MaxNative(0, rows[Least, node] - rows[LeastPassed, node]) + double.MinNative(0, rows[Most, node] - rows[MostPassed, node]);

    /// <summary>Returns the number of failures. <paramref name="slack"/> multiplies the allowance for rounding.</summary>
    public int Run(Partition partition, ReadOnlySpan<double> paddedCorrelations, double lambda1, double lambda2, double slack)
    {
        ref double correlations = ref MemoryMarshal.GetReference(paddedCorrelations[..Matrix.Pad(forest.Leaves)]);
        int count = WideLanes.IsSupported
            ? Leaves<WideLanes, System.Runtime.Intrinsics.Vector512<double>>(partition.Subgradients, ref correlations, lambda1, lambda2, slack)
            : Leaves<NativeLanes, Vector<double>>(partition.Subgradients, ref correlations, lambda1, lambda2, slack);
        ref double own = ref rows.First, bounds = ref partition.Subgradients.First;
        nint stride = rows.Stride;
        int[] firsts = forest.FirstChildren, ends = forest.ChildrenEnds;
        for (int node = forest.Leaves; node < firsts.Length; node++)
        {
            double least = 0, most = 0;
            for (nint child = firsts[node], end = ends[node]; child < end; child++)
            {
                least += Unsafe.Add(ref own, (LeastPassed * stride) + child);
                most += Unsafe.Add(ref own, (MostPassed * stride) + child);
            }
            double low = lambda1 * Unsafe.Add(ref bounds, node), high = lambda1 * Unsafe.Add(ref bounds, stride + node);
            ref double entry = ref Unsafe.Add(ref own, node);
            entry = least;
            Unsafe.Add(ref entry, Most * stride) = most;
            Unsafe.Add(ref entry, LeastPassed * stride) = double.MinNative(double.MaxNative(least, low), high);
            Unsafe.Add(ref entry, MostPassed * stride) = double.MinNative(double.MaxNative(most, low), high);
            if (double.MaxNative(least - high, low - most) > slack * Unsafe.Add(ref entry, Tolerance * stride))
                Failures[count++] = node;
        }
        return count;
    }

    private int Leaves<TLanes, T>(Matrix subgradients, ref double correlations, double lambda1, double lambda2, double slack)
        where TLanes : ILanes<T>
        where T : struct
    {
        ref double own = ref rows.First, bounds = ref subgradients.First;
        T fusion = TLanes.Broadcast(lambda1), sparsity = TLanes.Broadcast(-lambda2), allowance = TLanes.Broadcast(slack);
        nint stride = rows.Stride;
        int count = 0, leaves = forest.Leaves;
        for (int first = 0; first < leaves; first += TLanes.Count)
        {
            T correlation = TLanes.Load(ref correlations, first);
            T low = TLanes.Multiply(fusion, TLanes.Load(ref bounds, first));
            T high = TLanes.Multiply(fusion, TLanes.Load(ref bounds, stride + first));
            T most = TLanes.MultiplyAdd(sparsity, TLanes.Load(ref bounds, (2 * stride) + first), correlation);
            T least = TLanes.MultiplyAdd(sparsity, TLanes.Load(ref bounds, (3 * stride) + first), correlation);
            TLanes.Store(least, ref own, first);
            TLanes.Store(most, ref own, (Most * stride) + first);
            TLanes.Store(TLanes.Min(TLanes.Max(least, low), high), ref own, (LeastPassed * stride) + first);
            TLanes.Store(TLanes.Min(TLanes.Max(most, low), high), ref own, (MostPassed * stride) + first);
            T excess = TLanes.Max(TLanes.Subtract(least, high), TLanes.Subtract(low, most));
            uint failed = TLanes.Greater(excess, TLanes.Multiply(allowance, TLanes.Load(ref own, (Tolerance * stride) + first)));
            for (; failed != 0; failed &= failed - 1)
            {
                int leaf = first + BitOperations.TrailingZeroCount(failed);
                if (leaf < leaves)
                    Failures[count++] = leaf;
            }
        }
        return count;
    }
}
