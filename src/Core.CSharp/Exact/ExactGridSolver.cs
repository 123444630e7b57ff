using System.Runtime.CompilerServices;

namespace StarTime.Core;

/// <summary>
/// Solves a grid exactly. It walks down the diagonal and, from each cell there, along the rest of its row and its
/// column. On such an arm the stronger penalty stays put, so the structure changes little from cell to cell.
/// With <paramref name="winds"/>, a grid whose optima are unique is walked down one column and up the next, which takes
/// under half the splits. Only the counts of steps then differ, and the last digits.
/// </summary>
internal sealed class ExactGridSolver(Forest forest, bool winds = false) : IGridSolver
{
    // Of each column's squared length, this share must be new for no path to matter.
    private const double LeastNew = 1e-4;

    private readonly ExactSolver solver = new(forest);
    private readonly ActiveSet corner = new(forest);

    public SolvedGrid Solve(Regression loss, PenaltyGrid grid, double skipAbove, CancellationToken cancellation)
    {
        var solved = new SolvedGrid(loss, forest, grid);
        solver.Start(loss);
        int width = grid.Lambda1.Length, height = grid.Lambda2.Length;
        for (int diagonal = 0; diagonal < Math.Min(width, height); diagonal++)
        {
            if (!SolveCell(solved, diagonal, diagonal, skipAbove, cancellation))
                break;
            corner.CopyFrom(solver.Point);
            for (int i = diagonal + 1; i < width && SolveCell(solved, i, diagonal, skipAbove, cancellation);)
                i++;
            solver.Point.CopyFrom(corner);
            for (int j = diagonal + 1; j < height && SolveCell(solved, diagonal, j, skipAbove, cancellation);)
                j++;
            solver.Point.CopyFrom(corner);
            if (diagonal == 0 && winds && skipAbove >= forest.Leaves && width > 2 && HasUniqueOptima(loss))
                return Wind(solved, cancellation);
        }
        return solved;
    }

    private static bool HasUniqueOptima(Regression loss) => loss is TallRegression && new Cholesky(loss.Gram, LeastNew).Rank == loss.Columns;

    // All but the first row and column, where a penalty may be just enough to drop every lag.
    private SolvedGrid Wind(SolvedGrid solved, CancellationToken cancellation)
    {
        int width = solved.Grid.Lambda1.Length, height = solved.Grid.Lambda2.Length;
        for (int i = 1; i < width; i++)
        {
            for (int step = 1; step < height; step++)
                Finish(solved, i, i % 2 == 1 ? step : height - step, cancellation);
        }
        return solved;
    }

    // False when the cell is skipped, as every weaker one then is.
    private bool SolveCell(SolvedGrid solved, int i, int j, double skipAbove, CancellationToken cancellation)
    {
        int width = solved.Grid.Lambda1.Length, index = (j * width) + i;
        Cell[] cells = solved.Cells;
        if (i > 0 && j > 0 && (IsPast(cells[index - 1], skipAbove) || IsPast(cells[index - width], skipAbove)))
            return false;
        Finish(solved, i, j, cancellation);
        return true;
    }

    private void Finish(SolvedGrid solved, int i, int j, CancellationToken cancellation)
    {
        PenaltyGrid grid = solved.Grid;
        int index = (j * grid.Lambda1.Length) + i;
        ref Cell cell = ref solved.Cells[index];
        cell.Status = solver.Solve(grid.Lambda1[i], grid.Lambda2[j], out cell.Iterations, cancellation);
        cell.MeanSquaredError = solver.WriteCoefficients(solved.Coefficients.Row(index));
        if (HasTies(solver.Point.Values))
            solved.Describe(index);
        else
            Describe(ref cell);
        cell.Groups = cell.PostGroups;
        if (cell.Status != FitStatus.Optimal)
            solver.Start(solved.Loss);
    }

    private static bool IsPast(in Cell cell, double skipAbove) => cell.Status == FitStatus.Skipped || cell.Groups > skipAbove;

    // Clusters that are apart in the tree share a value only in a symmetric problem, but they are then one group.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HasTies(ReadOnlySpan<double> values)
    {
        Span<ulong> seen = stackalloc ulong[16];
        for (int label = 0; label < values.Length; label++)
        {
            int bucket = (int)((BitConverter.DoubleToUInt64Bits(values[label]) * 0x9E3779B97F4A7C15) >> 54);
            if (((seen[bucket >> 6] >> bucket) & 1) != 0 && values[..label].Contains(values[label]))
                return true;
            seen[bucket >> 6] |= 1UL << bucket;
        }
        return false;
    }

    private void Describe(ref Cell cell)
    {
        Partition partition = solver.Point.Partition;
        (int groups, ulong structure) = (0, 0);
        foreach (ref readonly Cluster cluster in partition.Clusters.AsSpan(1, partition.Count))
        {
            groups += cluster.Leaves > 0 ? 1 : 0;
            structure += Grouping.Scramble(cluster.Key);
        }
        (cell.PostGroups, cell.Structure) = (groups, structure);
        cell.PostError = cell.Status == FitStatus.Optimal ? Math.Max(0, cell.MeanSquaredError - solver.Point.RefitGain()) : double.NaN;
    }
}
