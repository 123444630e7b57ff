namespace StarTime.Core;

/// <summary>
/// The columns of one variable, most recent lag first. A restricted block's coefficients follow a lag polynomial;
/// those of another, such as the target's own lags, are free.
/// </summary>
internal readonly record struct LagBlock(int First, int Lags, bool Restricted)
{
    /// <summary>Each lag as a column of its own.</summary>
    public IEnumerable<ColumnMix> SingleLags() => Enumerable.Range(First, Lags).Select(column => new ColumnMix(column, [1]));
}
