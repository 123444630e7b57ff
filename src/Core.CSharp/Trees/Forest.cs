namespace StarTime.Core;

/// <summary>
/// The trees of all variables as flat arrays. The leaves come first, in the order of the design's columns. Every inner
/// node follows its children, which are neighbours. One more index, the ground, is the parent of each root.
/// </summary>
internal sealed class Forest
{
    public Forest(IReadOnlyList<LagTree> trees)
    {
        Trees = trees;
        LeafStarts = new int[trees.Count + 1];
        InnerStarts = new int[trees.Count + 1];
        foreach (LagTree tree in trees)
        {
            Leaves += tree.Lags;
            Nodes += tree.Lags;
            foreach (IReadOnlyList<int> level in tree.Levels)
                Nodes += level.Count;
        }
        Parents = new int[Nodes];
        FirstChildren = new int[Nodes];
        ChildrenEnds = new int[Nodes];
        EdgeWeights = new double[Nodes];
        LeafWeights = new double[Leaves];
        Roots = new int[trees.Count];
        InnerStarts[0] = Leaves;
        for (int tree = 0; tree < trees.Count; tree++)
            Plant(tree);
    }

    public IReadOnlyList<LagTree> Trees { get; }

    public int Leaves { get; }

    /// <summary>The number of nodes, which is also the index of the ground.</summary>
    public int Nodes { get; }

    public int[] Parents { get; }

    public int[] FirstChildren { get; }

    public int[] ChildrenEnds { get; }

    public int[] Roots { get; }

    /// <summary>Where each tree's leaves start, and last where they all end.</summary>
    public int[] LeafStarts { get; }

    public int[] InnerStarts { get; }

    /// <summary>The weight of λ₁ on each node's γ, which is the step along the edge from its parent.</summary>
    public double[] EdgeWeights { get; }

    /// <summary>The weight of λ₂ on each lag.</summary>
    public double[] LeafWeights { get; }

    /// <summary>Every lag as a variable of its own, which is all that the lasso needs.</summary>
    public Forest Flattened()
    {
        var singles = new List<LagTree>(Leaves);
        foreach (LagTree tree in Trees)
            singles.AddRange(Enumerable.Repeat(LagTree.Uniform(1).Weighted(tree.Weight), tree.Lags));
        return new Forest(singles);
    }

    /// <summary>Overwrites γ with its sums along the paths from the roots. The leaves' entries are then Aγ.</summary>
    public void SumDown(Span<double> nodes)
    {
        for (int node = Nodes - 1; node >= Leaves; node--)
        {
            for (int child = FirstChildren[node]; child < ChildrenEnds[node]; child++)
                nodes[child] += nodes[node];
        }
    }

    /// <summary>Given v in the leaves' entries, fills in the others so that the whole is Aᵀv.</summary>
    public void SumUp(Span<double> nodes)
    {
        for (int node = Leaves; node < Nodes; node++)
        {
            double sum = 0;
            for (int child = FirstChildren[node]; child < ChildrenEnds[node]; child++)
                sum += nodes[child];
            nodes[node] = sum;
        }
    }

    private void Plant(int index)
    {
        LagTree tree = Trees[index];
        int child = LeafStarts[index], node = InnerStarts[index], root = child;
        LeafStarts[index + 1] = child + tree.Lags;
        LeafWeights.AsSpan(child, tree.Lags).Fill(tree.Weight);
        EdgeWeights.AsSpan(child, tree.Lags).Fill(tree.EdgeWeight(0));
        for (int level = 0; level < tree.Levels.Count; level++)
        {
            int levelStart = node;
            foreach (int size in tree.Levels[level])
            {
                Parents.AsSpan(child, size).Fill(node);
                FirstChildren[node] = child;
                ChildrenEnds[node] = child += size;
                EdgeWeights[node] = tree.EdgeWeight(level + 1);
                root = node++;
            }
            child = levelStart;
        }
        Parents[root] = Nodes;
        Roots[index] = root;
        InnerStarts[index + 1] = node;
    }
}
