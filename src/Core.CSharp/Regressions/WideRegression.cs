namespace StarTime.Core;

/// <summary>A loss with more columns than rows, held as its columns divided by √n.</summary>
internal sealed class WideRegression : Regression
{
    private readonly double[] response;
    private readonly double[] paddedCorrelations;
    private Matrix? gram;

    private WideRegression(Matrix columns, double[] response, double[] paddedCorrelations)
        : base(columns.Columns, columns, paddedCorrelations, Kernels.Dot(response, response))
    {
        this.response = response;
        this.paddedCorrelations = paddedCorrelations;
    }

    public override Matrix Gram => gram ??= Kernels.RowProducts(Images, Columns);

    public override ReadOnlySpan<double> ResponseImage => response;

    public static WideRegression Create(Matrix columns, ReadOnlySpan<double> response)
    {
        double scale = 1 / Math.Sqrt(response.Length);
        double[] scaled = new double[columns.Stride];
        Kernels.AddScaled(scaled.AsSpan(0, response.Length), scale, response);
        for (int column = 0; column < columns.Rows; column++)
        {
            foreach (ref double entry in columns.Row(column))
                entry *= scale;
        }
        double[] correlations = new double[Matrix.Pad(columns.Rows)];
        Kernels.DotRows(columns, 0, scaled, correlations.AsSpan(0, columns.Rows));
        return new WideRegression(columns, scaled, correlations);
    }

    public TallRegression ToTall() => new(Rows, Gram, paddedCorrelations, ResponseMeanSquare);

    public override double ColumnMeanSquare(int column) => Kernels.Dot(Images.PaddedRow(column), Images.PaddedRow(column));

    public override void Correlate(ReadOnlySpan<double> remainder, int first, Span<double> target) =>
        Kernels.DotRows(Images, first, remainder, target);

    public override double MeanSquaredError(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> remainder) =>
        Kernels.Dot(remainder, remainder);

    public override void GroupProducts(ReadOnlySpan<double> image, ReadOnlySpan<int> labels, Matrix sums, Span<double> target) =>
        Kernels.DotRows(sums, 0, image, target);

    protected override Regression FromMixedImages(Matrix mixed, double[] mixedCorrelations, IReadOnlyList<ColumnMix> mixes)
    {
        var wide = new WideRegression(mixed, response, mixedCorrelations);
        return IsWide(Rows, mixes.Count) ? wide : wide.ToTall();
    }
}
