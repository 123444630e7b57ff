namespace StarTime.Core;

/// <summary>What a test assumes of a run of lags.</summary>
public enum Hypothesis
{
    /// <summary>Each has coefficient zero.</summary>
    NoEffect,

    /// <summary>All have one coefficient, so that their sum loses nothing.</summary>
    EqualLags,
}

/// <summary>The sum of the coefficients of a run of lags, on the data's scale. It is NaN if the data do not identify it.</summary>
public sealed class LagEffect
{
    internal LagEffect(LagSpan lags) => (First, Last) = (lags.First + 1, lags.End);

    /// <summary>The most recent of the lags, counted from 1.</summary>
    public int First { get; }

    /// <summary>The oldest.</summary>
    public int Last { get; }

    /// <summary>The sum.</summary>
    public double Estimate { get; internal init; } = double.NaN;

    /// <summary>Its standard error.</summary>
    public double StandardError { get; internal init; } = double.NaN;

    /// <summary>Those of Student's t, from which the interval and the p-value come. Infinite for plain Newey-West errors.</summary>
    public double DegreesOfFreedom { get; internal init; } = double.NaN;

    /// <summary>The lower end of the interval.</summary>
    public double Lower { get; internal init; } = double.NaN;

    /// <summary>The upper end.</summary>
    public double Upper { get; internal init; } = double.NaN;

    /// <summary>For a sum of zero, two-sided and not adjusted.</summary>
    public double PValue { get; internal init; } = double.NaN;
}

/// <summary>A joint test on a run of lags. Its p-values are NaN if the data cannot decide it.</summary>
public sealed class LagTest
{
    internal LagTest(LagSpan lags, Hypothesis hypothesis, double pValue, double adjusted) =>
        (First, Last, Hypothesis, PValue, AdjustedPValue) = (lags.First + 1, lags.End, hypothesis, pValue, adjusted);

    /// <summary>The most recent of the lags, counted from 1.</summary>
    public int First { get; }

    /// <summary>The oldest.</summary>
    public int Last { get; }

    /// <summary>What is tested.</summary>
    public Hypothesis Hypothesis { get; }

    /// <summary>For this test alone.</summary>
    public double PValue { get; }

    /// <summary>Rejecting wherever this is at most α makes any false rejection, in any tested variable, with chance at most α.</summary>
    public double AdjustedPValue { get; }
}

/// <summary>The effects and tests of one variable. Each list starts at the root, and a node comes before its children.</summary>
public sealed class VariableInference
{
    internal VariableInference(int variable, LagEffect[] effects, LagTest[] tests, int controls, string[] warnings) =>
        (Variable, Effects, Tests, Controls, Warnings) = (variable, effects, tests, controls, warnings);

    /// <summary>The place of its tree.</summary>
    public int Variable { get; }

    /// <summary>One for each node of the tree.</summary>
    public IReadOnlyList<LagEffect> Effects { get; }

    /// <summary>No effect for each node, and equal lags for each that has children.</summary>
    public IReadOnlyList<LagTest> Tests { get; }

    /// <summary>How many other columns were held fixed.</summary>
    public int Controls { get; }

    /// <summary>What weakens or limits these results.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
