namespace StarTime.Core;

/// <summary>The mean of a grid's distinct Post fits, each weighted by exp(−n × its criterion's excess / 6).</summary>
internal sealed class StructureAverage
{
    // Bayes would divide by 2. The criterion is noisy and the structures were found on the same rows, so flatter
    // weights forecast better.
    private const double Temperature = 6;

    // Structures this much less likely than the best are not worth their refit.
    private const double Negligible = 1e-9;

    private readonly SolvedGrid grid;
    private readonly double[] weights;

    /// <param name="grid">The solved cells.</param>
    /// <param name="choice">Their Post scores.</param>
    /// <param name="scoresAreErrors">The scores are squared errors, whose logarithm is on the scale of a criterion.</param>
    public StructureAverage(SolvedGrid grid, Choice choice, bool scoresAreErrors)
    {
        this.grid = grid;
        weights = new double[choice.Scores.Length];
        double best = choice.Scores.Where(score => !double.IsNaN(score)).Min();
        for (int cell = 0; cell < weights.Length; cell++)
        {
            double score = choice.Scores[cell];
            double excess = score == best ? 0 : scoresAreErrors ? Math.Log(score / best) : score - best;
            double weight = Math.Exp(-grid.Loss.EffectiveRows * excess / Temperature);
            if (weight >= Negligible)
                weights[grid.FirstAlike(cell)] = Math.Max(weights[grid.FirstAlike(cell)], weight);
        }
        double total = weights.Sum();
        Coefficients = new double[grid.Forest.Leaves];
        for (int cell = 0; cell < weights.Length; cell++)
        {
            weights[cell] /= total;
            if (weights[cell] > 0)
                Kernels.AddScaled(Coefficients, weights[cell], grid.PostCoefficients(cell));
        }
    }

    public double[] Coefficients { get; }

    /// <summary>By column, the weight of the structures that keep it, and of those that group it with the next.</summary>
    public (double[] Kept, double[] Fused) Shares()
    {
        int[] labels = new int[Coefficients.Length];
        double[] kept = new double[labels.Length], fused = new double[labels.Length];
        for (int cell = 0; cell < weights.Length; cell++)
        {
            if (weights[cell] == 0)
                continue;
            grid.Label(cell, labels);
            for (int column = 0; column < labels.Length; column++)
            {
                if (labels[column] == 0)
                    continue;
                kept[column] += weights[cell];
                if (column + 1 < labels.Length && labels[column + 1] == labels[column])
                    fused[column] += weights[cell];
            }
        }
        return (kept, fused);
    }
}
