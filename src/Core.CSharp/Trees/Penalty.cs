namespace StarTime.Core;

/// <summary>The penalty Ω at one pair of λ, and how far any coefficients are from minimising the loss plus Ω.</summary>
internal sealed class Penalty(Forest forest, double lambda1, double lambda2)
{
    // A correlation this small, beside the sizes of its column and of the residual's terms, is rounding error.
    // Without the allowance an unpenalised lag could never be certified.
    private const double Rounding = 1e-12;

    private readonly LeafSet[] inside = new LeafSet[forest.Nodes];
    private readonly LeafSet[] outside = new LeafSet[forest.Nodes];

    /// <summary>Ω(β): the integral over levels of the cost F of the lags beyond each level.</summary>
    public double Value(ReadOnlySpan<double> coefficients)
    {
        double total = 0;
        for (int tree = 0; tree < forest.Roots.Length; tree++)
        {
            int first = forest.LeafStarts[tree], end = forest.LeafStarts[tree + 1];
            double[] levels = [0, .. coefficients[first..end]];
            Array.Sort(levels);
            for (int i = 1; i < levels.Length; i++)
            {
                if (levels[i] == levels[i - 1])
                    continue;
                for (int leaf = first; leaf < end; leaf++)
                {
                    bool beyond = levels[i] > 0 ? coefficients[leaf] >= levels[i] : coefficients[leaf] < levels[i];
                    inside[leaf] = new(0, beyond ? lambda2 * forest.LeafWeights[leaf] : double.PositiveInfinity);
                    outside[leaf] = new(0, beyond ? double.PositiveInfinity : 0);
                }
                total += (levels[i] - levels[i - 1]) * BestSet(tree, 1).Cost;
            }
        }
        return total;
    }

    /// <summary>The duality gap: a bound on how much the objective can still fall.</summary>
    public double Gap(Regression loss, ReadOnlySpan<double> coefficients)
    {
        double[] remainder = new double[loss.ResponseImage.Length], correlations = new double[forest.Leaves];
        loss.Remainder(coefficients, remainder);
        loss.Correlate(remainder, 0, correlations);
        double shrink = 1 / FeasibleScale(loss, correlations, TermSize(loss, coefficients));
        double fit = loss.MeanSquaredError(coefficients, remainder) / 2;
        return Math.Max(0, (fit * (1 - shrink) * (1 - shrink)) + Value(coefficients) - (shrink * Kernels.Dot(correlations, coefficients)));
    }

    private static double TermSize(Regression loss, ReadOnlySpan<double> coefficients)
    {
        double size = Math.Sqrt(loss.ResponseMeanSquare);
        for (int column = 0; column < loss.Columns; column++)
            size += Math.Abs(coefficients[column]) * Math.Sqrt(loss.ColumnMeanSquare(column));
        return size;
    }

    // The least s ≥ 1 with |r(S)| ≤ s F(S) for every set. Each worst set raises s to its own ratio, until none is left.
    private double FeasibleScale(Regression loss, double[] correlations, double termSize)
    {
        double scale = 1;
        for (int tree = 0; tree < forest.Roots.Length; tree++)
        {
            for (int sign = -1; sign <= 1; sign += 2)
            {
                for (int leaf = forest.LeafStarts[tree]; leaf < forest.LeafStarts[tree + 1]; leaf++)
                {
                    double noise = Rounding * termSize * Math.Sqrt(loss.ColumnMeanSquare(leaf));
                    inside[leaf] = new(sign * correlations[leaf], Math.Max(noise, lambda2 * forest.LeafWeights[leaf]));
                    outside[leaf] = default;
                }
                for (LeafSet worst = BestSet(tree, scale); worst.Gain / worst.Cost > scale; worst = BestSet(tree, scale))
                    scale = worst.Gain / worst.Cost;
            }
        }
        return scale;
    }

    // The set with the most gain less scale × cost, from each leaf's two states and one pass up the tree.
    private LeafSet BestSet(int tree, double scale)
    {
        for (int node = forest.InnerStarts[tree]; node < forest.InnerStarts[tree + 1]; node++)
        {
            inside[node] = outside[node] = default;
            for (int child = forest.FirstChildren[node]; child < forest.ChildrenEnds[node]; child++)
            {
                inside[node] += Better(inside[child], outside[child] + Cut(child), scale);
                outside[node] += Better(outside[child], inside[child] + Cut(child), scale);
            }
        }
        int root = forest.Roots[tree];
        return Better(outside[root], inside[root] + Cut(root), scale);
    }

    private LeafSet Cut(int node) => new(0, lambda1 * forest.EdgeWeights[node]);

    private static LeafSet Better(LeafSet first, LeafSet second, double scale) =>
        second.Gain - (scale * second.Cost) > first.Gain - (scale * first.Cost) ? second : first;

    private readonly record struct LeafSet(double Gain, double Cost)
    {
        public static LeafSet operator +(LeafSet left, LeafSet right) => new(left.Gain + right.Gain, left.Cost + right.Cost);
    }
}
