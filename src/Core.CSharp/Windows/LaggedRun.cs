namespace StarTime.Core;

/// <summary>Fills one of two buffers with a row's shifted columns, its response and a one, and returns it padded.</summary>
internal delegate Span<double> RowReader(int row, int buffer);

/// <summary>
/// Cross-products over rows in which each variable advances by a fixed step. Lag j + step of a row is then lag j of the
/// row before, so only the first lags need a pass over the rows, and every other entry follows from one nearer the corner.
/// </summary>
internal static class LaggedRun
{
    /// <summary>Shorter runs are quicker row by row.</summary>
    public const int Shortest = 16;

    /// <summary>Where the steps first change.</summary>
    public static int End(LagDesign design, int start, int end)
    {
        foreach (LagSeries block in design.Blocks)
        {
            int[] anchors = block.Anchors;
            int row = Math.Min(start + 2, end);
            while (row < end && anchors[row] - anchors[row - 1] == anchors[start + 1] - anchors[start])
                row++;
            end = row;
        }
        return end;
    }

    public static void Add(LagDesign design, int start, int stop, RowReader read, Matrix sums)
    {
        int size = sums.Rows;
        int[] earlier = EarlierColumns(design, start, size);
        int[] leading = [.. Enumerable.Range(0, size).Where(column => earlier[column] < 0)];
        var direct = new Matrix(leading.Length, size);
        double[] weights = new double[leading.Length];
        for (int row = start; row < stop; row++)
        {
            Span<double> z = read(row, 0);
            for (int i = 0; i < weights.Length; i++)
                weights[i] = z[leading[i]];
            Kernels.AddOuter(direct, weights, z);
        }

        var run = new Matrix(size, size);
        for (int i = 0; i < leading.Length; i++)
        {
            for (int column = 0; column < size; column++)
                run[leading[i], column] = run[column, leading[i]] = direct[i, column];
        }
        Span<double> head = read(start, 0), tail = read(stop - 1, 1);
        for (int j = 0; j < size; j++)
        {
            for (int k = 0; k < size && earlier[j] >= 0; k++)
            {
                if (earlier[k] >= 0)
                    run[j, k] = run[earlier[j], earlier[k]] + ((head[j] * head[k]) - (tail[earlier[j]] * tail[earlier[k]]));
            }
            Kernels.AddScaled(sums.PaddedRow(j), 1, run.PaddedRow(j));
        }
    }

    // The column that held each column's value one row before, or −1.
    private static int[] EarlierColumns(LagDesign design, int start, int size)
    {
        int[] earlier = new int[size];
        Array.Fill(earlier, -1);
        int first = 0;
        foreach (LagSeries block in design.Blocks)
        {
            int step = block.Anchors[start + 1] - block.Anchors[start];
            for (int lag = step; step > 0 && lag < block.Lags; lag++)
                earlier[first + lag] = first + lag - step;
            first += block.Lags;
        }
        return earlier;
    }
}
