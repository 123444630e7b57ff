namespace StarTime.Core;

/// <summary>Chooses the controls of one variable, whose own terms are never penalised.</summary>
internal static class DoubleSelection
{
    // A shared factor takes one component for each lag, and this leaves room for two factors.
    private const int ComponentsPerTerm = 2;

    /// <summary>The regression's columns: a mean for each of the <paramref name="leaves"/>, and then the controls.</summary>
    public static double[][] Columns(
        InferenceSample sample, int variable, LagSpan[] leaves, int horizon, List<string> warnings, CancellationToken cancellation)
    {
        double[][] tested = Array.ConvertAll(leaves, lags => sample.Mean(variable, lags));
        List<double[]> controls = [], columns = [], sums = [];
        List<LagTree> trees = [];
        for (int other = 0; other < sample.Forest.Trees.Count; other++)
        {
            LagTree tree = sample.Forest.Trees[other];
            if (other == variable)
                continue;
            (tree.Weight == 0 ? controls : columns).AddRange(Enumerable.Range(0, tree.Lags).Select(lag => sample.Mean(other, new(lag, 1))));
            if (tree.Weight == 0)
                continue;
            trees.Add(tree);
            sums.AddRange(LagNode.Root(tree, tree.Lags).Descent().Where(node => node.Lags.Count > 1).Select(node => sample.Mean(other, node.Lags)));
        }
        foreach (double[] departure in Departures(sample, variable, leaves))
        {
            columns.Add(departure);
            trees.Add(LagTree.Uniform(1));
        }
        ControlledRegression.RequireRows(sample, tested.Length + controls.Count);
        if (columns.Count == 0)
            return [.. tested, .. controls];

        void AddPredictive(double[][] given)
        {
            (double[][] groups, bool isOptimal) =
                OutcomeControls.Choose(sample, Projection.Of(sample.Rows, given), columns, trees, horizon, cancellation);
            controls.AddRange(groups);
            if (!isOptimal)
                warnings.Add("the solver that chose its controls stopped at its iteration limit");
        }

        // Without the tested lags, chance fits take as much from their test as from its residuals, which keeps its size.
        AddPredictive([.. controls]);

        // Strong tested lags can hide a control from that step.
        AddPredictive([.. tested, .. controls]);

        int components = Math.Min(ComponentsPerTerm * Math.Max(tested.Length, 4), sample.Dates / 6);
        double[][] candidates = [.. columns, .. sums, .. Confounders.Components(sample, columns, components)];
        int most = Math.Max((sample.Dates / 2) - tested.Length, (sample.Dates - tested.Length) / 4);
        if (!Confounders.Add(sample, tested, controls, candidates, most))
            warnings.Add($"its lags are related to more columns than {sample.Dates} dates can hold fixed, so its effects may be biased");
        return [.. tested, .. controls];
    }

    // Where a leaf holds several lags, each lag's distance from their mean may have an effect, but none on their sum.
    private static IEnumerable<double[]> Departures(InferenceSample sample, int variable, LagSpan[] leaves)
    {
        foreach (LagSpan leaf in leaves.Where(leaf => leaf.Count > 1))
        {
            double[] mean = sample.Mean(variable, leaf);
            for (int lag = leaf.First; lag < leaf.End; lag++)
            {
                double[] departure = sample.Mean(variable, new(lag, 1));
                Kernels.AddScaled(departure, -1, mean);
                yield return departure;
            }
        }
    }
}
