namespace StarTime.Core;

/// <summary>What to fit. The panel may bear fewer factors or a lower order than are asked for.</summary>
internal sealed record FactorOptions(int Factors, int Order)
{
    /// <summary>EM has converged when a round of up to three steps raises the log-likelihood by less than this for each observation.</summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <summary>EM starts no further round after this many steps.</summary>
    public int MostIterations { get; init; } = 2000;

    /// <summary>The start's parameters are held, in standardised units, once the sample has this many periods.</summary>
    public int HoldFrom { get; init; } = int.MaxValue;
}

/// <summary>A factor model estimated by EM.</summary>
/// <param name="Model">The parameters, on the data's scale.</param>
/// <param name="Uses">For each series, whether it was used, or why not.</param>
/// <param name="Outliers">The cells that were masked for estimation.</param>
/// <param name="Converged">Whether EM met its tolerance.</param>
/// <param name="Iterations">The number of EM steps.</param>
/// <param name="LogLikelihoods">Of the estimation sample on the data's scale, at the start and after each move.</param>
internal sealed record FactorFit(
    FactorModel Model, SeriesUse[] Uses, (int Series, int Period)[] Outliers, bool Converged, int Iterations, double[] LogLikelihoods)
{
    /// <summary>NaN if the parameters were held.</summary>
    public double LogLikelihood => LogLikelihoods.Length > 0 ? LogLikelihoods[^1] : double.NaN;

    /// <summary>Each series' deviation in the sample.</summary>
    public double[] Scales { get; private init; } = [];

    /// <param name="panel">By series, a slot for each base period, and NaN where missing.</param>
    /// <param name="weights">For each series, its weights on the period that holds it and on those before, latest first.</param>
    /// <param name="options">The size of the model, and when to stop.</param>
    /// <param name="excluded">The periods whose slots estimation ignores.</param>
    /// <param name="start">Earlier parameters. Without usable ones, EM starts from principal components.</param>
    /// <param name="cancellation">Checked at each step.</param>
    public static FactorFit Estimate(
        double[][] panel, double[][] weights, FactorOptions options, bool[]? excluded, FactorStart? start, CancellationToken cancellation)
    {
        Check(panel, weights, options, excluded, start);
        var sample = new FactorSample(panel, excluded, options.Factors, options.Order);
        int[] used = [.. Enumerable.Range(0, panel.Length).Where(series => sample.Uses[series] == SeriesUse.Used)];
        (int, int)[] outliers = [.. sample.Outliers.Where(cell => sample.Uses[cell.Series] == SeriesUse.Used)];
        if (used.Length == 0)
        {
            FactorDynamics noise = FactorDynamics.TryCreate(new Matrix(1, 1), new Matrix(1, 1) { [0, 0] = 1 })!;
            return new(new(noise, new SeriesEquation?[panel.Length]), sample.Uses, outliers, true, 0, [0]);
        }

        bool holds = start?.Scales is not null && sample.Values[0].Length >= options.HoldFrom;
        FactorModel? adapted = start?.Adapt(sample, weights, holds);
        FactorModel initial = adapted ?? FactorStart.FromComponents(sample, weights);
        var path = new List<double>();
        (FactorModel model, bool converged, int iterations) =
            holds && adapted is not null ? (adapted, true, 0) : Iterate(initial, new(sample.Values, initial.Equations), options, path, cancellation);
        SeriesEquation?[] equations = [.. model.Equations.Select((equation, series) => equation?.Rescaled(sample.Scales[series], sample.Means[series]))];
        double logScale = used.Sum(series => sample.Counts[series] * Math.Log(sample.Scales[series]));
        return new(new(model.Dynamics, equations), sample.Uses, outliers, converged, iterations, [.. path.Select(value => value - logScale)])
        {
            Scales = sample.Scales,
        };
    }

    // A round is two EM steps, then a jump and a third step, which are kept only if they raise the likelihood.
    private static (FactorModel Model, bool Converged, int Iterations) Iterate(
        FactorModel model, CentredPanel panel, FactorOptions options, List<double> path, CancellationToken cancellation)
    {
        var filter = new CollapsedFilter(model, panel);
        var maximisation = new FactorMaximisation(panel);
        var extrapolation = new FactorExtrapolation();
        int iterations = 0;
        double Evaluate(FactorModel parameters)
        {
            filter.SetParameters(parameters);
            return filter.SmoothPanel();
        }
        double Step()
        {
            cancellation.ThrowIfCancellationRequested();
            iterations++;
            return Evaluate(maximisation.Improve(filter));
        }

        path.Add(filter.SmoothPanel());
        while (iterations < options.MostIterations)
        {
            (FactorModel first, double before) = (filter.Model, path[^1]);
            path.Add(Step());
            FactorModel second = filter.Model;
            path.Add(Step());
            FactorModel third = filter.Model;
            if (extrapolation.Propose(first, second, third) is { } jump)
            {
                double reached = double.IsFinite(Evaluate(jump)) ? Step() : double.NaN;
                if (reached >= path[^1])
                {
                    path.Add(reached);
                }
                else
                {
                    extrapolation.Reject();
                    Evaluate(third);
                }
            }
            if (path[^1] - before < options.Tolerance * panel.Counts.Sum())
                return (filter.Model, true, iterations);
        }
        return (filter.Model, false, iterations);
    }

    private static void Check(double[][] panel, double[][] weights, FactorOptions options, bool[]? excluded, FactorStart? start)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Factors, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Order, 1);
        if (panel.Any(values => values.Length != (excluded?.Length ?? panel[0].Length)))
            throw new ArgumentException("Every series, and the excluded periods, must have one length.", nameof(panel));
        if (weights.Length != panel.Length || weights.Any(own => !double.IsNormal(Kernels.Dot(own, own))))
            throw new ArgumentException("Every series needs finite weights that are not all zero.", nameof(weights));
        if (start is not null && (start.Indices.Length != panel.Length || start.Indices.Any(index => index >= start.Model.Equations.Length)))
            throw new ArgumentException("Every series needs its place in the start, or -1.", nameof(start));
    }
}
