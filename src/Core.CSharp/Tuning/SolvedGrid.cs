namespace StarTime.Core;

/// <summary>Solves every cell of a grid. One instance serves one thread, and keeps its workspace between calls.</summary>
internal interface IGridSolver
{
    /// <summary>The exact solver leaves out cells whose stronger neighbours have more than <paramref name="skipAbove"/> groups.</summary>
    SolvedGrid Solve(Regression loss, PenaltyGrid grid, double skipAbove, CancellationToken cancellation);
}

/// <summary>What tuning needs to know about one pair of penalties.</summary>
internal struct Cell
{
    public FitStatus Status;

    public int Iterations;

    /// <summary>Simple's Q.</summary>
    public int Groups;

    /// <summary>Post's Q, which differs only under the ADMM.</summary>
    public int PostGroups;

    public double MeanSquaredError;

    /// <summary>Post's SSR/n, or NaN until it is asked for.</summary>
    public double PostError;

    /// <summary>The fingerprint of Post's groups.</summary>
    public ulong Structure;
}

/// <summary>The solutions on a grid, from which Simple and Post both choose.</summary>
internal sealed class SolvedGrid(Regression loss, Forest forest, PenaltyGrid grid)
{
    private readonly int[] labels = new int[forest.Leaves];
    private double[]?[]? refits;
    private int[]? firstAlike;

    public Regression Loss => loss;

    public Forest Forest => forest;

    public PenaltyGrid Grid => grid;

    public Cell[] Cells { get; } = new Cell[grid.Cells];

    /// <summary>One row a cell: the optimum, or the ADMM's b.</summary>
    public Matrix Coefficients { get; } = new(grid.Cells, forest.Leaves);

    public AdmmIterates? Admm { get; init; }

    /// <summary>The ADMM's step and stopping rule are fixed, and suit only data whose size is near 1.</summary>
    public bool IsOutOfScale
    {
        get
        {
            bool far = Admm is not null && loss.ResponseMeanSquare is > 0 and (< 1e-3 or > 1e3);
            for (int column = 0; Admm is not null && column < loss.Columns; column++)
                far |= loss.ColumnMeanSquare(column) is > 0 and (< 1e-3 or > 1e3);
            return far;
        }
    }

    /// <summary>Writes Post's groups and returns their number.</summary>
    public int Label(int cell, Span<int> target) =>
        Admm?.Label(cell, target) ?? Grouping.ByValue(forest.LeafStarts, Coefficients.Row(cell), target);

    /// <summary>Fills in a cell's Post structure from its coefficients.</summary>
    public void Describe(int cell)
    {
        int groups = Cells[cell].PostGroups = Label(cell, labels);
        Cells[cell].Structure = Grouping.Fingerprint(labels, groups);
        Cells[cell].PostError = double.NaN;
    }

    /// <summary>The first cell with the same Post groups. It stands for them all, so that they tie exactly.</summary>
    public int FirstAlike(int cell) => (firstAlike ??= MatchStructures())[cell];

    public double[] PostCoefficients(int cell)
    {
        cell = FirstAlike(cell);
        refits ??= new double[Cells.Length][];
        return refits[cell] ??= GroupRefit.Coefficients(loss, labels, Label(cell, labels));
    }

    public double PostError(int cell)
    {
        ref double error = ref Cells[FirstAlike(cell)].PostError;
        if (double.IsNaN(error))
            error = loss.MeanSquaredError(PostCoefficients(cell));
        return error;
    }

    public double[] SimpleCoefficients(int cell, AdmmEstimate estimate) =>
        (Admm is not null && estimate == AdmmEstimate.Sparse ? Admm.Sparse : Coefficients).Row(cell).ToArray();

    /// <summary>The duality gap of the penalised fit.</summary>
    public double Gap(int cell) => new Penalty(forest, grid[cell].Lambda1, grid[cell].Lambda2).Gap(loss, Coefficients.Row(cell));

    private int[] MatchStructures()
    {
        int[] first = new int[Cells.Length];
        int mask = (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)(2 * Cells.Length)) - 1;
        Span<int> table = mask < 512 ? stackalloc int[mask + 1] : new int[mask + 1];
        for (int cell = 0; cell < Cells.Length; cell++)
        {
            first[cell] = cell;
            if (Cells[cell].Status == FitStatus.Skipped)
                continue;
            int slot = (int)Cells[cell].Structure & mask;
            while (table[slot] != 0 && Cells[table[slot] - 1].Structure != Cells[cell].Structure)
                slot = (slot + 1) & mask;
            if (table[slot] == 0)
                table[slot] = cell + 1;
            first[cell] = table[slot] - 1;
        }
        return first;
    }
}
