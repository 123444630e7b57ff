namespace StarTime.Core;

/// <summary>Neighbouring lags or columns, counted from 0.</summary>
internal readonly record struct LagSpan(int First, int Count)
{
    public int End => First + Count;
}

/// <summary>A node of a declared tree. A node with one child covers the same lags, so the child stands for both.</summary>
/// <param name="Lags">The lags below it.</param>
/// <param name="Terms">The leaves below it, each of which has one coefficient in the regression.</param>
/// <param name="Children">None for a leaf.</param>
internal sealed record LagNode(LagSpan Lags, LagSpan Terms, LagNode[] Children)
{
    /// <summary>The tree down to its finest level with at most so many nodes, which become the leaves.</summary>
    public static LagNode Root(LagTree tree, int mostLeaves)
    {
        LagNode[] nodes = [.. Enumerable.Range(0, tree.Lags).Select(lag => new LagNode(new(lag, 1), new(lag, 1), []))];
        foreach (IReadOnlyList<int> level in tree.Levels)
        {
            var parents = new LagNode[level.Count];
            for (int parent = 0, child = 0; parent < parents.Length; child += level[parent++])
            {
                LagNode[] children = nodes[child..(child + level[parent])];
                var lags = new LagSpan(children[0].Lags.First, children.Sum(node => node.Lags.Count));
                parents[parent] = nodes.Length > mostLeaves ? new LagNode(lags, new(parent, 1), [])
                    : children.Length == 1 ? children[0]
                    : new LagNode(lags, new(children[0].Terms.First, children.Sum(node => node.Terms.Count)), children);
            }
            nodes = parents;
        }
        return nodes[0];
    }

    /// <summary>This node and all below it, each before its children.</summary>
    public IEnumerable<LagNode> Descent() => Children.SelectMany(child => child.Descent()).Prepend(this);

    public LagSpan[] Leaves() => [.. Descent().Where(node => node.Children.Length == 0).Select(node => node.Lags)];
}
