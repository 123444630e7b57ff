namespace StarTime.Core;

/// <summary>Which of a variable's observations a range of rows holds, as stretches of its array.</summary>
internal sealed class Coverage
{
    private readonly LagSeries series;

    // For each row, the first row from which the lags leave no observation out.
    private readonly int[] unbrokenSince;

    public Coverage(LagSeries series)
    {
        this.series = series;
        unbrokenSince = new int[series.Anchors.Length];
        for (int row = 1; row < unbrokenSince.Length; row++)
            unbrokenSince[row] = series.Anchors[row] - series.Anchors[row - 1] <= series.Lags ? unbrokenSince[row - 1] : row;
    }

    /// <summary>Sorts stretches and joins those that touch, so that each observation is in one.</summary>
    public static void Join(List<Range> stretches)
    {
        stretches.Sort((left, right) => left.Start.Value.CompareTo(right.Start.Value));
        int last = 0;
        for (int next = 1; next < stretches.Count; next++)
        {
            if (stretches[next].Start.Value > stretches[last].End.Value)
                stretches[++last] = stretches[next];
            else if (stretches[next].End.Value > stretches[last].End.Value)
                stretches[last] = stretches[last].Start..stretches[next].End;
        }
        stretches.RemoveRange(last + 1, stretches.Count - last - 1);
    }

    public void AddStretches(int first, int count, List<Range> stretches)
    {
        for (int last = first + count - 1; last >= first; last = unbrokenSince[last] - 1)
            stretches.Add((series.Anchors[Math.Max(first, unbrokenSince[last])] - series.Lags + 1)..(series.Anchors[last] + 1));
    }
}
