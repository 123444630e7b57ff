namespace StarTime.Core;

/// <summary>
/// Time-series cross-validation: the later half of the periods is cut into blocks, and each is forecast from all the
/// rows whose outcome was known when it began.
/// </summary>
internal static class ForwardFolds
{
    private const int FewestTrainingRows = 3;

    public static Fold[] Cut(StandardWindow[] members, int count, int gap)
    {
        StandardWindow longest = members.MaxBy(member => member.Rows)!;
        int tested = longest.Rows / 2, untested = longest.Rows - tested;
        if (tested < count || untested - gap < FewestTrainingRows)
            throw new InvalidOperationException($"{longest.Rows} rows are too few for {count} folds with a gap of {gap}");
        int PeriodOf(int fold) =>
            fold == count ? int.MaxValue : longest.Design.Periods[longest.First + untested + (int)((long)fold * tested / count)];

        var folds = new Fold[count];
        for (int fold = 0; fold < count; fold++)
        {
            List<Regression> training = [], test = [];
            foreach (StandardWindow member in members)
            {
                int start = RowsBefore(member, PeriodOf(fold)), end = RowsBefore(member, PeriodOf(fold + 1));
                if (start - gap < FewestTrainingRows)
                    continue;
                var cutter = new SlidingWindow(member.Design, Standardize.None);
                (Regression loss, double[] centres) = cutter.Part(
                    member.First, start - gap, member.Intercept ? null : member.Centres, member.Scales, member.Weights?[..(start - gap)]);
                training.Add(loss);
                if (end > start)
                    test.Add(cutter.Part(member.First + start, end - start, centres, member.Scales, member.Weights?[start..end]).Loss);
            }
            folds[fold] = new Fold(Pooling.Sum(training), Pooling.Sum(test));
        }
        return folds;
    }

    private static int RowsBefore(StandardWindow member, int period)
    {
        int found = member.Design.Periods.AsSpan(member.First, member.Rows).BinarySearch(period);
        return found < 0 ? ~found : found;
    }
}
