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

    /// <summary>A fit without penalties, in which every lag that is used stands alone.</summary>
    public static TunedFit Untuned(double[] coefficients, FitStatus status)
    {
        int[] labels = new int[coefficients.Length];
        int groups = 0;
        for (int column = 0; column < labels.Length; column++)
            labels[column] = coefficients[column] == 0 ? 0 : ++groups;
        return new TunedFit(coefficients, status, groups) { Labels = labels };
    }

    public double Gap() => Grid is not null && Choice is not null ? Grid.Gap(Choice.Selected) : 0;
}
