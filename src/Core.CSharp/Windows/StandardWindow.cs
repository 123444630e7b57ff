namespace StarTime.Core;

/// <summary>A range of a design's rows, centred and scaled, and the way back to the data's own scale.</summary>
/// <param name="Design">Where the rows are.</param>
/// <param name="First">The first row.</param>
/// <param name="Loss">Of the standardised rows.</param>
/// <param name="Centres">By column, and last the response's.</param>
/// <param name="Scales">Likewise.</param>
/// <param name="Intercept">The centres are the means of the rows, which is the same as fitting an intercept.</param>
internal sealed record StandardWindow(LagDesign Design, int First, Regression Loss, double[] Centres, double[] Scales, bool Intercept)
{
    /// <summary>Whether each column, and last the response, has one value throughout.</summary>
    public required bool[] Constant { get; init; }

    /// <summary>
    /// Whether each has no deviation to be scaled by. It then has no units in which to take a pooled coefficient, so
    /// such a column has no effect, and such a response is forecast by its centre.
    /// </summary>
    public required bool[] Flat { get; init; }

    /// <summary>Each row's weight, or null if they are equal.</summary>
    public double[]? Weights { get; init; }

    public int Rows => Loss.Rows;

    private double Unit => Flat[^1] ? 0 : Scales[^1];

    public double[] Standardised(ReadOnlySpan<double> row)
    {
        double[] values = new double[Design.Columns];
        for (int column = 0; column < values.Length; column++)
            values[column] = Flat[column] ? 0 : (row[column] - Centres[column]) / Scales[column];
        return values;
    }

    public double StandardisedOutcome(int row) => (Design.Outcome(row) - Centres[^1]) / Scales[^1];

    /// <summary>A standardised forecast on the data's scale.</summary>
    public double Restored(double forecast) => Centres[^1] + (Unit * forecast);

    /// <summary>The forecast from a row, both on the data's scale.</summary>
    public double Forecast(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> row) =>
        Restored(Kernels.Dot(coefficients, Standardised(row)));

    /// <summary>The mean squared residual on the data's scale, weighted as the rows are.</summary>
    public double ResidualVariance(ReadOnlySpan<double> coefficients) => Unit * Unit * Loss.MeanSquaredError(coefficients);

    public double[] RawCoefficients(ReadOnlySpan<double> coefficients)
    {
        double[] raw = new double[coefficients.Length];
        for (int column = 0; column < raw.Length; column++)
            raw[column] = Flat[column] ? 0 : coefficients[column] * (Unit / Scales[column]);
        return raw;
    }

    public double RawIntercept(ReadOnlySpan<double> rawCoefficients) => Centres[^1] - Kernels.Dot(rawCoefficients, Centres);

    /// <summary>By variable, how much the forecast rises from one row to another, all on the data's scale.</summary>
    public double[] Effects(double[] coefficients, double[] before, double[] after)
    {
        double[] raw = RawCoefficients(coefficients), effects = new double[Design.Blocks.Length];
        for (int block = 0, column = 0; block < effects.Length; block++)
        {
            for (int end = column + Design.Blocks[block].Lags; column < end; column++)
                effects[block] += raw[column] * (after[column] - before[column]);
        }
        return effects;
    }

    /// <summary>The coefficients that put weight 1 on one raw column.</summary>
    public double[] Copying(int column)
    {
        double[] coefficients = new double[Design.Columns];
        coefficients[column] = Scales[column] / Scales[^1];
        return coefficients;
    }

    /// <summary>The column that is the mean of raw lags, as HAR's terms are, whatever their scaling.</summary>
    public ColumnMix RawMean(int first, int lags)
    {
        double[] weights = new double[lags];
        for (int lag = 0; lag < lags; lag++)
            weights[lag] = Scales[first + lag] / Scales[first] / lags;
        return new ColumnMix(first, weights);
    }

    /// <summary>Each row's residual, on the data's scale.</summary>
    public double[] Residuals(ReadOnlySpan<double> coefficients)
    {
        double[] raw = RawCoefficients(coefficients), residuals = new double[Rows];
        double intercept = RawIntercept(raw);
        for (int row = 0; row < Rows; row++)
            residuals[row] = Design.Outcome(First + row) - intercept;
        int column = 0;
        foreach (LagSeries block in Design.Blocks)
        {
            ReadOnlySpan<int> anchors = block.Anchors.AsSpan(First, Rows);
            Span<double> weights = raw.AsSpan(column, block.Lags);
            column += block.Lags;
            if (AreConsecutive(anchors))
            {
                for (int lag = 0; lag < weights.Length; lag++)
                    Kernels.AddScaled(residuals, -weights[lag], block.Values.AsSpan(anchors[0] - lag));
                continue;
            }
            weights.Reverse();
            for (int row = 0; row < Rows; row++)
                residuals[row] -= Kernels.Dot(weights, block.Values.AsSpan(anchors[row] - block.Lags + 1));
        }
        return residuals;
    }

    private static bool AreConsecutive(ReadOnlySpan<int> anchors)
    {
        int row = 1;
        while (row < anchors.Length && anchors[row] == anchors[0] + row)
            row++;
        return row >= anchors.Length;
    }
}
