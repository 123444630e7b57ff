namespace StarTime.Core;

/// <summary>
/// Minimises (1/2n) ‖y − Xβ‖² + λ (mix ‖β‖₁ + (1 − mix) Σ √|g| ‖β_g‖₂) over groups g of neighbouring columns.
/// </summary>
/// <remarks>
/// A proximal step on each group finds which coefficients are zero. Alone it would take millions of sweeps on nearly
/// collinear lags, so Newton steps settle the others, where the penalty is smooth.
/// </remarks>
internal sealed partial class SparseGroupLasso
{
    private const int RoundLimit = 500;

    // How far an optimality condition may be missed, as a correlation between a column and y.
    private const double Tolerance = 1e-11;

    // midasml starts its path this far above the penalty that empties the fit.
    private const double Margin = 1e-5f;

    private readonly Regression regression;
    private readonly Group[] groups;
    private readonly double mix;
    private readonly double[] beta;

    // c − Gβ.
    private readonly double[] residual;
    private readonly double[] remainder;

    // Only columns that enter need their row of G, which spares wide problems the whole matrix.
    private readonly double[]?[] gramRows;
    private double lambda;

    private SparseGroupLasso(Regression regression, int[] groupSizes, double mix)
    {
        if (groupSizes.Sum() != regression.Columns || groupSizes.Any(size => size < 1))
            throw new ArgumentException($"The groups do not divide the {regression.Columns} columns.");
        if (mix is not (>= 0 and <= 1))
            throw new ArgumentOutOfRangeException(nameof(mix), "The lasso's share of the penalty lies between 0 and 1.");

        this.regression = regression;
        this.mix = mix;
        beta = new double[regression.Columns];
        residual = regression.Correlations.ToArray();
        remainder = new double[regression.ResponseImage.Length];
        gramRows = new double[regression.Columns][];
        groups = new Group[groupSizes.Length];
        for (int g = 0, first = 0; g < groups.Length; first += groupSizes[g++])
        {
            double meanSquare = Enumerable.Range(first, groupSizes[g]).Max(regression.ColumnMeanSquare);
            double slack = Tolerance * Math.Sqrt(meanSquare * regression.ResponseMeanSquare);
            groups[g] = new Group(first, groupSizes[g], (1 - mix) * Math.Sqrt(groupSizes[g]), slack);
        }
    }

    /// <summary>The least penalty at which every coefficient is zero.</summary>
    public static double LargestPenalty(Regression regression, int[] groupSizes, double mix)
    {
        var solver = new SparseGroupLasso(regression, groupSizes, mix);
        double largest = 0;
        foreach (Group group in solver.groups)
        {
            ReadOnlySpan<double> correlations = group.Of(solver.residual);
            double low = 0, high = Norm(correlations);
            for (double middle = high / 2; low < middle && middle < high; middle = (low + high) / 2)
                (low, high) = ShrunkNorm(correlations, mix * middle) > group.Weight * middle ? (middle, high) : (low, middle);
            largest = Math.Max(largest, high);
        }
        return largest;
    }

    /// <summary>midasml's sequence, but for data so small in scale that its fixed margin would swamp the path.</summary>
    public static double[] DefaultPenalties(Regression regression, int[] groupSizes, double mix, int count)
    {
        double largest = LargestPenalty(regression, groupSizes, mix);
        return PenaltyPath.From(largest + Math.Min(Margin, largest / 1000), regression, count);
    }

    /// <summary>Each fit starts from the one before, so falling penalties are quickest.</summary>
    public static PathPoint[] Path(Regression regression, int[] groupSizes, double mix, double[] penalties) =>
        Array.ConvertAll(penalties, new SparseGroupLasso(regression, groupSizes, mix).Solve);

    private PathPoint Solve(double penalty)
    {
        lambda = penalty;
        bool converged = false;
        for (int round = 0; round < RoundLimit && !converged; round++)
        {
            SettleSupport();
            regression.Remainder(beta, remainder);
            regression.Correlate(remainder, 0, residual);
            converged = true;
            foreach (Group group in groups)
            {
                if (IsOptimal(group))
                    continue;
                converged = false;
                ProximalStep(group);
            }
        }
        double error = regression.MeanSquaredError(beta, remainder);
        return new PathPoint(lambda, [.. beta], error, beta.Count(value => value != 0), converged);
    }

    private bool IsOptimal(Group group)
    {
        double norm = Norm(group.Of(beta));
        if (norm == 0)
            return ShrunkNorm(group.Of(residual), lambda * mix) <= (lambda * group.Weight) + group.Slack;
        for (int j = group.First; j < group.End; j++)
        {
            double miss = beta[j] == 0 ? Shrink(residual[j], lambda * mix) : Slope(group, norm, j);
            if (!(Math.Abs(miss) <= group.Slack))
                return false;
        }
        return true;
    }

    // Minus the objective's derivative in a non-zero coefficient.
    private double Slope(Group group, double norm, int column) =>
        residual[column] - (lambda * (Math.CopySign(mix, beta[column]) + (group.Weight * beta[column] / norm)));

    private void ProximalStep(Group group)
    {
        double[] alone = group.Of(residual).ToArray(), next = new double[group.Size];
        double curvature = 0;
        for (int j = group.First; j < group.End; j++)
        {
            ReadOnlySpan<double> row = group.Of(GramRow(j));
            Kernels.AddScaled(alone, beta[j], row);
            double rowSum = 0;
            foreach (double entry in row)
                rowSum += Math.Abs(entry);
            curvature = Math.Max(curvature, rowSum);
        }

        // Otherwise the group is best left out, given the others.
        if (ShrunkNorm(alone, lambda * mix) > lambda * group.Weight)
        {
            for (int j = group.First; j < group.End; j++)
                next[j - group.First] = Shrink((curvature * beta[j]) + residual[j], lambda * mix);
            double norm = Norm(next), kept = norm > lambda * group.Weight ? 1 - (lambda * group.Weight / norm) : 0;
            foreach (ref double value in next.AsSpan())
                value *= kept / curvature;
        }
        for (int j = group.First; j < group.End; j++)
            Set(j, next[j - group.First]);
    }

    private void Set(int column, double value)
    {
        if (value != beta[column])
            Kernels.AddScaled(residual, beta[column] - value, GramRow(column));
        beta[column] = value == 0 ? 0 : value;
    }

    private double[] GramRow(int column)
    {
        if (gramRows[column] is { } known)
            return known;
        double[] row = gramRows[column] = new double[regression.Columns];
        regression.Correlate(regression.Images.PaddedRow(column), 0, row);
        return row;
    }

    private static double Shrink(double value, double by) => Math.CopySign(Math.Max(0, Math.Abs(value) - by), value);

    private static double Norm(ReadOnlySpan<double> values) => ShrunkNorm(values, 0);

    private static double ShrunkNorm(ReadOnlySpan<double> values, double by)
    {
        double sum = 0;
        foreach (double value in values)
        {
            double excess = Math.Abs(value) - by;
            sum += excess > 0 ? excess * excess : 0;
        }
        return Math.Sqrt(sum);
    }

    /// <summary>Columns whose norm costs λ × Weight, and by how much their optimality conditions may be missed.</summary>
    private readonly record struct Group(int First, int Size, double Weight, double Slack)
    {
        public int End => First + Size;

        public ReadOnlySpan<double> Of(double[] values) => values.AsSpan(First, Size);
    }
}
