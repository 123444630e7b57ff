namespace StarTime.Core;

/// <summary>A model's coefficients on the standardised scale, and how they were chosen.</summary>
internal sealed record TunedFit(double[] Coefficients, FitStatus Status, int Groups)
{
    /// <summary>Each column's group as <see cref="Grouping"/> counts them.</summary>
    public int[] Labels { get; init; } = [];

    public double Lambda1 { get; init; } = double.NaN;

    public double Lambda2 { get; init; } = double.NaN;

    /// <summary>The grid that it was chosen from, if the model is StarTime or the lasso.</summary>
    public SolvedGrid? Grid { get; init; }

    public Choice? Choice { get; init; }

    /// <summary>The weight of each structure in an average.</summary>
    public StructureAverage? Average { get; init; }

    /// <summary>The ADMM's refined grid held only the empty model.</summary>
    public bool RefinedToNothing { get; init; }

    // Where the fitted columns lie in a wider design, or null if they are all of it.
    private int[]? Places { get; init; }

    /// <summary>A fit without penalties, in which every lag that is used stands alone.</summary>
    public static TunedFit Untuned(double[] coefficients, FitStatus status)
    {
        int[] labels = new int[coefficients.Length];
        int groups = 0;
        for (int column = 0; column < labels.Length; column++)
            labels[column] = coefficients[column] == 0 ? 0 : ++groups;
        return new TunedFit(coefficients, status, groups) { Labels = labels };
    }

    /// <summary>The duality gap: 0 for least squares, and NaN for an iterative fit that has no certificate.</summary>
    public double Gap() =>
        Grid is not null && Choice is not null ? Grid.Gap(Choice.Selected) : Status == FitStatus.Optimal ? 0 : double.NaN;

    /// <summary>The same fit in a wider design, whose other columns it does not use.</summary>
    public TunedFit Widened(int[] places, int columns) =>
        this with { Coefficients = Spread(Coefficients, places, columns), Labels = Spread(Labels, places, columns), Places = places };

    /// <summary>Values for the fitted columns, with zeros for the rest of the design.</summary>
    public double[] InDesign(double[] values) => Places is null ? values : Spread(values, Places, Coefficients.Length);

    /// <summary>An average's <see cref="StructureAverage.Shares"/>. Both are empty for any other fit.</summary>
    public (double[] Kept, double[] Fused) Shares()
    {
        if (Average is null)
            return ([], []);
        (double[] kept, double[] fused) = Average.Shares();
        return (InDesign(kept), InDesign(fused));
    }

    private static T[] Spread<T>(T[] values, int[] places, int columns)
    {
        var spread = new T[columns];
        for (int i = 0; i < places.Length; i++)
            spread[places[i]] = values[i];
        return spread;
    }
}
