namespace StarTime.Core;

/// <summary>Which other columns stand beside a variable whose lags are tested.</summary>
public enum Controls
{
    /// <summary>All of them if there are at least two dates a column, and otherwise a selection.</summary>
    Auto,

    /// <summary>All of them, which is least squares.</summary>
    All,

    /// <summary>Those that predict the outcome or the tested lags.</summary>
    Selected,
}

/// <summary>The settings of <see cref="Inference"/>.</summary>
public sealed record InferenceOptions
{
    /// <summary>The coverage of the intervals.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>How many periods ahead the outcome lies. The errors of so many neighbouring rows overlap.</summary>
    public int Horizon { get; init; } = 1;

    /// <summary>The places of the trees to test, which are one family of tests. None is all of them.</summary>
    public IReadOnlyList<int> Variables { get; init; } = [];

    /// <summary>Which other columns are held fixed.</summary>
    public Controls Controls { get; init; }

    /// <summary>Plain Newey-West errors with so many lags, and no small-sample correction. They are for comparison.</summary>
    public int? NeweyWestLags { get; init; }

    /// <summary>Seeds the draws behind the small-sample correction.</summary>
    public int Seed { get; init; }
}
