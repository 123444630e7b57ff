namespace StarTime.Core;

/// <summary>What ignores selection: Post StarTime's groups taken as given, with Newey-West errors. A dropped lag is surely zero.</summary>
internal sealed class NaivePost
{
    private readonly InferenceSample sample;
    private readonly int[] labels;
    private readonly TermEstimates? groups;

    public NaivePost(LagDesign[] targets, LagTree[] trees, int horizon, CancellationToken cancellation)
    {
        sample = new InferenceSample(targets, trees);
        var options = new FitOptions();
        StandardWindow[] windows =
            Array.ConvertAll(targets, target => new SlidingWindow(target, Standardize.Series).Cut(0, target.Rows, intercept: true));
        labels = new PenaltySearch(sample.Forest, options, lasso: false).Choose(Pooling.Join(windows, 0, tuned: true), options, cancellation).Labels;
        double[][] sums = OutcomeControls.GroupSums(sample, labels, sample.LagColumns());
        int lags = Math.Max(horizon, (int)(4 * Math.Pow(sample.Dates / 100.0, 2.0 / 9)));
        if (sums.Length > 0)
            groups = new ControlledRegression(sample, sums, new InferenceOptions { NeweyWestLags = lags }).Estimate(new(0, sums.Length));
    }

    public (double Lower, double Upper) Interval(int variable, LagSpan lags, double level)
    {
        double[] counts = new double[labels.Max() + 1];
        foreach (int label in labels.AsSpan(sample.ColumnsOf(variable).First + lags.First, lags.Count))
            counts[label]++;
        if (groups is null || counts[0] == lags.Count)
            return (0, 0);
        LagEffect effect = groups.Effect(lags, counts[1..], sample.Unit(variable), level);
        return (effect.Lower, effect.Upper);
    }
}
