namespace StarTime.Core;

/// <summary>A process whose coefficients are known, with the trees and the variables on which inference is tried.</summary>
internal sealed record CoverageDesign(double[] Truth, LagTree[] Trees, Func<SeededRandom, int, LagDesign[]> Draw, int Horizon)
{
    // A sample of a wide design is costly, and its later variables are all alike.
    private const int MostTested = 5;

    private static readonly double[] None = new double[12];

    // Equal lags, equal lags within quarters, and lags that all differ.
    private static readonly double[][] Signals =
        [[.. Enumerable.Repeat(0.1, 12)], None, [0.3, 0.3, 0.3, 0.1, 0.1, 0.1, .. new double[6]], None, [0.6, 0.3, 0.15, .. new double[9]]];

    private static readonly StressProcess Wide =
        new([.. Signals, .. Enumerable.Repeat(None, 15)]) { FactorShare = 0.5, ErrorPersistence = 0.5, Heteroskedastic = true };

    private static readonly StressProcess Narrow = new(Signals[..3]) { FactorShare = 0.3 };

    public static IReadOnlyDictionary<string, CoverageDesign> Named { get; } = new Dictionary<string, CoverageDesign>
    {
        ["ar-1"] = Of(PaperProcesses.Autoregression(1)),
        ["ar-2"] = Of(PaperProcesses.Autoregression(2)),
        ["ar-3"] = Of(PaperProcesses.Autoregression(3)),
        ["mixed-1"] = Of(PaperProcesses.Mixed(1)),
        ["mixed-2"] = Of(PaperProcesses.Mixed(2)),
        ["mixed-3"] = Of(PaperProcesses.Mixed(3)),
        ["wide"] = Of(Wide),
        ["wide-chain"] = Of(Wide with { FactorShare = 0, NeighbourCorrelation = 0.8 }),
        ["wide-dense"] = Of(Wide with { Effects = [.. Signals, .. Enumerable.Repeat<double[]>([0.1, 0.05, 0.03, .. new double[9]], 15)] }),
        ["wide-hidden"] = Of(new StressProcess([[.. Enumerable.Repeat(5.0, 12)], [2, .. new double[11]], .. Enumerable.Repeat(None, 18)])
        {
            Persistence = 0,
            NeighbourCorrelation = 0.2,
        }),
        ["wide-overlap"] = Of(Wide with { Persistence = 0.9, ErrorPersistence = 0, Overlap = 8 }),
        ["wide-long"] = Of(Wide with { Effects = [[.. Enumerable.Repeat(0.1, 20), .. new double[40]], .. Enumerable.Repeat(new double[60], 3)] }),
        ["persistent"] = Of(Narrow with { Persistence = 0.95, ErrorPersistence = 0.8 }),
        ["overlap"] = Of(Narrow with { Persistence = 0.9, Overlap = 12 }),
        ["projection"] = Of(new StressProcess([None]) { OwnEffect = 0.8, OwnLags = 4, Ahead = 8 }),
        ["pooled"] = Of(Narrow with { Targets = 10, CommonShare = 0.5, OwnEffect = 0.5, OwnLags = 4, Heteroskedastic = true }),
        ["pooled-dynamic"] = Of(new StressProcess([None]) { Targets = 30, OwnEffect = 0.8, OwnLags = 12 }),
        ["one-long"] = Of(new StressProcess([[.. Enumerable.Repeat(0.05, 20), .. new double[220]]]) { ErrorPersistence = 0.5 }),
        ["near-unit-root"] = Of(new StressProcess([[0]]) { Persistence = 0.995, Feedback = -0.95 }),
        ["far-horizon"] = Of(new StressProcess([[0]]) { Persistence = 0.95, OwnEffect = 0.95, OwnLags = 4, Ahead = 40 }),
    };

    /// <summary>The first few variables, and the last.</summary>
    public int[] Tested => [.. Enumerable.Range(0, Math.Min(MostTested, Trees.Length)).Append(Trees.Length - 1).Distinct()];

    private static LagTree TreeOf(int lags) =>
        lags % 20 == 0 ? LagTree.Uniform(lags, 5, 4, 3) : lags == 12 ? LagTree.Uniform(lags, 3, 4) : LagTree.Uniform(lags);

    private static LagTree[] TreesOf(double[][] predictors, int ownLags) =>
        [.. predictors.Select(lags => lags.Length).Append(ownLags).Where(lags => lags > 0).Select(TreeOf)];

    private static CoverageDesign Of(StressProcess process) =>
        new(process.Coefficients(), TreesOf(process.Effects, process.OwnLags), process.Draw, Math.Max(process.Overlap, process.Ahead));

    private static CoverageDesign Of(LagProcess paper)
    {
        LagProcess process = paper with { FreshObservations = 12 };
        LagDesign[] Draw(SeededRandom random, int rows) => [process.Draw(random, rows + process.RowsLost, burnIn: 200)];
        return new(process.Coefficients(), TreesOf(process.Covariates, process.Own.Length), Draw, 1);
    }
}
