namespace StarTime.Core;

/// <summary>A loss held as its cross-products, so that nothing a solver does depends on the number of rows.</summary>
internal sealed class TallRegression : Regression
{
    private readonly double[] paddedCorrelations;

    public TallRegression(int rows, Matrix gram, double[] paddedCorrelations, double responseMeanSquare)
        : base(rows, gram, paddedCorrelations, responseMeanSquare)
    {
        this.paddedCorrelations = paddedCorrelations;
    }

    public override Matrix Gram => Images;

    public override ReadOnlySpan<double> ResponseImage => paddedCorrelations;

    public override double ColumnMeanSquare(int column) => Images[column, column];

    public override void Correlate(ReadOnlySpan<double> remainder, int first, Span<double> target) =>
        remainder.Slice(first, target.Length).CopyTo(target);

    public override double MeanSquaredError(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> remainder)
    {
        coefficients = coefficients[..Columns];
        return Math.Max(0, ResponseMeanSquare - Kernels.Dot(coefficients, Correlations) - Kernels.Dot(coefficients, remainder));
    }

    public override void GroupProducts(ReadOnlySpan<double> image, ReadOnlySpan<int> labels, Matrix sums, Span<double> target)
    {
        target.Clear();
        for (int column = 0; column < labels.Length; column++)
        {
            int group = labels[column] - 1;
            if ((uint)group < (uint)target.Length)
                target[group] += image[column];
        }
    }

    protected override Regression FromMixedImages(Matrix mixed, double[] mixedCorrelations, IReadOnlyList<ColumnMix> mixes)
    {
        var gram = new Matrix(mixes.Count, mixes.Count);
        for (int k = 0; k < mixes.Count; k++)
        {
            for (int l = 0; l <= k; l++)
                gram[k, l] = gram[l, k] = Kernels.Dot(mixes[l].Weights, mixed.Row(k)[mixes[l].First..]);
        }
        return new TallRegression(Rows, gram, mixedCorrelations, ResponseMeanSquare);
    }
}
