namespace StarTime.Core;

/// <summary>
/// Minimises the loss plus Ω exactly. From wherever it stands it descends to a stationary point of the current
/// partition, checks optimality, splits what fails, and repeats. One instance serves one thread.
/// </summary>
internal sealed class ExactSolver(Forest forest)
{
    // A round that lowers the objective by less than this share of yᵀy/n has only stirred rounding error.
    private const double NoProgress = 1e-22;
    private const double MostSlack = 1e6;

    private readonly OptimalityCheck check = new(forest);
    private readonly double[] ranks = new double[forest.Nodes];
    private readonly double[] wideCorrelations = new double[Matrix.Pad(forest.Leaves)];
    private double[] remainder = [];
    private Regression loss = null!;

    public ActiveSet Point { get; } = new(forest);

    /// <summary>Starts on a new loss, from zero.</summary>
    public void Start(Regression newLoss)
    {
        loss = newLoss;
        check.Bind(loss);
        Point.Clear(loss);
        if (remainder.Length != loss.ResponseImage.Length)
            remainder = new double[loss.ResponseImage.Length];
    }

    /// <summary>Moves <see cref="Point"/> to the optimum at these penalties.</summary>
    public FitStatus Solve(double lambda1, double lambda2, out int steps, CancellationToken cancellation)
    {
        steps = 0;
        if (Converge(lambda1, lambda2, careful: false, ref steps, cancellation))
            return FitStatus.Optimal;
        Point.Clear(loss);
        return Converge(lambda1, lambda2, careful: true, ref steps, cancellation) ? FitStatus.Optimal : FitStatus.IterationLimit;
    }

    // The careful way splits one node at a time and renews the factor every round. Only nearly singular problems need it.
    private bool Converge(double lambda1, double lambda2, bool careful, ref int steps, CancellationToken cancellation)
    {
        Point.SetPenalties(lambda1, lambda2);
        double slack = 1;
        int stalls = 0, patience = 200 + (20 * forest.Nodes);
        for (int round = 0; slack <= MostSlack; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            double fall = Point.Descend(ref steps);
            if (!double.IsFinite(fall))
                break;
            Point.WriteRemainder(loss, remainder);
            ReadOnlySpan<double> correlations = Correlations();
            int failures = check.Run(Point.Partition, correlations, lambda1, lambda2, slack);
            if (failures == 0)
                return true;

            int candidates = MeasureForces(failures);
            bool stalled = round > 0 && (candidates == 0 || fall <= NoProgress * loss.ResponseMeanSquare);
            stalls = stalled ? stalls + 1 : 0;
            if (careful || stalls == 3 || round % patience == patience - 1)
                Point.Rebuild(loss, check);
            if (stalls > 4 || round % patience == patience - 1)
                slack *= 4;

            // Many splits at once can undo each other, but the lowest failure alone always leads downhill.
            Split(careful || stalls > 0 ? Math.Min(candidates, 1) : Strongest(candidates), correlations);
        }
        return false;
    }

    /// <summary>Writes β and returns SSR/n.</summary>
    public double WriteCoefficients(Span<double> coefficients)
    {
        ReadOnlySpan<double> values = Point.Values;
        int[] labels = Point.Partition.Labels;
        for (int leaf = 0; leaf < coefficients.Length; leaf++)
            coefficients[leaf] = values[labels[leaf]];
        return loss.MeanSquaredError(coefficients, remainder);
    }

    private ReadOnlySpan<double> Correlations()
    {
        if (loss is TallRegression)
            return remainder;
        loss.Correlate(remainder, 0, wideCorrelations.AsSpan(0, forest.Leaves));
        return wideCorrelations;
    }

    // Replaces the forces that Newton believes in by those just measured, and keeps the failures that are splits.
    private int MeasureForces(int failures)
    {
        Partition partition = Point.Partition;
        Span<double> forces = Point.Forces;
        for (int label = 1; label < forces.Length; label++)
            forces[label] = check.Excess(partition.Clusters[label].Top);
        int candidates = 0;
        foreach (int node in check.Failures.AsSpan(0, failures))
        {
            int label = partition.Labels[node];
            if (label != 0 && partition.Sides[node] != 0)
                continue;
            if (label != 0)
                forces[label] += check.Excess(node);
            check.Failures[candidates++] = node;
        }
        return candidates;
    }

    // Far from the optimum nearly every node fails, and most would merge straight back.
    private int Strongest(int candidates)
    {
        int room = loss is TallRegression ? int.MaxValue : (loss.Rows - Point.Partition.Count) / 4;
        int most = Math.Clamp(room, 1, 4 + (forest.Leaves / 64));
        if (candidates <= most)
            return candidates;
        Span<int> nodes = check.Failures.AsSpan(0, candidates);
        for (int i = 0; i < candidates; i++)
        {
            double size = check.Sizes[nodes[i]];
            ranks[i] = size > 0 ? Math.Abs(check.Excess(nodes[i])) / size : 0;
        }
        return Selection.KeepLargest(nodes, ranks, most);
    }

    private void Split(int count, ReadOnlySpan<double> correlations)
    {
        for (int i = count - 1; i >= 0; i--)
        {
            int node = check.Failures[i];
            Point.Split(loss, node, Math.Sign(check.Excess(node)), check, correlations);
        }
    }
}
