namespace StarTime.Core;

/// <summary>Intervals and tests for the nodes of lag trees that stay valid when the controls are selected.</summary>
/// <example>
/// <code>
/// VariableInference first = Inference.Run(x, y, [LagTree.Uniform(12, 3, 4), LagTree.Uniform(4)])[0];
/// double granger = first.Tests[0].PValue;
/// </code>
/// </example>
public static class Inference
{
    internal const int FewestDates = 12;

    // Below these, the simulations in the manual show the tests losing their size.
    private const int ShortSample = 60, FewestOverlaps = 15;

    /// <summary>For one array of <paramref name="x"/> a row, oldest first, whose columns are the leaves of the trees. An intercept is added.</summary>
    /// <exception cref="ArgumentException">The data or options are malformed, or the rows are too few.</exception>
    public static IReadOnlyList<VariableInference> Run(
        double[][] x, double[] y, IReadOnlyList<LagTree> trees, InferenceOptions? options = null, CancellationToken cancellation = default) =>
        Of([Estimators.Design(x, y, trees)], trees, options ?? new InferenceOptions(), cancellation);

    /// <summary>
    /// For several targets that share their coefficients, each with its own intercept. Each has a rising number for
    /// the date of each row, and rows of one date may share shocks.
    /// </summary>
    /// <exception cref="ArgumentException">The data or options are malformed, or the rows are too few.</exception>
    public static IReadOnlyList<VariableInference> Pooled(
        IReadOnlyList<(double[][] X, double[] Y, int[] Dates)> targets,
        IReadOnlyList<LagTree> trees,
        InferenceOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(targets);
        var designs = new List<LagDesign>();
        foreach ((double[][] x, double[] y, int[] dates) in targets)
        {
            LagDesign design = Estimators.Design(x, y, trees);
            if (dates?.Length != y.Length || dates.Zip(dates.Skip(1)).Any(pair => pair.First >= pair.Second))
                throw new ArgumentException($"Target {designs.Count} needs a rising date for each of its {y.Length} rows.", nameof(targets));
            designs.Add(new LagDesign(design.Blocks, design.Response, dates));
        }
        return Of(designs, trees, options ?? new InferenceOptions(), cancellation);
    }

    private static bool Selects(Controls controls, int dates, int columns) =>
        controls == Controls.Selected || (controls == Controls.Auto && 2L * columns > dates);

    internal static VariableInference[] Of(
        IReadOnlyList<LagDesign> targets, IReadOnlyList<LagTree> trees, InferenceOptions options, CancellationToken cancellation)
    {
        int[] variables = [.. options.Variables.Count > 0 ? options.Variables.Distinct() : Enumerable.Range(0, trees.Count)];
        if (options.Level is not (> 0 and < 1) || options.Horizon < 0 || options.NeweyWestLags < 0)
            throw new ArgumentException("The level must lie between 0 and 1, and neither the horizon nor the lags may be negative.", nameof(options));
        if (variables.Length == 0 || variables.Any(variable => (uint)variable >= trees.Count))
            throw new ArgumentException($"The variables to test must be places among the {trees.Count} trees.", nameof(options));
        int dates = targets.SelectMany(target => target.Periods).Distinct().Count();
        if (dates < FewestDates)
            throw new ShortSampleException($"{dates} dates are too few for a standard error, which needs {FewestDates}");

        var sample = new InferenceSample(targets, trees);
        var pilot = new Lazy<double[]>(() => OutcomeControls.PilotResiduals(sample, options.Horizon, cancellation));
        ControlledRegression? full = Selects(options.Controls, dates, sample.Forest.Leaves)
            ? null
            : new(sample, sample.LagColumns(), options, pilot);
        return Array.ConvertAll(variables, variable => OfVariable(sample, variable, 1.0 / variables.Length, full, pilot, options, cancellation));
    }

    private static VariableInference OfVariable(
        InferenceSample sample,
        int variable,
        double share,
        ControlledRegression? full,
        Lazy<double[]> pilot,
        InferenceOptions options,
        CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        LagTree tree = sample.Forest.Trees[variable];
        // Sums of lags move slowly, and many of them would absorb all the slow movement of the errors.
        var root = LagNode.Root(tree, full is null && 2 * tree.Lags > sample.Dates ? sample.Dates / 8 : tree.Lags);
        LagSpan[] leaves = root.Leaves();
        int longest = leaves.Max(leaf => leaf.Count);
        List<string> warnings = [];
        if (longest > 1)
            warnings.Add($"{tree.Lags} lags are too many for {sample.Dates} dates, so its tests see only sums of up to {longest} lags");

        ControlledRegression regression =
            full ?? new(sample, DoubleSelection.Columns(sample, variable, leaves, options.Horizon, warnings, cancellation), options, pilot);
        TermEstimates terms = regression.Estimate(full is null ? new(0, leaves.Length) : sample.ColumnsOf(variable));
        LagEffect[] effects =
            [.. root.Descent().Select(node => terms.Effect(node.Lags, Contrasts.Sum(node, leaves.Length), sample.Unit(variable), options.Level))];
        warnings.AddRange(Doubts(sample, regression, effects, options.Horizon));
        return new VariableInference(variable, effects, terms.Tests(root, share), Math.Max(0, regression.Rank - leaves.Length), [.. warnings.Distinct()]);
    }

    private static IEnumerable<string> Doubts(InferenceSample sample, ControlledRegression regression, LagEffect[] effects, int horizon)
    {
        if (sample.Dates < ShortSample)
            yield return $"the sample is short: with {sample.Dates} dates, intervals may be too narrow and p-values too small";
        else if (sample.Dates < (long)FewestOverlaps * horizon)
            yield return $"the sample is short for its horizon: {sample.Dates} dates hold only {sample.Dates / horizon} outcomes that do not overlap";
        if (regression.IsExact)
            yield return "the outcome is constant or fitted exactly, which leaves no errors to measure";
        if (regression.LacksJackknife)
            yield return "some column is constant in each half of the sample, so the bias from the targets' intercepts is not corrected";
        if (effects.Any(effect => double.IsNaN(effect.Estimate)))
            yield return "some lags are constant or repeat other columns, so their effects cannot be told apart and are missing";
    }
}
