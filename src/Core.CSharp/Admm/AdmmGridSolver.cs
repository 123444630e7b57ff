using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StarTime.Core;

/// <summary>Picks the widest lanes that the processor has.</summary>
internal static class AdmmGridSolver
{
    public static IGridSolver Create(Forest forest) =>
        WideLanes.IsSupported
            ? new AdmmGridSolver<WideLanes, Vector512<double>>(forest)
            : new AdmmGridSolver<NativeLanes, Vector<double>>(forest);
}

/// <summary>Runs the ADMM on every cell of a grid. A lane that finishes its cell takes the next.</summary>
internal sealed class AdmmGridSolver<TLanes, T>(Forest forest) : IGridSolver
    where TLanes : ILanes<T>
    where T : struct
{
    private const double Tolerance = 1e-5;
    private const int IterationLimit = 1000;

    private readonly AdmmLanes<TLanes, T> lanes = new(forest);
    private readonly double[] steps = new double[forest.Nodes], distinct = new double[forest.Leaves];

    // The iteration counts of the last grid. Starting with the slowest cells keeps the lanes full to the end.
    private int[] lastIterations = [];

    public SolvedGrid Solve(Regression loss, PenaltyGrid grid, double skipAbove, CancellationToken cancellation)
    {
        var solved = new SolvedGrid(loss, forest, grid) { Admm = new AdmmIterates(grid.Cells, forest) };
        var inverse = new ShiftedInverse(loss);
        int[] order = SlowestFirst(grid.Cells);
        Span<int> cells = stackalloc int[TLanes.Count], started = stackalloc int[TLanes.Count];
        Span<double> lambda1 = stackalloc double[TLanes.Count], lambda2 = stackalloc double[TLanes.Count];
        uint busy = 0, free = (1u << TLanes.Count) - 1;
        for (int clock = 0, next = 0; ;)
        {
            int deadline = int.MaxValue;
            for (int lane = 0; lane < TLanes.Count; lane++)
            {
                if ((free >> lane & 1) != 0 && next < order.Length)
                {
                    (cells[lane], started[lane]) = (order[next++], clock);
                    (lambda1[lane], lambda2[lane]) = grid[cells[lane]];
                    lanes.Restart(lane, loss.Correlations);
                    busy |= 1u << lane;
                }
                if ((busy >> lane & 1) != 0)
                    deadline = Math.Min(deadline, started[lane] + IterationLimit);
            }
            if (busy == 0)
                return solved;

            T fusion = TLanes.Load(ref MemoryMarshal.GetReference(lambda1), 0), sparsity = TLanes.Load(ref MemoryMarshal.GetReference(lambda2), 0);
            uint settled;
            do
            {
                cancellation.ThrowIfCancellationRequested();
                settled = busy & TLanes.Greater(TLanes.Broadcast(Tolerance), lanes.Iterate(inverse, loss.Correlations, fusion, sparsity));
            }
            while (++clock < deadline && settled == 0);

            free = 0;
            for (int lane = 0; lane < TLanes.Count; lane++)
            {
                bool converged = (settled >> lane & 1) != 0;
                if (!converged && ((busy >> lane & 1) == 0 || clock - started[lane] < IterationLimit))
                    continue;
                Record(solved, cells[lane], lane, clock - started[lane], converged);
                free |= 1u << lane;
            }
            busy &= ~free;
        }
    }

    private int[] SlowestFirst(int count)
    {
        if (lastIterations.Length != count)
            lastIterations = new int[count];
        int[] order = new int[count];
        for (int cell = 0; cell < count; cell++)
            (order[cell], lastIterations[cell]) = (cell, -lastIterations[cell]);
        Array.Sort(lastIterations, order);
        return order;
    }

    private void Record(SolvedGrid solved, int index, int lane, int iterations, bool converged)
    {
        AdmmIterates iterates = solved.Admm!;
        Span<double> consensus = solved.Coefficients.Row(index), sparse = iterates.Sparse.Row(index);
        lanes.Read(lane, consensus, sparse, steps);
        forest.SumDown(steps);
        steps.AsSpan(0, forest.Leaves).CopyTo(iterates.Fused.Row(index));

        ref Cell cell = ref solved.Cells[index];
        cell.Status = converged ? FitStatus.Converged : FitStatus.IterationLimit;
        cell.Iterations = lastIterations[index] = iterations;
        cell.MeanSquaredError = solved.Loss.MeanSquaredError(consensus);
        for (int leaf = 0; leaf < sparse.Length; leaf++)
        {
            if (sparse[leaf] != 0 && !distinct.AsSpan(0, cell.Groups).Contains(steps[leaf]))
                distinct[cell.Groups++] = steps[leaf];
        }
        solved.Describe(index);
    }
}
