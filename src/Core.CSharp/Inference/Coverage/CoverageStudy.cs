namespace StarTime.Core;

/// <summary>Measures 95% intervals and 5% tests on samples of one design. A rate with no case to measure is NaN.</summary>
internal sealed class CoverageStudy
{
    private const double Level = 0.95, Size = 0.05, Tie = 1e-12;

    private readonly Dictionary<(string Measure, int Variable, int First, int Last), RunningMean> rates = [];

    public CoverageStudy(CoverageDesign design, int rows, int replications, int seed, CancellationToken cancellation)
    {
        var forest = new Forest(design.Trees);
        for (int replication = 0; replication < replications; replication++)
        {
            LagDesign[] targets = design.Draw(new SeededRandom(seed, replication), rows);
            var options = new InferenceOptions { Level = Level, Horizon = design.Horizon, Variables = design.Tested, Seed = replication };
            var naive = new NaivePost(targets, design.Trees, design.Horizon, cancellation);
            bool anyFalse = false;
            foreach (VariableInference found in Inference.Of(targets, design.Trees, options, cancellation))
            {
                double[] truth = design.Truth[forest.LeafStarts[found.Variable]..forest.LeafStarts[found.Variable + 1]];
                CountEffects(found, truth, naive);
                anyFalse |= CountTests(found, truth);
            }
            Count(("familywise_error", 0, 0, 0), anyFalse);
        }
    }

    /// <summary>Each measure's name, and its mean over the nodes to which it applies.</summary>
    public (string Name, double Rate)[] Measures =>
    [
        Mean("coverage"), Mean("coverage_whole"), ("coverage_worst", Rates("coverage").Min()),
        Mean("naive_coverage"), Mean("naive_coverage_whole"), ("naive_coverage_worst", Rates("naive_coverage").Min()),
        Mean("size_no_effect"), Mean("size_equal_lags"), Mean("size_whole"), Mean("familywise_error"), Mean("power_no_effect"), Mean("power_equal_lags"),
    ];

    private void CountEffects(VariableInference found, double[] truth, NaivePost naive)
    {
        foreach (LagEffect effect in found.Effects)
        {
            double sum = truth[(effect.First - 1)..effect.Last].Sum();
            (double lower, double upper) = naive.Interval(found.Variable, new(effect.First - 1, effect.Last - effect.First + 1), Level);
            foreach (string nodes in effect == found.Effects[0] ? ["", "_whole"] : new[] { "" })
            {
                Count(("coverage" + nodes, found.Variable, effect.First, effect.Last), effect.Lower <= sum && sum <= effect.Upper);
                Count(("naive_coverage" + nodes, found.Variable, effect.First, effect.Last), lower <= sum + Tie && sum - Tie <= upper);
            }
        }
    }

    // True if the descent rejected a true hypothesis.
    private bool CountTests(VariableInference found, double[] truth)
    {
        bool anyFalse = false;
        foreach (LagTest test in found.Tests)
        {
            double[] lags = truth[(test.First - 1)..test.Last];
            (string name, double common) = test.Hypothesis == Hypothesis.NoEffect ? ("no_effect", 0) : ("equal_lags", lags[0]);
            bool holds = Array.TrueForAll(lags, lag => Math.Abs(lag - common) < Tie), isWhole = lags.Length == truth.Length;
            if (holds || isWhole)
                Count(((holds ? "size_" : "power_") + name, found.Variable, test.First, test.Last), test.PValue <= Size);
            if (holds && isWhole)
                Count(("size_whole", found.Variable, test.First, test.Last), test.PValue <= Size);
            anyFalse |= holds && test.AdjustedPValue <= Size;
        }
        return anyFalse;
    }

    private void Count((string, int, int, int) key, bool happened) => rates[key] = rates.GetValueOrDefault(key).Add(happened ? 1 : 0);

    private IEnumerable<double> Rates(string measure) =>
        rates.Where(rate => rate.Key.Measure == measure).Select(rate => rate.Value.Mean).DefaultIfEmpty(double.NaN);

    private (string, double) Mean(string measure) => (measure, Rates(measure).Average());
}
