using System.Runtime.CompilerServices;

namespace StarTime.Core;

/// <summary>
/// The paper's ADMM with ρ = 1, one cell in each vector lane. The duals of the copies of β sum to zero, as do those of
/// γ, so the last of each is not stored.
/// </summary>
/// <remarks>
/// The projection onto b = Ag is solved in the path sums θ. Eliminating a node leaves θ = offset + share × θ(parent),
/// where the share depends on the tree alone. The leaves are eliminated for the next iteration as this one ends.
/// </remarks>
internal sealed class AdmmLanes<TLanes, T>
    where TLanes : ILanes<T>
    where T : struct
{
    private readonly Forest forest;
    private readonly double[] shares;
    private readonly Matrix nodeStore, vectorStore;
    private Matrix scratch = new(1, 0);

    public AdmmLanes(Forest forest)
    {
        this.forest = forest;
        nodeStore = new Matrix(1, (forest.Nodes + 1) * Unsafe.SizeOf<Node>() / sizeof(double));
        vectorStore = new Matrix(2, PanelMatrix.Pad(forest.Leaves) * TLanes.Count);
        shares = new double[forest.Nodes];
        for (int node = 0; node < forest.Nodes; node++)
        {
            double curvature = node < forest.Leaves ? 1 : 0;
            for (int child = forest.FirstChildren[node]; child < forest.ChildrenEnds[node]; child++)
                curvature += 1 - shares[child];
            shares[node] = 1 / (1 + curvature);
        }
    }

    private ref Node Nodes => ref Unsafe.As<double, Node>(ref nodeStore.First);

    /// <summary>Puts one lane back at zero.</summary>
    public void Restart(int lane, ReadOnlySpan<double> correlations)
    {
        Span<double> entries = nodeStore.Row(0);
        for (int at = lane; at < entries.Length; at += TLanes.Count)
            entries[at] = 0;
        for (int leaf = 0; leaf < forest.Leaves; leaf++)
            vectorStore[0, (leaf * TLanes.Count) + lane] = correlations[leaf];
    }

    /// <summary>Copies out one lane's b and b₂ by lag, and g₁ by node.</summary>
    public void Read(int lane, Span<double> consensus, Span<double> sparse, Span<double> sparseSteps)
    {
        for (int index = 0; index < forest.Nodes; index++)
        {
            ref Node node = ref Unsafe.Add(ref Nodes, index);
            sparseSteps[index] = Lane(ref node.G1, lane);
            if (index < forest.Leaves)
                (consensus[index], sparse[index]) = (Lane(ref node.B, lane), Lane(ref node.B2, lane));
        }
    }

    /// <summary>One iteration. Returns the largest move of b in each lane.</summary>
    public T Iterate(ShiftedInverse inverse, ReadOnlySpan<double> correlations, T lambda1, T lambda2)
    {
        if (scratch.Columns < inverse.Scratch * TLanes.Count)
            scratch = new Matrix(1, inverse.Scratch * TLanes.Count);
        ref T right = ref Unsafe.As<double, T>(ref vectorStore[0, 0]), smooth = ref Unsafe.As<double, T>(ref vectorStore[1, 0]);
        inverse.Apply<TLanes, T>(ref right, ref smooth, ref Unsafe.As<double, T>(ref scratch.First));
        UpdateInnerNodes(lambda1);
        return UpdateLeaves(ref right, ref smooth, correlations, lambda1, lambda2);
    }

    private static double Lane(ref T vector, int lane) => Unsafe.Add(ref Unsafe.As<T, double>(ref vector), lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Soft(T value, T threshold) =>
        TLanes.Subtract(value, TLanes.Max(TLanes.Min(value, threshold), TLanes.Subtract(default, threshold)));

    // Updates g₁, g and u from the projected g₂, and returns g − u₂ for the next projection.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T UpdateStep(ref Node node, T projected, T threshold)
    {
        T dual = node.U1, sparse = Soft(TLanes.Subtract(node.G, dual), threshold);
        T mean = TLanes.Multiply(TLanes.Add(sparse, projected), TLanes.Broadcast(0.5));
        dual = TLanes.Add(dual, TLanes.Subtract(sparse, mean));
        (node.G1, node.G, node.U1) = (sparse, mean, dual);
        return TLanes.Add(mean, dual);
    }

    private void UpdateInnerNodes(T lambda1)
    {
        ref Node nodes = ref Nodes;
        int[] parents = forest.Parents;
        for (int index = forest.Leaves; index < parents.Length; index++)
        {
            ref Node node = ref Unsafe.Add(ref nodes, index), parent = ref Unsafe.Add(ref nodes, parents[index]);
            T wanted = TLanes.Add(node.G, node.U1);
            node.Offset = TLanes.Multiply(TLanes.Add(node.V1, wanted), TLanes.Broadcast(shares[index]));
            node.V1 = default;
            parent.V1 = TLanes.Add(parent.V1, TLanes.Subtract(node.Offset, wanted));
        }
        Unsafe.Add(ref nodes, parents.Length).V1 = default;
        for (int index = parents.Length - 1; index >= forest.Leaves; index--)
        {
            ref Node node = ref Unsafe.Add(ref nodes, index);
            T above = Unsafe.Add(ref nodes, parents[index]).B;
            node.B = TLanes.MultiplyAdd(TLanes.Broadcast(shares[index]), above, node.Offset);
            UpdateStep(ref node, TLanes.Subtract(node.B, above), TLanes.Multiply(lambda1, TLanes.Broadcast(forest.EdgeWeights[index])));
        }
    }

    private T UpdateLeaves(ref T right, ref T smooth, ReadOnlySpan<double> correlations, T lambda1, T lambda2)
    {
        ref Node nodes = ref Nodes;
        int[] parents = forest.Parents;
        T moved = default, half = TLanes.Broadcast(0.5), third = TLanes.Broadcast(1.0 / 3);
        for (int leaf = 0; leaf < correlations.Length;)
        {
            int family = parents[leaf], end = family == parents.Length ? leaf + 1 : forest.ChildrenEnds[family];
            ref Node parent = ref Unsafe.Add(ref nodes, family);
            T above = parent.B, passed = default;
            T fusion = TLanes.Multiply(lambda1, TLanes.Broadcast(forest.EdgeWeights[leaf]));
            T sparsity = TLanes.Multiply(lambda2, TLanes.Broadcast(forest.LeafWeights[leaf]));
            for (; leaf < end; leaf++)
            {
                ref Node node = ref Unsafe.Add(ref nodes, leaf);
                T b1 = Unsafe.Add(ref smooth, leaf), b3 = TLanes.MultiplyAdd(half, above, node.Offset);
                T old = node.B, v2 = node.V2, b2 = Soft(TLanes.Subtract(old, v2), sparsity);
                T wanted = UpdateStep(ref node, TLanes.Subtract(b3, above), fusion);
                T b = TLanes.Multiply(TLanes.Add(TLanes.Add(b1, b2), b3), third);
                T v1 = TLanes.Add(node.V1, TLanes.Subtract(b1, b));
                v2 = TLanes.Add(v2, TLanes.Subtract(b2, b));
                T offset = TLanes.Multiply(half, TLanes.Add(TLanes.Add(b, wanted), TLanes.Add(v1, v2)));
                (node.B, node.B2, node.V1, node.V2, node.Offset) = (b, b2, v1, v2, offset);
                Unsafe.Add(ref right, leaf) = TLanes.Subtract(TLanes.Add(TLanes.Broadcast(correlations[leaf]), b), v1);
                passed = TLanes.Add(passed, TLanes.Subtract(offset, wanted));
                moved = TLanes.Max(moved, TLanes.Abs(TLanes.Subtract(b, old)));
            }
            parent.V1 = passed;
        }
        return moved;
    }

    // An inner node has no copies of β: B holds its θ, and V1 what its children passed up.
    private struct Node
    {
        public T G, G1, U1, Offset, B, B2, V1, V2;
    }
}
