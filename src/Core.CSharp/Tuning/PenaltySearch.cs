namespace StarTime.Core;

/// <summary>
/// Tunes StarTime or the lasso. It solves a sample's grid once, and every model that differs only in how it chooses
/// (Simple or Post, the criterion, averaging) can then choose from it. One instance serves one thread.
/// </summary>
internal sealed class PenaltySearch
{
    // Q is not monotone in λ, so only cells this far past the cap rule out their weaker neighbours.
    private const int SkipMargin = 5;

    private readonly Forest forest;
    private readonly FitOptions settings;
    private readonly bool lasso;
    private readonly IGridSolver solver;
    private SolvedGrid? solved;
    private bool refinedToNothing;
    private (Fold[]? Folds, SolvedGrid[] Grids) validated;

    public PenaltySearch(Forest forest, FitOptions settings, bool lasso)
        : this(forest, settings, lasso, reportsSteps: true)
    {
    }

    /// <summary>Where no cell's steps are reported, the grid may be walked in whatever order is quickest.</summary>
    public PenaltySearch(Forest forest, FitOptions settings, bool lasso, bool reportsSteps)
    {
        this.forest = lasso && settings.Solver == Solver.Exact ? forest.Flattened() : forest;
        this.settings = settings;
        this.lasso = lasso;
        solver = settings.Solver == Solver.Exact ? new ExactGridSolver(this.forest, winds: !reportsSteps) : AdmmGridSolver.Create(this.forest);
    }

    /// <summary>The grid to choose from, after any refinement.</summary>
    public SolvedGrid Solve(Regression loss, CancellationToken cancellation)
    {
        if (solved?.Loss == loss)
            return solved;
        (solved, validated, refinedToNothing) = (null, default, false);
        SolvedGrid first = solver.Solve(loss, FirstGrid(loss), SkipAbove(loss), cancellation);
        return solved = settings.Refine ? Refine(first, cancellation) : first;
    }

    /// <summary>With <paramref name="truth"/>, the oracle chooses instead of the criterion.</summary>
    public TunedFit Choose(Sample sample, FitOptions options, CancellationToken cancellation, double[]? truth = null)
    {
        SolvedGrid grid = Solve(sample.Loss, cancellation);
        var candidates = new GridCandidates(grid, options);
        double cap = grid.Cells.Length == 1 ? double.PositiveInfinity : Cap(sample.Loss);
        Choice choice = truth is not null ? Choice.ByTruth(candidates, sample.Loss, truth, cap)
            : options.Criterion == Criterion.Cv ? Validate(sample, grid, options, cap, cancellation)
            : Choice.ByCriterion(candidates, sample.Loss, options.Criterion, cap);

        int cell = choice.Selected;
        int[] labels = new int[forest.Leaves];
        grid.Label(cell, labels);
        StructureAverage? average = options.Average ? new StructureAverage(grid, choice, truth is not null || options.Criterion == Criterion.Cv) : null;

        // An exact choice is only certain if every cell that it was made from is optimal.
        bool inDoubt = grid.Admm is null && Array.Exists(grid.Cells, other => other.Status == FitStatus.IterationLimit);
        FitStatus status = inDoubt ? FitStatus.IterationLimit : grid.Cells[cell].Status;
        return new TunedFit(average?.Coefficients ?? candidates.Coefficients(cell), status, candidates.Groups(cell))
        {
            Labels = labels,
            Lambda1 = grid.Grid[cell].Lambda1,
            Lambda2 = grid.Grid[cell].Lambda2,
            Grid = grid,
            Choice = choice,
            Average = average,
            RefinedToNothing = refinedToNothing,
        };
    }

    private double Cap(Regression loss) => settings.Cap ?? FitOptions.AutomaticCap(loss.Rows, loss.Columns);

    private double SkipAbove(Regression loss) => settings.Skip ? (Cap(loss) * loss.EffectiveRows) + SkipMargin : double.PositiveInfinity;

    private PenaltyGrid FirstGrid(Regression loss)
    {
        (double start1, double start2) = PenaltyGrid.Starts(loss, forest);
        if (lasso && settings.Solver == Solver.Exact)
        {
            double[] path = PenaltyPath.From(start2, loss, settings.GridSize ?? PenaltyPath.Length);
            return new PenaltyGrid([0], PenaltyGrid.Given(settings.Lambda2) ?? PenaltyGrid.Spanning(path, settings.GridDecades));
        }
        double depth = settings.GridDecades is double decades ? Math.Pow(10, -decades) : loss.Rows > loss.Columns ? 1e-4 : 1e-7;
        int size = settings.GridSize ?? 10;
        return new PenaltyGrid(
            lasso ? [0] : PenaltyGrid.Given(settings.Lambda1) ?? PenaltyGrid.Falling(start1, start1 * depth, size),
            PenaltyGrid.Given(settings.Lambda2) ?? PenaltyGrid.Falling(start2, start2 * depth, size));
    }

    private SolvedGrid Refine(SolvedGrid first, CancellationToken cancellation)
    {
        (double[] lambda1, double[] lambda2) = first.Grid;
        var post = new GridCandidates(first, settings with { Post = true });
        (int i, int j) = (-1, -1);
        for (int cell = 0; cell < post.Count; cell++)
        {
            (int row, int column) = Math.DivRem(cell, lambda1.Length);
            if (row + column > i + j && Choice.IsAdmissible(post.Groups(cell), first.Loss.EffectiveRows, Cap(first.Loss)))
                (i, j) = (column, row);
        }
        if (i < 0 || (i == lambda1.Length - 1 && j == lambda2.Length - 1))
            return first;
        bool empty = (i == 0 && !lasso && settings.Lambda1.Count == 0) || (j == 0 && settings.Lambda2.Count == 0);
        if (empty && settings.Solver == Solver.Exact)
            return first;
        refinedToNothing = empty;
        var second = new PenaltyGrid(PenaltyGrid.EndingAt(lambda1, i), PenaltyGrid.EndingAt(lambda2, j));
        return solver.Solve(first.Loss, second, SkipAbove(first.Loss), cancellation);
    }

    private Choice Validate(Sample sample, SolvedGrid grid, FitOptions options, double cap, CancellationToken cancellation)
    {
        Fold[] folds = sample.Folds(options.Folds);
        if (validated.Folds != folds)
            validated = (folds, Array.ConvertAll(folds, fold => solver.Solve(fold.Training, grid.Grid, SkipAbove(sample.Loss), cancellation)));
        GridCandidates[] refits = Array.ConvertAll(validated.Grids, refit => new GridCandidates(refit, options));
        return Choice.ByValidation(new GridCandidates(grid, options), sample.Loss, folds, refits, options.OneStandardError, cap);
    }
}
