namespace StarTime.Core;

/// <summary>
/// The sums over a range of rows of z zᵀ, where z is a row's columns, its response and a one. Each entry of z is first
/// shifted near its mean, so that centring later loses no digits. The range can slide, at two updates a row.
/// </summary>
internal sealed class CrossProducts(LagDesign design)
{
    // Once a variance has fallen this far below its peak, the rounding error of rows that left would show.
    private const double Faded = 1e-4;

    // A variance this small beside the shifted mean square is a constant column's rounding error.
    private const double Constant = 1e-13;

    private readonly int one = design.Columns + 1;
    private readonly Matrix sums = new(design.Columns + 2, design.Columns + 2);
    private readonly Matrix work = new(2, design.Columns + 2);
    private readonly double[] shifts = new double[design.Columns + 1], peaks = new double[design.Columns + 1];
    private int first, end;

    public void MoveTo(int newFirst, int count)
    {
        int newEnd = newFirst + count;
        if (end > first && newFirst >= first && newEnd >= end && newFirst - first + (newEnd - end) <= count / 2)
        {
            for (; end < newEnd; end++)
                AddRow(end, 1);
            NotePeaks();
            for (; first < newFirst; first++)
                AddRow(first, -1);
            if (NotePeaks())
                return;
        }
        (first, end) = (newFirst, newEnd);
        Restart();
    }

    /// <summary>Of a column, or of the response if it is the last.</summary>
    public double Mean(int column) => shifts[column] + (sums[one, column] / (end - first));

    /// <summary>Divides by the count less one.</summary>
    public double Deviation(int column) => Math.Sqrt(CentredSquares(column) / Math.Max(1, end - first - 1));

    /// <summary>The loss of the rows after each column, and last the response, is centred and scaled.</summary>
    public TallRegression Loss(double[] centres, double[] scales)
    {
        int rows = end - first, columns = design.Columns;
        Span<double> offsets = work.Row(0), factors = work.Row(1);
        ReadOnlySpan<double> totals = sums.Row(one);
        for (int j = 0; j < one; j++)
        {
            offsets[j] = Mean(j) - centres[j];
            factors[j] = offsets[j] == 0 && CentredSquares(j) == 0 ? 0 : 1 / scales[j];
        }
        var gram = new Matrix(columns, columns);
        double[] correlations = new double[Matrix.Pad(columns)];
        double share = 1.0 / rows, responseSquare = 0;
        for (int j = 0; j < one; j++)
        {
            ReadOnlySpan<double> products = sums.Row(j);
            double mean = totals[j] * share, offset = offsets[j], factor = factors[j];
            Span<double> target = j < columns ? gram.Row(j) : correlations;
            for (int k = 0; k < columns; k++)
                target[k] = (((products[k] - (mean * totals[k])) * share) + (offset * offsets[k])) * (factor * factors[k]);
            responseSquare = ((CentredSquares(j) * share) + (offset * offset)) * factor * factor;
        }
        return new TallRegression(rows, gram, correlations, responseSquare);
    }

    private double CentredSquares(int column)
    {
        double raw = sums[column, column], centred = raw - (sums[one, column] * sums[one, column] / (end - first));
        return centred > Constant * raw ? centred : 0;
    }

    // False if some variance has faded.
    private bool NotePeaks()
    {
        bool sound = true;
        for (int column = 0; column < one; column++)
        {
            double squares = CentredSquares(column);
            peaks[column] = Math.Max(peaks[column], squares);
            sound &= squares >= Faded * peaks[column];
        }
        return sound;
    }

    private Span<double> Shifted(int row, int slot)
    {
        Span<double> z = work.PaddedRow(slot);
        design.ReadRow(row, z);
        z[one - 1] = design.Outcome(row);
        z[one] = 1;
        Kernels.AddScaled(z[..one], -1, shifts);
        return z;
    }

    private void AddRow(int row, double times)
    {
        Span<double> z = Shifted(row, 0), weights = work.Row(1);
        weights.Clear();
        Kernels.AddScaled(weights, times, z);
        Kernels.AddOuter(sums, weights, z);
    }

    private void Restart()
    {
        ChooseShifts();
        for (int row = 0; row <= one; row++)
            sums.PaddedRow(row).Clear();
        for (int start = first, stop; start < end; start = stop)
        {
            stop = LaggedRun.End(design, start, end);
            if (stop - start >= LaggedRun.Shortest)
            {
                LaggedRun.Add(design, start, stop, Shifted, sums);
                continue;
            }
            for (int row = start; row < stop; row++)
                AddRow(row, 1);
        }
        Array.Clear(peaks);
        NotePeaks();
    }

    // Lags that overlap from row to row share one shift, which LaggedRun relies on.
    private void ChooseShifts()
    {
        double[] values = new double[end - first];
        int column = 0;
        foreach (LagSeries block in design.Blocks)
        {
            bool overlaps = false;
            for (int row = first + 1; row < end && !overlaps; row++)
                overlaps = block.Anchors[row] - block.Anchors[row - 1] < block.Lags;
            for (int lag = 0; lag < block.Lags; lag++, column++)
            {
                if (lag > 0 && overlaps)
                {
                    shifts[column] = shifts[column - 1];
                    continue;
                }
                for (int row = first; row < end; row++)
                    values[row - first] = block.Values[block.Anchors[row] - lag];
                shifts[column] = Moments.MeanAndDeviation(values).Mean;
            }
        }
        for (int row = first; row < end; row++)
            values[row - first] = design.Outcome(row);
        shifts[column] = Moments.MeanAndDeviation(values).Mean;
    }
}
