namespace StarTime.Core;

/// <summary>
/// A regression's residuals, and those that it would leave of errors drawn from an <see cref="ErrorModel"/>. Each is
/// divided by one less its row's leverage, since a fit hides most of the error of the rows that it leans on.
/// </summary>
internal sealed class ResidualDraws
{
    // So many squares in all put the simulation's error in a standard error near 1%.
    private const int Squares = 5000, FewestDraws = 48, FewestCosines = 4;

    // Cosines for each T^(2/3) dates. A correction for their bias allows more than the usual 0.4.
    private const double CosineRate = 0.75;

    // A row that the fit passes through, such as that of a dummy, has only rounding error for a residual.
    private const double Interpolated = 1e-8;

    /// <summary><paramref name="pilot"/> holds the residuals of a small regression.</summary>
    public ResidualDraws(InferenceSample sample, Projection projection, double[] residuals, double[] pilot, InferenceOptions options)
    {
        void ToResiduals(double[] errors)
        {
            InferenceSample.Centre(errors, sample.Targets);
            projection.Remove(errors);
        }

        ErrorModel Matched(double[] start)
        {
            var model = new ErrorModel(sample, start, options.Horizon);
            model.MatchResiduals(residuals, ToResiduals, options.Seed);
            return model;
        }

        // Either fit may have absorbed slow movements that the other shows, so the more persistent model is believed.
        Errors = new[] { Matched(residuals), Matched(pilot) }.MaxBy(model => model.Memory)!;

        // More cosines give a steadier variance, but must stay slow beside the errors' own memory.
        double slow = sample.Dates / Math.Max(1, Math.Max(Errors.Memory, options.Horizon));
        Cosines = Basis(Math.Max(FewestCosines, (int)Math.Min(CosineRate * Math.Pow(sample.Dates, 2.0 / 3), slow)), sample.Dates);

        var random = new SeededRandom(options.Seed, 1);
        Residuals = new double[1 + Math.Max(FewestDraws, Squares / Cosines.Rows)][];
        Residuals[0] = [.. residuals];
        for (int draw = 1; draw < Residuals.Length; draw++)
            ToResiduals(Residuals[draw] = Errors.Draw(random));

        double[] leverages = projection.Leverages();
        foreach ((int first, int count) in sample.Targets)
        {
            for (int row = first; row < first + count; row++)
            {
                double kept = 1 - leverages[row] - (1.0 / count), factor = kept > Interpolated ? 1 / kept : 0;
                foreach (double[] draw in Residuals)
                    draw[row] *= factor;
            }
        }
    }

    public ErrorModel Errors { get; }

    /// <summary>A row for each of the slowest cosines over the dates.</summary>
    public Matrix Cosines { get; }

    /// <summary>The observed ones first.</summary>
    public double[][] Residuals { get; }

    private static Matrix Basis(int count, int dates)
    {
        var cosines = new Matrix(count, dates);
        for (int wave = 0; wave < count; wave++)
        {
            for (int date = 0; date < dates; date++)
                cosines[wave, date] = Math.Cos(Math.PI * (wave + 1) * (date + 0.5) / dates);
        }
        return cosines;
    }
}
