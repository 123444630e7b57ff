namespace StarTime.Core;

/// <summary>The Simple or the Post fits of a solved grid.</summary>
internal readonly struct GridCandidates(SolvedGrid grid, FitOptions options) : ICandidates
{
    private readonly bool post = options.Post;

    public int Count => grid.Cells.Length;

    public int Groups(int index)
    {
        ref Cell cell = ref grid.Cells[index];
        if (cell.Status == FitStatus.Skipped || (post && cell.PostGroups >= grid.Loss.Rows))
            return -1;
        return post ? cell.PostGroups : cell.Groups;
    }

    public double MeanSquaredError(int index) => post ? grid.PostError(index) : grid.Cells[index].MeanSquaredError;

    public double[] Coefficients(int index) => post ? grid.PostCoefficients(index) : grid.SimpleCoefficients(index, options.AdmmEstimate);
}
