namespace StarTime.Core;

/// <summary>Picks the best few of many without sorting them all.</summary>
internal static class Selection
{
    /// <summary>Moves the items with the largest ranks to the front, in their old order, and returns how many.</summary>
    public static int KeepLargest(Span<int> items, ReadOnlySpan<double> ranks, int count)
    {
        Span<double> best = count <= 256 ? stackalloc double[count] : new double[count];
        best.Fill(double.NegativeInfinity);
        foreach (double rank in ranks[..items.Length])
        {
            if (!(rank > best[0]))
                continue;
            int place = 0;
            for (; place + 1 < count && best[place + 1] < rank; place++)
                best[place] = best[place + 1];
            best[place] = rank;
        }
        int kept = 0, ties = best.Count(best[0]);
        for (int i = 0; i < items.Length; i++)
        {
            if (ranks[i] > best[0] || (ranks[i] == best[0] && ties-- > 0))
                items[kept++] = items[i];
        }
        return kept;
    }
}
