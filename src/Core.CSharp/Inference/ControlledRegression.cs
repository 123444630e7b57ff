namespace StarTime.Core;

/// <summary>Least squares of the outcome on tested terms and their controls, with an intercept for each target.</summary>
internal sealed class ControlledRegression
{
    private const int FewestFreeRows = 4;

    // Below this share of the outcome's variance, residuals are rounding error.
    private const double Perfect = 1e-20;

    private readonly InferenceSample sample;
    private readonly InferenceOptions options;
    private readonly Projection projection;
    private readonly Projection? halved;
    private readonly double[] residuals;
    private readonly Lazy<ResidualDraws> draws;

    public ControlledRegression(InferenceSample sample, double[][] columns, InferenceOptions options, Lazy<double[]>? pilot = null)
    {
        RequireRows(sample, columns.Length);
        (this.sample, this.options, projection) = (sample, options, Projection.Of(sample.Rows, columns));
        residuals = sample.Outcome.ToArray();
        projection.Remove(residuals);
        IsExact = IsRoundingError(residuals);
        draws = new(() => new ResidualDraws(sample, projection, residuals, pilot?.Value ?? residuals, options));
        if (sample.IsPooled && options.NeweyWestLags is null)
            halved = WithHalvedTargets(columns);
    }

    public int Rank => projection.Rank;

    /// <summary>Nothing is left from which to tell an error.</summary>
    public bool IsExact { get; }

    /// <summary>A pool whose bias from the targets' intercepts could not be taken out.</summary>
    public bool LacksJackknife => sample.IsPooled && options.NeweyWestLags is null && halved is null;

    public static bool IsRoundingError(double[] residuals) => Kernels.Dot(residuals, residuals) <= Perfect * residuals.Length;

    public static void RequireRows(InferenceSample sample, int columns)
    {
        if (sample.Rows - sample.Targets.Length - columns < FewestFreeRows)
            throw new ShortSampleException($"{sample.Rows} rows are too few for least squares on {columns} columns");
    }

    public TermEstimates Estimate(LagSpan terms)
    {
        Matrix weights = projection.Weights(terms);
        if (halved is not null)
        {
            // Intercepts bias dynamic panels by a term in 1/T, which more targets do not shrink. An intercept for each
            // half doubles that term, so twice the one estimate less the other is free of it.
            Matrix doubled = halved.Weights(terms);
            for (int term = 0; term < terms.Count; term++)
            {
                Kernels.AddScaled(doubled.PaddedRow(term), -1, weights.PaddedRow(term));
                Kernels.AddScaled(weights.PaddedRow(term), -1, doubled.PaddedRow(term));
            }
        }
        double[] coefficients = new double[terms.Count];
        Kernels.DotRows(weights, 0, sample.Outcome, coefficients);
        IScoreVariance? variance = IsExact ? null
            : options.NeweyWestLags is int lags ? new NeweyWest(sample.Scores(weights.Transposed(), residuals), lags)
            : new CosineVariance(sample, weights, draws.Value);
        return new TermEstimates(coefficients, [.. projection.Dependencies.Select(recipe => recipe[terms.First..terms.End])], variance);
    }

    // Null if the halves cannot tell apart all the columns that the whole can.
    private Projection? WithHalvedTargets(double[][] columns)
    {
        LagSpan[] halves =
        [
            .. sample.Targets.Select(rows => rows with { Count = rows.Count / 2 }),
            .. sample.Targets.Select(rows => new LagSpan(rows.First + (rows.Count / 2), (rows.Count + 1) / 2)),
        ];
        double[][] centred = Array.ConvertAll(columns, column => column.ToArray());
        foreach (double[] column in centred)
            InferenceSample.Centre(column, halves);
        var split = Projection.Of(sample.Rows, centred);
        return split.Rank == projection.Rank ? split : null;
    }
}
