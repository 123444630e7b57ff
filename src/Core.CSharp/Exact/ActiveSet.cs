namespace StarTime.Core;

/// <summary>A point, the partition on which Ω is linear around it, and the algebra for Newton steps there.</summary>
internal sealed class ActiveSet(Forest forest)
{
    private readonly InverseFactor factor = new();
    private readonly int[] leaves = new int[forest.Leaves];

    // By label, so that entry 0 is the zero cluster's and stays zero.
    private readonly double[] values = new double[forest.Nodes + 1];
    private readonly double[] step = new double[forest.Nodes + 1];
    private readonly double[] forces = new double[forest.Nodes + 1];

    // Row q − 1 is the image of cluster q's summed columns.
    private Matrix sums = new(0, 0);
    private double lambda1, lambda2;

    public Partition Partition { get; } = new(forest);

    /// <summary>By label.</summary>
    public ReadOnlySpan<double> Values => values.AsSpan(0, Partition.Count + 1);

    /// <summary>By label, the objective's slope downhill.</summary>
    public Span<double> Forces => forces.AsSpan(0, Partition.Count + 1);

    public void Clear(Regression loss)
    {
        Partition.Clear();
        factor.Clear();
        if (sums.Columns != loss.Images.Columns)
            sums = new Matrix(8, loss.Images.Columns);
    }

    public void CopyFrom(ActiveSet other)
    {
        Partition.CopyFrom(other.Partition);
        factor.CopyFrom(other.factor);
        other.Values.CopyTo(values);
        other.Forces.CopyTo(forces);
        if (sums.Columns != other.sums.Columns || sums.Rows < other.sums.Rows)
            sums = new Matrix(other.sums.Rows, other.sums.Columns);
        sums.CopyRowsFrom(other.sums, Partition.Count);
        (lambda1, lambda2) = (other.lambda1, other.lambda2);
    }

    public void SetPenalties(double fusion, double sparsity)
    {
        ReadOnlySpan<Cluster> clusters = Partition.Clusters.AsSpan(1, Partition.Count);
        Span<double> pulls = forces.AsSpan(1, clusters.Length);
        (double eased1, double eased2) = (lambda1 - fusion, lambda2 - sparsity);
        for (int row = 0; row < clusters.Length; row++)
            pulls[row] += (eased1 * clusters[row].EdgeSlope) + (eased2 * clusters[row].LeafSlope);
        (lambda1, lambda2) = (fusion, sparsity);
    }

    public void WriteRemainder(Regression loss, Span<double> remainder) =>
        Kernels.SubtractRows(loss.ResponseImage, sums, Values[1..], remainder);

    /// <summary>How much SSR/n falls from a stationary point when the clusters are refitted without a penalty.</summary>
    public double RefitGain()
    {
        ReadOnlySpan<Cluster> clusters = Partition.Clusters.AsSpan(1, Partition.Count);
        Span<double> slopes = step.AsSpan(1, clusters.Length);
        (double fusion, double sparsity) = (lambda1, lambda2);
        for (int row = 0; row < clusters.Length; row++)
            slopes[row] = (fusion * clusters[row].EdgeSlope) + (sparsity * clusters[row].LeafSlope);
        return factor.Energy(slopes);
    }

    /// <summary>Frees a node, with what hangs from it, to move in one direction.</summary>
    public void Split(Regression loss, int node, int direction, OptimalityCheck check, ReadOnlySpan<double> correlations)
    {
        int source = Partition.Labels[node], row = Partition.Count, label = row + 1;
        int lags = Partition.Split(node, direction, check.Pulls(direction), lambda1, leaves);
        if (row == sums.Rows)
            sums = sums.Resized(2 * row, sums.Columns);
        ref Cluster piece = ref Partition.Clusters[label];
        double force = -(lambda1 * piece.EdgeSlope) - (lambda2 * piece.LeafSlope);
        Span<double> image = sums.PaddedRow(row);
        image.Clear();
        foreach (int leaf in leaves.AsSpan(0, lags))
        {
            Kernels.AddScaled(image, 1, loss.Images.PaddedRow(leaf));
            force += correlations[leaf];
        }
        values[label] = values[source];
        forces[label] = force;
        if (source != 0)
        {
            forces[source] -= force;
            if (Partition.Clusters[source].Leaves == 0)
                sums.PaddedRow(source - 1).Clear();
            else
                Kernels.AddScaled(sums.PaddedRow(source - 1), -1, image);
        }
        Factor(loss, label, source, check);
    }

    /// <summary>Takes Newton steps, merging clusters that meet, until the point is stationary.</summary>
    /// <returns>Roughly how much the objective fell.</returns>
    public double Descend(ref int steps)
    {
        double fall = 0;
        while (Partition.Count > 0)
        {
            steps++;
            int count = Partition.Count;
            double energy = factor.Solve(forces.AsSpan(1, count), step.AsSpan(1, count));
            double length = FirstKink(out int label, out int into);
            fall += length * energy;
            Span<double> at = values.AsSpan(1, count), by = step.AsSpan(1, at.Length), left = forces.AsSpan(1, at.Length);
            for (int moved = 0; moved < at.Length; moved++)
            {
                at[moved] += length * by[moved];
                left[moved] *= 1 - length;
            }
            if (label == 0)
                break;
            Merge(label, into);
        }
        return fall;
    }

    /// <summary>Works out the images and the factor afresh, which sheds the rounding error of their updates.</summary>
    public void Rebuild(Regression loss, OptimalityCheck check)
    {
        factor.Clear();
        for (int row = 0; row < Partition.Count; row++)
            sums.PaddedRow(row).Clear();
        for (int leaf = 0; leaf < forest.Leaves; leaf++)
        {
            if (Partition.Labels[leaf] != 0)
                Kernels.AddScaled(sums.PaddedRow(Partition.Labels[leaf] - 1), 1, loss.Images.PaddedRow(leaf));
        }
        for (int label = 1; label <= Partition.Count; label++)
            Factor(loss, label, 0, check);
    }

    private void Factor(Regression loss, int label, int source, OptimalityCheck check)
    {
        Span<double> products = step.AsSpan(1, label);
        loss.GroupProducts(sums.PaddedRow(label - 1), Partition.Labels.AsSpan(0, forest.Leaves), sums, products);
        double size = check.Sizes[Partition.Clusters[label].Top];
        factor.Split(source - 1, products, size > 0 ? size * size : 1);
    }

    // The share of the step at which a cluster first reaches zero or its parent's value. Label 0 if none does.
    private double FirstKink(out int label, out int into)
    {
        (double length, int first, int partner) = (1, 0, 0);
        Cluster[] clusters = Partition.Clusters;
        int[] labels = Partition.Labels, parents = forest.Parents;
        (double[] at, double[] by, sbyte[] sides, int count) = (values, step, Partition.Sides, Partition.Count);
        for (int q = 1; q <= count; q++)
        {
            ref Cluster cluster = ref clusters[q];
            (double value, double move) = (at[q], by[q]);
            double room = cluster.Sign * value, approach = -cluster.Sign * move;
            if (room <= length * approach && approach > 0)
                (length, first, partner) = (Math.Max(0, room / approach), q, 0);
            // The test that seldom holds comes first, since the processor can predict it.
            int above = labels[parents[cluster.Top]];
            double side = sides[cluster.Top];
            (room, approach) = (side * (value - at[above]), side * (by[above] - move));
            if (room <= length * approach && approach > 0 && clusters[above].Sign == cluster.Sign)
                (length, first, partner) = (Math.Max(0, room / approach), q, above);
        }
        (label, into) = (first, partner);
        if (label != 0 && into == 0)
            (label, into) = MergeAtZero(label);
        return length;
    }

    // A neighbour that lies between a cluster and zero has reached zero with it. They must join before either is
    // dropped, or the one that is left would have the zero on its wrong side.
    private (int Label, int Into) MergeAtZero(int label)
    {
        Cluster[] clusters = Partition.Clusters;
        double sign = clusters[label].Sign;
        for (int q = 1; q <= Partition.Count; q++)
        {
            int above = Partition.Labels[forest.Parents[clusters[q].Top]];
            bool outermost = Partition.Sides[clusters[q].Top] == sign;
            if ((outermost ? q : above) == label && clusters[q].Sign == sign && clusters[above].Sign == sign)
                return (q, above);
        }
        return (label, 0);
    }

    private void Merge(int label, int into)
    {
        int last = Partition.Count;
        if (into != 0)
        {
            forces[into] += forces[label];
            Kernels.AddScaled(sums.PaddedRow(into - 1), 1, sums.PaddedRow(label - 1));
        }
        Partition.Merge(label, into);
        factor.Merge(label - 1, into - 1);
        values[label] = values[last];
        forces[label] = forces[last];
        sums.PaddedRow(last - 1).CopyTo(sums.PaddedRow(label - 1));
    }
}
