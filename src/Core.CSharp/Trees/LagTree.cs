namespace StarTime.Core;

/// <summary>How one variable's lags, most recent first, are grouped: days into weeks, weeks into months.</summary>
public sealed class LagTree
{
    private readonly int[][] levels;
    private readonly double[] levelWeights;

    private LagTree(int lags, int[][] levels, double weight, double[] levelWeights)
    {
        Lags = lags;
        Weight = weight;
        this.levels = levels;
        this.levelWeights = levelWeights;
    }

    /// <summary>The number of leaves.</summary>
    public int Lags { get; }

    /// <summary>The size of every group of every level, bottom up. The last level is the root; one lag has none.</summary>
    public IReadOnlyList<IReadOnlyList<int>> Levels => levels;

    internal double Weight { get; }

    /// <summary>
    /// A tree with one group size a level, bottom up: <c>Uniform(20, 5, 4)</c> is four weeks of five days. A last group
    /// may be short, and a root is added if the top level has several nodes.
    /// </summary>
    public static LagTree Uniform(int lags, params int[] sizes)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(lags, 1);
        ArgumentNullException.ThrowIfNull(sizes);
        var levels = new List<int[]>();
        int nodes = lags;
        foreach (int size in sizes)
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(size, 1, nameof(sizes));
            if (nodes == 1)
                break;
            int[] groups = new int[((nodes - 1) / size) + 1];
            for (int group = 0; group < groups.Length; group++)
                groups[group] = Math.Min(size, nodes - (group * size));
            levels.Add(groups);
            nodes = groups.Length;
        }
        return Rooted(lags, levels, nodes);
    }

    /// <summary>
    /// A tree with the size of every group given, bottom up: <c>Explicit([1, 4, 15])</c> groups 20 lags as HAR does.
    /// A root is added if the top level has several nodes.
    /// </summary>
    public static LagTree Explicit(params int[][] levels)
    {
        ArgumentNullException.ThrowIfNull(levels);
        if (levels.Length == 0 || levels.Any(level => level.Length == 0 || level.Min() < 1))
            throw new ArgumentException("A tree needs a level, each level a group, and each group a member.", nameof(levels));
        for (int level = 1; level < levels.Length; level++)
        {
            (int grouped, int below) = (levels[level].Sum(), levels[level - 1].Length);
            if (grouped != below)
                throw new ArgumentException($"Level {level + 1} groups {grouped} nodes, but level {level} has {below}.", nameof(levels));
        }
        int lags = levels[0].Sum();
        return lags == 1 ? Uniform(1) : Rooted(lags, [.. levels.Select(level => level.ToArray())], levels[^1].Length);
    }

    /// <summary>The same tree with other penalty weights.</summary>
    /// <param name="weight">Multiplies both penalties; 0 leaves the variable unpenalised.</param>
    /// <param name="levelWeights">Multiplies the fusion penalty by level, leaves first. Levels not listed have weight 1.</param>
    public LagTree Weighted(double weight, params double[] levelWeights)
    {
        ArgumentNullException.ThrowIfNull(levelWeights);
        bool valid = double.IsFinite(weight) && weight >= 0;
        foreach (double levelWeight in levelWeights)
            valid &= double.IsFinite(levelWeight) && levelWeight >= 0;
        return valid
            ? new LagTree(Lags, levels, weight, [.. levelWeights])
            : throw new ArgumentException("A penalty weight must be finite and not negative.");
    }

    internal double EdgeWeight(int level) => Weight * (level < levelWeights.Length ? levelWeights[level] : 1);

    private static LagTree Rooted(int lags, List<int[]> levels, int topNodes)
    {
        if (topNodes > 1)
            levels.Add([topNodes]);
        return new LagTree(lags, [.. levels], 1, []);
    }
}
