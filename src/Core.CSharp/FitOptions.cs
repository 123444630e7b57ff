namespace StarTime.Core;

/// <summary>How the penalised problem is solved.</summary>
public enum Solver
{
    /// <summary>To the optimum, with exact zeros and ties.</summary>
    Exact,

    /// <summary>By the paper's ADMM, which stops short of the optimum.</summary>
    Admm,
}

/// <summary>Which of the ADMM's iterates a Simple fit reports.</summary>
public enum AdmmEstimate
{
    /// <summary>The mean of the three copies of β.</summary>
    Consensus,

    /// <summary>The thresholded copy, which has exact zeros.</summary>
    Sparse,
}

/// <summary>How penalties are chosen.</summary>
public enum Criterion
{
    /// <summary>ln(SSR/n) + (Q/n) ln n.</summary>
    Bic,

    /// <summary>ln(SSR/n) + 2Q/n.</summary>
    Aic,

    /// <summary>ln(SSR/n) + (Q/n)(ln n + ln N).</summary>
    Ebic,

    /// <summary>The squared error on later blocks of rows, each forecast from the rows before it.</summary>
    Cv,
}

/// <summary>How the data are centred and scaled before they are fitted.</summary>
public enum Standardize
{
    /// <summary>Not at all.</summary>
    None,

    /// <summary>With one mean and one deviation for each variable, so that fused lags stay a plain sum.</summary>
    Series,

    /// <summary>Each column on its own.</summary>
    Columns,
}

/// <summary>The settings of a fit. The defaults give Post StarTime, solved exactly and tuned by BIC.</summary>
public sealed record FitOptions
{
    /// <summary>Refit the groups by least squares. False is Simple StarTime.</summary>
    public bool Post { get; init; } = true;

    /// <summary>The solver.</summary>
    public Solver Solver { get; init; }

    /// <summary>What a Simple fit by the ADMM reports.</summary>
    public AdmmEstimate AdmmEstimate { get; init; }

    /// <summary>The rule that picks among penalties.</summary>
    public Criterion Criterion { get; init; }

    /// <summary>
    /// A fit with this many groups a row, or more, is inadmissible. Null is 1 when there are at least twice as many rows
    /// as columns, and otherwise 0.3.
    /// </summary>
    public double? Cap { get; init; }

    /// <summary>Values of the fusion penalty: none for the default grid, one to fix it.</summary>
    public IReadOnlyList<double> Lambda1 { get; init; } = [];

    /// <summary>Values of the sparsity penalty: none for the default grid, one to fix it.</summary>
    public IReadOnlyList<double> Lambda2 { get; init; } = [];

    /// <summary>Values of each penalty in the default grid. Null is 10, or 100 for the exact lasso.</summary>
    public int? GridSize { get; init; }

    /// <summary>Choose from a second grid that ends at the weakest admissible cell of the first.</summary>
    public bool Refine { get; init; }

    /// <summary>Let the exact solver leave out cells far past the cap.</summary>
    public bool Skip { get; init; } = true;

    /// <summary>Average over the grid's distinct Post structures instead of picking one.</summary>
    public bool Average { get; init; }

    /// <summary>The number of blocks in cross-validation.</summary>
    public int Folds { get; init; } = 5;

    /// <summary>In cross-validation, take the fit with fewest groups within one standard error of the best.</summary>
    public bool OneStandardError { get; init; }

    /// <summary>Add an unpenalised intercept.</summary>
    public bool Intercept { get; init; }

    /// <summary>The scaling under which the penalties act. Coefficients are always returned on the data's scale.</summary>
    public Standardize Standardize { get; init; }

    /// <summary>How many powers of ten the default grid falls from its strongest penalty. Null leaves that to the estimator.</summary>
    internal double? GridDecades { get; init; }

    internal FitOptions Solved(Solver solver, AdmmEstimate estimate, bool post, bool average) =>
        this with { Solver = solver, AdmmEstimate = estimate, Post = post, Average = average };

    internal static double AutomaticCap(int rows, int columns) => rows >= 2L * columns ? 1 : 0.3;
}
