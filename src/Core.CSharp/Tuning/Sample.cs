namespace StarTime.Core;

/// <summary>Rows to fit on, and later rows to score the fit on.</summary>
internal readonly record struct Fold(Regression Training, Regression Test);

/// <summary>What an estimator learns from: a loss, and the same rows cut for cross-validation.</summary>
internal sealed class Sample(Regression loss, Func<int, Fold[]> cut)
{
    private Fold[] folds = [];
    private int foldsAsked;

    public Regression Loss => loss;

    public Fold[] Folds(int count)
    {
        if (foldsAsked != count)
            (folds, foldsAsked) = (cut(count), count);
        return folds;
    }

    /// <summary>The same rows on new columns.</summary>
    public Sample Combine(IReadOnlyList<ColumnMix> mixes) =>
        new(loss.Combine(mixes), count => Array.ConvertAll(Folds(count), fold => new Fold(fold.Training.Combine(mixes), fold.Test.Combine(mixes))));
}
