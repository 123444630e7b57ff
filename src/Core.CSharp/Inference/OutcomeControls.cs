namespace StarTime.Core;

/// <summary>The first half of double selection: StarTime finds the groups of controls that predict the outcome.</summary>
internal static class OutcomeControls
{
    private const int Rounds = 3;

    private static readonly FitOptions Tuning = new() { Criterion = Criterion.Ebic, Cap = 0.2, GridDecades = 2 };

    /// <summary>
    /// The sum of each chosen group. The candidates are the leaves of the trees, and <paramref name="unpenalised"/> is
    /// projected out of them and of the outcome first.
    /// </summary>
    public static (double[][] Sums, bool IsOptimal) Choose(
        InferenceSample sample,
        Projection unpenalised,
        IReadOnlyList<double[]> candidates,
        IReadOnlyList<LagTree> trees,
        int horizon,
        CancellationToken cancellation)
    {
        double[] outcome = sample.Outcome.ToArray();
        unpenalised.Remove(outcome);
        if (ControlledRegression.IsRoundingError(outcome))
            return ([], true);
        var columns = new Matrix(candidates.Count, sample.Rows);
        for (int column = 0; column < columns.Rows; column++)
        {
            candidates[column].CopyTo(columns.PaddedRow(column));
            unpenalised.Remove(columns.PaddedRow(column));
        }
        var problem = new Sample(Regression.OfColumns(columns.Resized(columns.Rows, sample.Rows), outcome.AsSpan(0, sample.Rows)), _ => []);
        var search = new PenaltySearch(new Forest(trees), Tuning, lasso: false);
        int freeRows = sample.Rows - sample.Targets.Length - unpenalised.Rank;
        problem.Loss.EffectiveRows = freeRows;
        TunedFit fit = search.Choose(problem, Tuning, cancellation);

        // Dependent rows make chance fits look real, so the criterion counts fewer. The grid is solved only once.
        double[] residuals = sample.NewVector();
        for (int round = 0; round < Rounds && fit.Groups > 0; round++)
        {
            Kernels.SubtractRows(outcome, columns, fit.Coefficients, residuals);
            double[][] chosen = GroupSums(sample, fit.Labels, candidates);
            Array.ForEach(chosen, sum => unpenalised.Remove(sum));
            double rows = Math.Max(freeRows / VarianceInflation(sample, chosen, residuals, horizon), Math.Min(freeRows, 10));
            if (!(rows < problem.Loss.EffectiveRows))
                break;
            problem.Loss.EffectiveRows = rows;
            fit = search.Choose(problem, Tuning, cancellation);
        }
        return (GroupSums(sample, fit.Labels, candidates), fit.Status == FitStatus.Optimal);
    }

    /// <summary>
    /// The residuals of one sparse fit on all the lags. Many persistent columns can absorb every slow movement of the
    /// errors, and only a small regression still shows it.
    /// </summary>
    public static double[] PilotResiduals(InferenceSample sample, int horizon, CancellationToken cancellation)
    {
        LagTree[] trees = [.. sample.Forest.Trees.Select(tree => tree.Weighted(1))];
        double[][] sums = Choose(sample, Projection.Of(sample.Rows, []), sample.LagColumns(), trees, horizon, cancellation).Sums;
        double[] residuals = sample.Outcome.ToArray();
        Projection.Of(sample.Rows, sums).Remove(residuals);
        return residuals;
    }

    public static double[][] GroupSums(InferenceSample sample, int[] labels, IReadOnlyList<double[]> columns)
    {
        double[][] sums = [.. Enumerable.Range(0, labels.Max()).Select(_ => sample.NewVector())];
        for (int column = 0; column < labels.Length; column++)
        {
            if (labels[column] > 0)
                Kernels.AddScaled(sums[labels[column] - 1], 1, columns[column]);
        }
        return sums;
    }

    // How much more the columns' products with the errors vary, on average, than they would if the errors were independent.
    private static double VarianceInflation(InferenceSample sample, double[][] columns, double[] residuals, int horizon)
    {
        static double Square(double[] values) => Kernels.Dot(values, values);
        var errors = new ErrorModel(sample, residuals, horizon);
        return columns.Average(column => Square(errors.Loadings(column)) / Square(column)) * sample.Rows / Square(residuals);
    }
}
