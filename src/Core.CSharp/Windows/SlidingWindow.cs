using System.Runtime.InteropServices;

namespace StarTime.Core;

/// <summary>Cuts standardised training windows from a design. Each is cheapest when it overlaps the one before.</summary>
internal sealed class SlidingWindow(LagDesign design, Standardize standardize)
{
    private readonly List<Range> stretches = [];
    private readonly Coverage?[] coverages = new Coverage[design.Blocks.Length + 1];
    private CrossProducts? products;

    public StandardWindow Cut(int first, int count, bool intercept) => Cut(first, count, intercept, null);

    /// <summary>
    /// With a positive weight for each of the <paramref name="count"/> rows, the loss, centres and scales are all weighted.
    /// Such a window is built afresh, since its weights change with every move.
    /// </summary>
    public StandardWindow Cut(int first, int count, bool intercept, double[]? weights)
    {
        if (weights is not null && (weights.Length != count || !Array.TrueForAll(weights, weight => weight > 0)))
            throw new ArgumentException($"Each of the {count} rows needs a positive weight.", nameof(weights));
        int size = design.Columns + 1;
        double[] means = new double[size], scales = new double[size];
        Matrix? columns = Measure(first, count, weights, means, scales);
        bool[] constant = Array.ConvertAll(scales, deviation => deviation == 0);
        double[] centres = standardize == Standardize.Columns ? means : new double[size];
        if (standardize == Standardize.Series)
            ScaleBySeries(first, count, weights, centres, scales);
        bool[] flat = Array.ConvertAll(scales, scale => scale == 0 && standardize != Standardize.None);
        foreach (ref double scale in scales.AsSpan())
            scale = standardize == Standardize.None || scale == 0 ? 1 : scale;
        centres = intercept ? means : centres;
        return new StandardWindow(design, first, Loss(columns, centres, scales, weights), centres, scales, intercept)
        {
            Constant = constant,
            Flat = flat,
            Weights = weights,
        };
    }

    /// <summary>The loss of some rows under another window's scaling, and under its centres unless they are null.</summary>
    public (Regression Loss, double[] Centres) Part(int first, int count, double[]? centres, double[] scales, double[]? weights = null)
    {
        double[] means = new double[scales.Length];
        Matrix? columns = Measure(first, count, weights, means, new double[scales.Length]);
        return (Loss(columns, centres ?? means, scales, weights), centres ?? means);
    }

    // A wide or weighted window has no cross-products, and its raw columns are returned instead.
    private Matrix? Measure(int first, int count, double[]? weights, double[] means, double[] deviations)
    {
        if (weights is not null || Regression.IsWide(count, design.Columns))
        {
            Matrix columns = design.ReadColumns(first, count);
            for (int column = 0; column < means.Length; column++)
            {
                (means[column], deviations[column]) =
                    weights is null ? Moments.MeanAndDeviation(columns.Row(column)) : RowWeights.MeanAndDeviation(columns.Row(column), weights);
            }
            return columns;
        }
        products ??= new CrossProducts(design);
        products.MoveTo(first, count);
        for (int column = 0; column < means.Length; column++)
            (means[column], deviations[column]) = (products.Mean(column), products.Deviation(column));
        return null;
    }

    private Regression Loss(Matrix? columns, double[] centres, double[] scales, double[]? weights)
    {
        if (columns is null)
            return products!.Loss(centres, scales);
        if (weights is not null)
            return RowWeights.Loss(columns, centres, scales, weights);
        for (int column = 0; column < columns.Rows; column++)
        {
            double centre = centres[column], factor = 1 / scales[column];
            foreach (ref double entry in columns.Row(column))
                entry = (entry - centre) * factor;
        }
        return WideRegression.Create(columns.FirstRows(design.Columns), columns.Row(design.Columns));
    }

    private void ScaleBySeries(int first, int count, double[]? weights, double[] centres, double[] scales)
    {
        LagSeries[] blocks = design.Blocks;
        int own = Array.FindIndex(blocks, block => block.Values == design.Response.Values);
        (centres[^1], scales[^1]) = SeriesMoments(first, count, weights, blocks.Length, own);
        for (int block = 0, column = 0; block < blocks.Length; column += blocks[block++].Lags)
        {
            (double mean, double deviation) = block == own ? (centres[^1], scales[^1]) : SeriesMoments(first, count, weights, block, -1);
            centres.AsSpan(column, blocks[block].Lags).Fill(mean);
            scales.AsSpan(column, blocks[block].Lags).Fill(deviation);
        }
    }

    private (double Mean, double Deviation) SeriesMoments(int first, int count, double[]? weights, int block, int sharing)
    {
        LagSeries series = block < design.Blocks.Length ? design.Blocks[block] : design.Response;
        if (weights is not null)
            return RowWeights.SeriesMoments(sharing < 0 ? [series] : [series, design.Blocks[sharing]], first, weights);
        stretches.Clear();
        (coverages[block] ??= new Coverage(series)).AddStretches(first, count, stretches);
        if (sharing >= 0)
        {
            (coverages[sharing] ??= new Coverage(design.Blocks[sharing])).AddStretches(first, count, stretches);
            Coverage.Join(stretches);
        }
        return Moments.MeanAndDeviation(series.Values, CollectionsMarshal.AsSpan(stretches));
    }
}
