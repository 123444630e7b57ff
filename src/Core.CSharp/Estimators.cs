namespace StarTime.Core;

/// <summary>Regressions on plain arrays: one array of <c>x</c> for each row, oldest first.</summary>
/// <example>
/// <code>
/// Fit fit = Estimators.StarTime(x, y, [LagTree.Uniform(20, 5, 4)]);
/// double forecast = fit.Predict(latest);
/// </code>
/// </example>
public static class Estimators
{
    /// <summary>Fuses and drops lags. The columns of <paramref name="x"/> are the leaves of the trees, in order.</summary>
    /// <exception cref="ArgumentException">The data or options are malformed.</exception>
    /// <exception cref="InvalidOperationException">None of the given penalties yields an admissible fit.</exception>
    public static Fit StarTime(
        double[][] x, double[] y, IReadOnlyList<LagTree> trees, FitOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(trees);
        return Tune(x, y, trees, options ?? new FitOptions(), lasso: false, cancellation);
    }

    /// <summary>StarTime without fusion. Options that are given keep their own <see cref="FitOptions.Post"/>.</summary>
    public static Fit Lasso(double[][] x, double[] y, FitOptions? options = null, CancellationToken cancellation = default) =>
        Tune(x, y, Singles(x), options ?? new FitOptions { Post = false }, lasso: true, cancellation);

    /// <summary>Least squares. A column that depends on earlier ones gets zero.</summary>
    public static Fit LeastSquares(double[][] x, double[] y, bool intercept = false)
    {
        StandardWindow window = Window(x, y, Singles(x), new FitOptions { Intercept = intercept });
        return window.Loss.Columns + (intercept ? 1 : 0) <= y.Length
            ? new Fit(TunedFit.Untuned(window.Loss.LeastSquares(), FitStatus.Optimal), window)
            : throw new ArgumentException($"{y.Length} rows are too few for least squares on {window.Loss.Columns} columns.", nameof(x));
    }

    private static LagTree[] Singles(double[][] x)
    {
        ArgumentNullException.ThrowIfNull(x);
        return [.. Enumerable.Repeat(LagTree.Uniform(1), x.Length == 0 ? 0 : x[0].Length)];
    }

    private static Fit Tune(
        double[][] x, double[] y, IReadOnlyList<LagTree> trees, FitOptions options, bool lasso, CancellationToken cancellation)
    {
        if (options.Lambda1.Concat(options.Lambda2).Any(lambda => !double.IsFinite(lambda) || lambda < 0))
            throw new ArgumentException("A penalty must be finite and not negative.", nameof(options));
        if (options.Cap is not (null or > 0) || options.GridSize < 2 || options.Folds < 2)
            throw new ArgumentException("The cap must be positive, and the grid size and folds at least 2.", nameof(options));
        if (options.Average && !options.Post)
            throw new ArgumentException("An average weighs the Post fits, so it needs Post.", nameof(options));
        StandardWindow window = Window(x, y, trees, options);
        var search = new PenaltySearch(new Forest(trees), options, lasso);
        return new Fit(search.Choose(Pooling.Join([window], 0, false), options, cancellation), window);
    }

    private static StandardWindow Window(double[][] x, double[] y, IReadOnlyList<LagTree> trees, FitOptions options) =>
        new SlidingWindow(Design(x, y, trees), options.Standardize).Cut(0, y.Length, options.Intercept);

    internal static LagDesign Design(double[][] x, double[] y, IReadOnlyList<LagTree> trees)
    {
        ArgumentNullException.ThrowIfNull(x);
        ArgumentNullException.ThrowIfNull(y);
        int[] lags = [.. trees.Select(tree => tree.Lags)];
        int columns = lags.Sum();
        if (x.Length != y.Length || y.Length < 2)
            throw new ArgumentException($"x has {x.Length} rows and y has {y.Length}; they need the same number, at least 2.", nameof(y));
        for (int row = 0; row < x.Length; row++)
        {
            if (x[row].Length != columns)
                throw new ArgumentException($"Row {row} has {x[row].Length} values, but {columns} are expected.", nameof(x));
            if (!double.IsFinite(y[row]) || !Array.TrueForAll(x[row], double.IsFinite))
                throw new ArgumentException($"Row {row} holds a value that is not finite.", nameof(x));
        }
        return LagDesign.OfRows(x, y, lags);
    }
}
