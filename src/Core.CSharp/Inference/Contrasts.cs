namespace StarTime.Core;

/// <summary>Linear combinations of a variable's terms, each a weight for every term.</summary>
internal static class Contrasts
{
    // Columns have deviations near 1, so a smaller part in a dependency is rounding error.
    private const double Negligible = 1e-6;

    public static double[] Sum(LagNode node, int terms)
    {
        double[] sum = new double[terms];
        sum.AsSpan(node.Terms.First, node.Terms.Count).Fill(1);
        return sum;
    }

    /// <summary>Those that are all zero under a hypothesis. A term is the sum of the coefficients of its leaf's lags.</summary>
    public static double[][] Of(Hypothesis hypothesis, LagNode node, LagSpan[] leaves)
    {
        bool isEquality = hypothesis == Hypothesis.EqualLags;
        double[][] contrasts = new double[node.Terms.Count - (isEquality ? 1 : 0)][];
        for (int index = 0, term = node.Terms.First; index < contrasts.Length; index++, term++)
        {
            contrasts[index] = new double[leaves.Length];
            contrasts[index][term] = 1.0 / leaves[term].Count;
            if (isEquality)
                contrasts[index][term + 1] = -1.0 / leaves[term + 1].Count;
        }
        return contrasts;
    }

    /// <summary>The combinations of some contrasts that no dependency among the columns leaves open.</summary>
    public static double[][] Identified(double[][] contrasts, IEnumerable<double[]> dependencies)
    {
        List<double[]> kept = [.. contrasts.Select(contrast => contrast.ToArray())];
        foreach (double[] dependency in dependencies)
        {
            double[]? pivot = kept.MaxBy(contrast => Math.Abs(Kernels.Dot(contrast, dependency)));
            if (pivot is null || Math.Abs(Kernels.Dot(pivot, dependency)) < Negligible)
                continue;
            kept.Remove(pivot);
            foreach (double[] contrast in kept)
                Kernels.AddScaled(contrast, -Kernels.Dot(contrast, dependency) / Kernels.Dot(pivot, dependency), pivot);
        }
        return [.. kept];
    }

    /// <summary>A row for each contrast, from a row for each term.</summary>
    public static Matrix Apply(double[][] contrasts, Matrix byTerm)
    {
        var combined = new Matrix(contrasts.Length, byTerm.Columns);
        for (int index = 0; index < contrasts.Length; index++)
        {
            for (int term = 0; term < byTerm.Rows; term++)
            {
                if (contrasts[index][term] != 0)
                    Kernels.AddScaled(combined.PaddedRow(index), contrasts[index][term], byTerm.PaddedRow(term));
            }
        }
        return combined;
    }

    /// <summary>That of the contrasts, from that of the terms.</summary>
    public static Matrix Covariance(double[][] contrasts, Matrix covariance) => Apply(contrasts, Apply(contrasts, covariance).Transposed());
}
