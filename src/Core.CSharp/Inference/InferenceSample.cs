namespace StarTime.Core;

/// <summary>
/// The rows of one target, or of a pool one target after another. Each target's means are taken out, which gives it
/// an intercept, and each variable has one scale throughout. Vectors over the rows are padded.
/// </summary>
internal sealed class InferenceSample
{
    private readonly double[] scales;

    public InferenceSample(IReadOnlyList<LagDesign> targets, IReadOnlyList<LagTree> trees)
    {
        Forest = new Forest(trees);
        int[] periods = [.. targets.SelectMany(target => target.Periods)], calendar = [.. periods.Distinct().Order()];
        (DateOfRow, Dates) = (Array.ConvertAll(periods, period => Array.BinarySearch(calendar, period)), calendar.Length);
        Targets = new LagSpan[targets.Count];
        Columns = new Matrix(Forest.Leaves + 1, Rows);
        for (int target = 0, first = 0; target < targets.Count; first += targets[target++].Rows)
        {
            Targets[target] = new LagSpan(first, targets[target].Rows);
            Matrix own = targets[target].ReadColumns(0, targets[target].Rows);
            for (int column = 0; column < own.Rows; column++)
                own.Row(column).CopyTo(Columns.Row(column)[first..]);
        }
        for (int column = 0; column < Columns.Rows; column++)
            Centre(Columns.Row(column), Targets);
        scales = [.. Enumerable.Range(0, trees.Count).Select(variable => Rescale(ColumnsOf(variable))), Rescale(new(Forest.Leaves, 1))];
    }

    public Forest Forest { get; }

    /// <summary>A row for each lag column, and last the outcome.</summary>
    public Matrix Columns { get; }

    public ReadOnlySpan<double> Outcome => Columns.PaddedRow(Forest.Leaves);

    /// <summary>The rows of each target.</summary>
    public LagSpan[] Targets { get; }

    /// <summary>The place of each row's date among all dates.</summary>
    public int[] DateOfRow { get; }

    public int Dates { get; }

    public int Rows => DateOfRow.Length;

    public bool IsPooled => Targets.Length > 1;

    /// <summary>Takes its own mean out of each stretch of rows.</summary>
    public static void Centre(Span<double> values, LagSpan[] stretches)
    {
        foreach ((int first, int count) in stretches)
        {
            double mean = count > 0 ? Moments.MeanAndDeviation(values.Slice(first, count)).Mean : 0;
            foreach (ref double value in values.Slice(first, count))
                value -= mean;
        }
    }

    public LagSpan ColumnsOf(int variable) => new(Forest.LeafStarts[variable], Forest.Trees[variable].Lags);

    /// <summary>What turns a variable's coefficient into one on the data's scale.</summary>
    public double Unit(int variable) => scales[^1] / scales[variable];

    /// <summary>A copy of each.</summary>
    public double[][] LagColumns() => [.. Enumerable.Range(0, Forest.Leaves).Select(column => Columns.PaddedRow(column).ToArray())];

    public double[] NewVector() => new double[Columns.Stride];

    /// <summary>The mean of some lags of a variable. Its coefficient is the sum of theirs.</summary>
    public double[] Mean(int variable, LagSpan lags)
    {
        double[] mean = NewVector();
        for (int lag = lags.First; lag < lags.End; lag++)
            Kernels.AddScaled(mean, 1.0 / lags.Count, Columns.PaddedRow(Forest.LeafStarts[variable] + lag));
        return mean;
    }

    /// <summary>A row for each date, holding for each term the sum over targets of its weight times the residual.</summary>
    public Matrix Scores(Matrix weightsByRow, ReadOnlySpan<double> residuals)
    {
        var scores = new Matrix(Dates, weightsByRow.Columns);
        for (int row = 0; row < Rows; row++)
            Kernels.AddScaled(scores.PaddedRow(DateOfRow[row]), residuals[row], weightsByRow.PaddedRow(row));
        return scores;
    }

    private double Rescale(LagSpan columns)
    {
        double scale = 0;
        for (int column = columns.First; column < columns.End; column++)
            scale = Math.Max(scale, Moments.MeanAndDeviation(Columns.Row(column)).Deviation);
        scale = scale > 0 ? scale : 1;
        for (int column = columns.First; column < columns.End; column++)
        {
            foreach (ref double value in Columns.Row(column))
                value /= scale;
        }
        return scale;
    }
}
