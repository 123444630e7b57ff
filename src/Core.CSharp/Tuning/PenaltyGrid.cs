namespace StarTime.Core;

/// <summary>The penalties to try, both falling. Cell j × (number of λ₁) + i has Lambda1[i] and Lambda2[j].</summary>
internal sealed record PenaltyGrid(double[] Lambda1, double[] Lambda2)
{
    public int Cells => Lambda1.Length * Lambda2.Length;

    public (double Lambda1, double Lambda2) this[int cell] => (Lambda1[cell % Lambda1.Length], Lambda2[cell / Lambda1.Length]);

    /// <summary>A user's values in falling order, or null if there are none.</summary>
    public static double[]? Given(IReadOnlyList<double> values) => values.Count == 0 ? null : [.. values.OrderDescending()];

    /// <summary>Values evenly spaced in logarithm, with both ends exact.</summary>
    public static double[] Falling(double first, double last, int count)
    {
        double[] values = new double[count];
        double step = last > 0 && count > 1 ? Math.Log(last / first) / (count - 1) : 0;
        for (int i = 0; i < count; i++)
            values[i] = i > 0 && i == count - 1 ? last : first * Math.Exp(step * i);
        return values;
    }

    /// <summary>As many values from the same start, over so many powers of ten if that is given.</summary>
    public static double[] Spanning(double[] values, double? decades) =>
        decades is double span && values.Length > 0 ? Falling(values[0], values[0] * Math.Pow(10, -span), values.Length) : values;

    /// <summary>As many values, down to one of these. No logarithm reaches zero, so a list that goes that far stays.</summary>
    public static double[] EndingAt(double[] values, int index) => values[index] > 0 ? Falling(values[0], values[index], values.Length) : values;

    /// <summary>The values from which each penalty alone drops every penalised lag.</summary>
    public static (double Lambda1, double Lambda2) Starts(Regression loss, Forest forest)
    {
        double[] pulls = new double[forest.Nodes];
        CorrelateAfterFreeLags(loss, forest, pulls.AsSpan(0, forest.Leaves));
        forest.SumUp(pulls);
        return (LargestRatio(pulls, forest.EdgeWeights), LargestRatio(pulls, forest.LeafWeights));
    }

    private static double LargestRatio(double[] pulls, double[] weights)
    {
        double largest = 0;
        for (int node = 0; node < weights.Length; node++)
        {
            if (weights[node] > 0)
                largest = Math.Max(largest, Math.Abs(pulls[node]) / weights[node]);
        }
        return largest;
    }

    // Unpenalised lags are in every model, so the others compete for what those leave.
    private static void CorrelateAfterFreeLags(Regression loss, Forest forest, Span<double> target)
    {
        loss.Correlations.CopyTo(target);
        if (!forest.LeafWeights.AsSpan().Contains(0.0))
            return;
        int[] labels = new int[forest.Leaves];
        int free = 0;
        for (int leaf = 0; leaf < labels.Length; leaf++)
            labels[leaf] = forest.LeafWeights[leaf] == 0 ? ++free : 0;
        double[] remainder = new double[loss.ResponseImage.Length];
        loss.Remainder(GroupRefit.Coefficients(loss, labels, free), remainder);
        loss.Correlate(remainder, 0, target);
    }
}
