using System.Runtime.CompilerServices;

namespace StarTime.Core;

/// <summary>A connected set of nodes that share one non-zero value. Ω is linear in that value until an order changes.</summary>
internal struct Cluster
{
    /// <summary>Its highest node. The edge above is its only one to a parent outside.</summary>
    public int Top;

    public int Leaves;

    public double Sign;

    /// <summary>The slope of Ω in its value is λ₁ × this plus λ₂ × <see cref="LeafSlope"/>.</summary>
    public double EdgeSlope;

    public double LeafSlope;

    /// <summary>The sum of its lags' keys.</summary>
    public ulong Key;
}

/// <summary>Which nodes share a value, and on which side of its parent every other node lies. Label 0 is zero.</summary>
internal sealed class Partition
{
    private const int EdgeLowRow = 0, EdgeHighRow = 1, LeafLowRow = 2, LeafHighRow = 3;
    private readonly Forest forest;

    public Partition(Forest forest)
    {
        this.forest = forest;
        Labels = new int[forest.Nodes + 1];
        Sides = new sbyte[forest.Nodes];
        Clusters = new Cluster[forest.Nodes + 1];
        Subgradients = new Matrix(4, forest.Nodes);
        Clear();
    }

    /// <summary>The number of clusters. Their labels are 1 to this.</summary>
    public int Count { get; private set; }

    /// <summary>By node, and last the ground's.</summary>
    public int[] Labels { get; }

    /// <summary>The sign of a node's value less its parent's.</summary>
    public sbyte[] Sides { get; }

    public Cluster[] Clusters { get; }

    /// <summary>The least and most slope of each node's edge term, then of each leaf's own term, per unit of λ.</summary>
    public Matrix Subgradients { get; }

    public void Clear()
    {
        Count = 0;
        Array.Clear(Labels);
        for (int node = 0; node < forest.Nodes; node++)
            SetSide(node, 0);
        for (int leaf = 0; leaf < forest.Leaves; leaf++)
            SetSign(leaf, 0);
    }

    public void CopyFrom(Partition other)
    {
        Count = other.Count;
        other.Labels.AsSpan().CopyTo(Labels);
        other.Sides.AsSpan().CopyTo(Sides);
        other.Clusters.AsSpan(0, Count + 1).CopyTo(Clusters);
        Subgradients.CopyRowsFrom(other.Subgradients, 4);
    }

    /// <summary>
    /// Makes the last cluster out of a node and what hangs from it in its cluster, to move in the given direction.
    /// A zero child comes along only if its pull that way beats the cost of the edge.
    /// </summary>
    /// <returns>How many lags it has. They are written to <paramref name="leaves"/>.</returns>
    public int Split(int top, int direction, ReadOnlySpan<double> pulls, double lambda1, int[] leaves)
    {
        int source = Labels[top];
        if (Sides[top] == 0)
            SetSide(top, direction);
        ref Cluster piece = ref Clusters[++Count];
        piece = new Cluster
        {
            Top = top,
            Sign = source == 0 ? direction : Clusters[source].Sign,
            EdgeSlope = Sides[top] * forest.EdgeWeights[top],
        };
        Claim(top, ref piece, source == 0 ? pulls : default, lambda1, leaves);
        if (source != 0)
            Absorb(ref Clusters[source], piece, -1);
        return piece.Leaves;
    }

    /// <summary>Joins a cluster to its parent's, or to zero. The last cluster takes over its label.</summary>
    public void Merge(int label, int into)
    {
        int top = Clusters[label].Top;
        if (into == 0)
            Drop(top);
        else
            Relabel(top, into);
        if (Labels[forest.Parents[top]] == into)
            SetSide(top, 0);
        if (into != 0)
            Absorb(ref Clusters[into], Clusters[label], 1);
        if (label != Count)
        {
            Clusters[label] = Clusters[Count];
            Relabel(Clusters[label].Top, label);
        }
        Count--;
    }

    private static void Absorb(ref Cluster whole, in Cluster part, int times)
    {
        whole.Leaves += times * part.Leaves;
        whole.EdgeSlope += times * part.EdgeSlope;
        whole.LeafSlope += times * part.LeafSlope;
        whole.Key += (ulong)times * part.Key;
    }

    private void Claim(int node, ref Cluster piece, ReadOnlySpan<double> pulls, double lambda1, int[] leaves)
    {
        Labels[node] = Count;
        if (node < forest.Leaves)
        {
            SetSign(node, (int)piece.Sign);
            piece.LeafSlope += piece.Sign * forest.LeafWeights[node];
            piece.Key += Grouping.LeafKey(node);
            leaves[piece.Leaves++] = node;
            return;
        }
        for (int child = forest.FirstChildren[node]; child < forest.ChildrenEnds[node]; child++)
        {
            double weight = forest.EdgeWeights[child];
            if (Sides[child] == 0 && !pulls.IsEmpty && piece.Sign * pulls[child] <= -lambda1 * weight)
                SetSide(child, -(int)piece.Sign);
            if (Sides[child] == 0)
                Claim(child, ref piece, pulls, lambda1, leaves);
            else
                piece.EdgeSlope -= Sides[child] * weight;
        }
    }

    private void Relabel(int node, int label)
    {
        Labels[node] = label;
        for (int child = forest.FirstChildren[node]; child < forest.ChildrenEnds[node]; child++)
        {
            if (Sides[child] == 0)
                Relabel(child, label);
        }
    }

    private void Drop(int node)
    {
        Labels[node] = 0;
        if (node < forest.Leaves)
            SetSign(node, 0);
        for (int child = forest.FirstChildren[node]; child < forest.ChildrenEnds[node]; child++)
        {
            if (Sides[child] == 0)
                Drop(child);
            else if (Labels[child] == 0)
                SetSide(child, 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetSide(int node, int side)
    {
        Sides[node] = (sbyte)side;
        Subgradients[EdgeLowRow, node] = (side > 0 ? 1 : -1) * forest.EdgeWeights[node];
        Subgradients[EdgeHighRow, node] = (side < 0 ? -1 : 1) * forest.EdgeWeights[node];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetSign(int leaf, int sign)
    {
        Subgradients[LeafLowRow, leaf] = (sign > 0 ? 1 : -1) * forest.LeafWeights[leaf];
        Subgradients[LeafHighRow, leaf] = (sign < 0 ? -1 : 1) * forest.LeafWeights[leaf];
    }
}
