namespace StarTime.Core;

/// <summary>
/// Processes that are hard for inference: correlated and persistent predictors, dependent errors, and panels. The
/// columns are each predictor's lags and then the target's own.
/// </summary>
/// <param name="Effects">The coefficients of each predictor's lags.</param>
internal sealed record StressProcess(double[][] Effects)
{
    private const int BurnIn = 300;

    /// <summary>Each predictor's first autocorrelation.</summary>
    public double Persistence { get; init; } = 0.5;

    /// <summary>The share of each predictor's variance that comes from one factor.</summary>
    public double FactorShare { get; init; }

    /// <summary>The correlation of the rest with that of the predictor before.</summary>
    public double NeighbourCorrelation { get; init; }

    public double ErrorPersistence { get; init; }

    /// <summary>The errors are heavy-tailed, come in clusters, and grow with the first predictor.</summary>
    public bool Heteroskedastic { get; init; }

    /// <summary>The correlation of a shock with the first predictor's next one.</summary>
    public double Feedback { get; init; }

    /// <summary>An error is the sum of so many shocks, as when the outcome covers so many periods.</summary>
    public int Overlap { get; init; } = 1;

    /// <summary>The coefficient of the target's last value.</summary>
    public double OwnEffect { get; init; }

    public int OwnLags { get; init; }

    /// <summary>Own lags end so many periods before the outcome. Above 1, predictors must have no effect.</summary>
    public int Ahead { get; init; } = 1;

    /// <summary>All targets see the same predictors.</summary>
    public int Targets { get; init; } = 1;

    /// <summary>The share of the shocks' variance that all targets have in common.</summary>
    public double CommonShare { get; init; }

    public double[] Coefficients() =>
        [.. Effects.SelectMany(lags => lags), .. Enumerable.Range(0, OwnLags).Select(lag => lag == 0 ? Math.Pow(OwnEffect, Ahead) : 0)];

    public LagDesign[] Draw(SeededRandom random, int rows)
    {
        int total = BurnIn + rows;
        double[] factor = Innovations.Normal(random, total), rest = Innovations.Normal(random, total), common = Innovations.Normal(random, total);
        double[][] news = new double[Effects.Length][];
        for (int k = 0; k < news.Length; k++)
        {
            rest = Mix(NeighbourCorrelation, rest, Innovations.Normal(random, total));
            news[k] = Mix(Math.Sqrt(FactorShare), factor, rest);
        }
        double[][] predictors = Array.ConvertAll(news, shocks => Persist(Persistence, shocks));
        int[] periods = [.. Enumerable.Range(BurnIn, rows)];
        var designs = new LagDesign[Targets];
        for (int index = 0; index < Targets; index++)
        {
            double[] shocks = Heteroskedastic ? Innovations.HeavyTailed(random, total) : Innovations.Normal(random, total);
            shocks = Mix(Math.Sqrt(CommonShare), common, shocks);
            double[] target = Target(Feedback == 0 ? shocks : Mix(Feedback, [.. news[0][1..], 0], shocks), predictors);
            List<LagSeries> blocks = [.. predictors.Select((values, k) => new LagSeries(values, periods, Effects[k].Length))];
            if (OwnLags > 0)
                blocks.Add(new LagSeries(target, Array.ConvertAll(periods, period => period - Ahead), OwnLags));
            designs[index] = new LagDesign([.. blocks], new LagSeries(target, periods, 1), periods);
        }
        return designs;
    }

    private static double[] Mix(double correlation, double[] shared, double[] own) =>
        [.. shared.Zip(own, (one, other) => (correlation * one) + (Math.Sqrt(1 - (correlation * correlation)) * other))];

    private static double[] Persist(double persistence, double[] shocks)
    {
        double[] values = [.. shocks];
        for (int t = 1; t < values.Length; t++)
            values[t] = (persistence * values[t - 1]) + (Math.Sqrt(1 - (persistence * persistence)) * shocks[t]);
        return values;
    }

    private double[] Target(double[] shocks, double[][] predictors)
    {
        double[] errors = Persist(ErrorPersistence, shocks), target = new double[shocks.Length];
        for (int t = Overlap; t < target.Length; t++)
        {
            double spread = Heteroskedastic ? Math.Sqrt(0.5 + (0.5 * predictors[0][t] * predictors[0][t])) : 1;
            target[t] = (OwnEffect * target[t - 1]) + (spread * errors[(t - Overlap + 1)..(t + 1)].Sum() / Math.Sqrt(Overlap));
            for (int k = 0; k < Effects.Length; k++)
            {
                for (int lag = 0; lag < Effects[k].Length && lag <= t; lag++)
                    target[t] += Effects[k][lag] * predictors[k][t - lag];
            }
        }
        return target;
    }
}
