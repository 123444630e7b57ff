namespace StarTime.Core;

/// <summary>The ADMM's other two views of β, one row a cell. Short of convergence they differ from b and each other.</summary>
internal sealed class AdmmIterates(int cells, Forest forest)
{
    private readonly double[] keys = new double[forest.Leaves];

    /// <summary>b₂, which has exact zeros.</summary>
    public Matrix Sparse { get; } = new(cells, forest.Leaves);

    /// <summary>A g₁, which has exact ties.</summary>
    public Matrix Fused { get; } = new(cells, forest.Leaves);

    /// <summary>Post's groups: lags whose A g₁ agree to ten decimals, zero included, unless b₂ drops one of them.</summary>
    public int Label(int cell, Span<int> labels)
    {
        ReadOnlySpan<double> fused = Fused.Row(cell), sparse = Sparse.Row(cell);

        // Adding a half keeps a fused value of zero from being taken for a dropped lag.
        for (int leaf = 0; leaf < keys.Length; leaf++)
            keys[leaf] = Math.Round(fused[leaf] * 1e10) + 0.5;
        for (int tree = 0; tree < forest.Roots.Length; tree++)
        {
            int first = forest.LeafStarts[tree], end = forest.LeafStarts[tree + 1];
            for (int leaf = first; leaf < end; leaf++)
            {
                if (sparse[leaf] == 0 && keys[leaf] != 0)
                    keys.AsSpan(first..end).Replace(keys[leaf], 0);
            }
        }
        return Grouping.ByValue(forest.LeafStarts, keys, labels);
    }
}
