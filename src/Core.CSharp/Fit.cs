namespace StarTime.Core;

/// <summary>How a solver ended.</summary>
public enum FitStatus
{
    /// <summary>The cell was far past the cap and was not solved.</summary>
    Skipped,

    /// <summary>The optimality conditions hold, up to rounding.</summary>
    Optimal,

    /// <summary>An iterative solver met its stopping rule, which need not be at the optimum.</summary>
    Converged,

    /// <summary>The solver gave up.</summary>
    IterationLimit,
}

/// <summary>A fitted regression, on the scale of the data that it was given.</summary>
public sealed class Fit
{
    private readonly double[] coefficients;

    internal Fit(TunedFit tuned, StandardWindow window)
    {
        coefficients = window.RawCoefficients(tuned.Coefficients);
        Intercept = window.RawIntercept(coefficients);
        Labels = tuned.Labels;
        Groups = tuned.Groups;
        (Lambda1, Lambda2) = (tuned.Lambda1, tuned.Lambda2);
        Status = tuned.Status;
        Gap = tuned.Gap();
    }

    /// <summary>One for each column.</summary>
    public IReadOnlyList<double> Coefficients => coefficients;

    /// <summary>Zero unless the data were centred or an intercept was asked for.</summary>
    public double Intercept { get; }

    /// <summary>Each column's group, counted from 1, or 0 if it was dropped.</summary>
    public IReadOnlyList<int> Labels { get; }

    /// <summary>The number of groups, Q.</summary>
    public int Groups { get; }

    /// <summary>The chosen fusion penalty.</summary>
    public double Lambda1 { get; }

    /// <summary>The chosen sparsity penalty.</summary>
    public double Lambda2 { get; }

    /// <summary>How the solver ended at those penalties.</summary>
    public FitStatus Status { get; }

    /// <summary>The duality gap at those penalties: the most by which the penalised objective exceeds its minimum.</summary>
    public double Gap { get; }

    /// <summary>The forecast from one row of lags.</summary>
    public double Predict(ReadOnlySpan<double> row) =>
        row.Length == coefficients.Length
            ? Intercept + Kernels.Dot(coefficients, row)
            : throw new ArgumentException($"The row has {row.Length} values, but the fit has {coefficients.Length} columns.", nameof(row));
}
