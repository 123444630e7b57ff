namespace StarTime.Core;

/// <summary>One variable's columns, with no lag matrix: lag j of a row is <c>Values[Anchors[row] - j]</c>.</summary>
/// <param name="Values">The series, oldest first.</param>
/// <param name="Anchors">Never falling.</param>
/// <param name="Lags">How many columns.</param>
internal sealed record LagSeries(double[] Values, int[] Anchors, int Lags)
{
    /// <summary>Columns that are ready as they are, laid out so that no two rows share a value.</summary>
    public static LagSeries OfColumns(int rows, int lags, Func<int, int, double> value)
    {
        double[] values = new double[checked(rows * lags)];
        int[] anchors = new int[rows];
        for (int row = 0; row < rows; row++)
        {
            anchors[row] = ((row + 1) * lags) - 1;
            for (int lag = 0; lag < lags; lag++)
                values[anchors[row] - lag] = value(row, lag);
        }
        return new LagSeries(values, anchors, lags);
    }

    public LagSeries Select(int[] rows) => this with { Anchors = Array.ConvertAll(rows, row => Anchors[row]) };
}

/// <summary>The rows of a regression, in order of time.</summary>
/// <param name="blocks">The variables. One that shares the response's array is the target's own lags.</param>
/// <param name="response">The response is the mean of its lags, of which there is usually one.</param>
/// <param name="periods">A rising key for each row, the same in every design that may be pooled.</param>
internal sealed class LagDesign(LagSeries[] blocks, LagSeries response, int[] periods)
{
    public LagSeries[] Blocks => blocks;

    public LagSeries Response => response;

    public int[] Periods => periods;

    public int Rows => periods.Length;

    public int Columns { get; } = blocks.Sum(block => block.Lags);

    public static LagDesign OfRows(double[][] x, double[] y, int[] lags)
    {
        var blocks = new LagSeries[lags.Length];
        for (int block = 0, first = 0; block < blocks.Length; first += lags[block++])
            blocks[block] = LagSeries.OfColumns(y.Length, lags[block], (row, lag) => x[row][first + lag]);
        int[] rows = [.. Enumerable.Range(0, y.Length)];
        return new LagDesign(blocks, new LagSeries(y, rows, 1), rows);
    }

    public LagDesign Select(int[] rows) =>
        new(Array.ConvertAll(blocks, block => block.Select(rows)), response.Select(rows), Array.ConvertAll(rows, row => periods[row]));

    public double Outcome(int row)
    {
        double sum = 0;
        for (int lag = 0; lag < response.Lags; lag++)
            sum += response.Values[response.Anchors[row] - lag];
        return sum / response.Lags;
    }

    /// <summary>Writes a row's <see cref="Columns"/> values.</summary>
    public void ReadRow(int row, Span<double> target)
    {
        foreach (LagSeries block in blocks)
        {
            Span<double> lags = target[..block.Lags];
            block.Values.AsSpan(block.Anchors[row] - block.Lags + 1, block.Lags).CopyTo(lags);
            lags.Reverse();
            target = target[block.Lags..];
        }
    }

    public double[] Row(int row)
    {
        double[] values = new double[Columns];
        ReadRow(row, values);
        return values;
    }

    /// <summary>One row of the result for each column, and last the response, over a range of rows.</summary>
    public Matrix ReadColumns(int first, int count)
    {
        var columns = new Matrix(Columns + 1, count);
        int column = 0;
        foreach (LagSeries block in blocks)
        {
            ReadOnlySpan<int> anchors = block.Anchors.AsSpan(first, count);
            for (int lag = 0; lag < block.Lags; lag++)
            {
                Span<double> target = columns.Row(column++);
                for (int row = 0; row < count; row++)
                    target[row] = block.Values[anchors[row] - lag];
            }
        }
        for (int row = 0; row < count; row++)
            columns[column, row] = Outcome(first + row);
        return columns;
    }
}
