namespace StarTime.Core;

/// <summary>Tunes a model with one penalty, such as ridge or the sparse-group lasso.</summary>
/// <param name="defaults">The default penalties for a loss, given how many are wanted.</param>
/// <param name="solve">The fits of a loss at falling penalties.</param>
internal sealed class PathSearch(Func<Regression, int, double[]> defaults, Func<Regression, double[], PathPoint[]> solve)
{
    public static PathSearch OfRidge() => new(Ridge.DefaultPenalties, Ridge.Path);

    public static PathSearch OfMidasMl(LagBlock[] blocks, double mix, int degree) => new(
        (loss, count) => MidasMl.DefaultPenalties(loss, blocks, mix, degree, count),
        (loss, penalties) => MidasMl.Path(loss, blocks, mix, degree, penalties));

    /// <summary>With <paramref name="truth"/>, the oracle chooses instead of the criterion.</summary>
    public TunedFit Choose(Sample sample, FitOptions options, double[]? truth)
    {
        Regression loss = sample.Loss;
        double[] penalties = PenaltyGrid.Given(options.Lambda2)
            ?? PenaltyGrid.Spanning(defaults(loss, options.GridSize ?? PenaltyPath.Length), options.GridDecades);
        var path = new Path(solve(loss, penalties));
        double cap = penalties.Length == 1 ? double.PositiveInfinity : options.Cap ?? FitOptions.AutomaticCap(loss.Rows, loss.Columns);
        Choice choice;
        if (truth is not null)
        {
            choice = Choice.ByTruth(path, loss, truth, cap);
        }
        else if (options.Criterion == Criterion.Cv)
        {
            Fold[] folds = sample.Folds(options.Folds);
            Path[] refits = Array.ConvertAll(folds, fold => new Path(solve(fold.Training, penalties)));
            choice = Choice.ByValidation(path, loss, folds, refits, options.OneStandardError, cap);
        }
        else
        {
            choice = Choice.ByCriterion(path, loss, options.Criterion, cap);
        }
        PathPoint point = path.Points[choice.Selected];
        FitStatus status = point.Converged ? FitStatus.Converged : FitStatus.IterationLimit;
        return TunedFit.Untuned(point.Coefficients, status) with { Groups = point.Parameters, Lambda2 = point.Lambda, Choice = choice };
    }

    private readonly record struct Path(PathPoint[] Points) : ICandidates
    {
        public int Count => Points.Length;

        public int Groups(int index) => index < Points.Length ? Points[index].Parameters : -1;

        public double MeanSquaredError(int index) => Points[index].MeanSquaredError;

        public double[] Coefficients(int index) => Points[index].Coefficients;
    }
}
