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

    /// <summary>Rearranges numbers so that these rising places hold what they would after a sort.</summary>
    public static void SortAt(Span<double> values, ReadOnlySpan<int> places) => SortAt(values, 0, places, depth: 0);

    private static void SortAt(Span<double> values, int start, ReadOnlySpan<int> places, int depth)
    {
        while (!places.IsEmpty && places[0] < start)
            places = places[1..];
        if (places.IsEmpty || places[0] >= start + values.Length)
            return;
        if (values.Length <= 8 || depth > 40)
        {
            values.Sort();
            return;
        }
        (double first, double middle, double last) = (values[0], values[values.Length / 2], values[^1]);
        double pivot = Math.Max(Math.Min(first, middle), Math.Min(Math.Max(first, middle), last));
        int below = MoveBelow(values, pivot);
        // With none below the pivot, those that equal it are in place.
        int done = below > 0 ? below : MoveBelow(values, Math.BitIncrement(pivot));
        SortAt(values[..below], start, places, depth + 1);
        SortAt(values[done..], start + done, places, depth + 1);
    }

    // It has no branch on the values, which a processor could not predict.
    private static int MoveBelow(Span<double> values, double pivot)
    {
        int below = 0;
        foreach (ref double place in values)
        {
            double value = place;
            (place, values[below]) = (values[below], value);
            below += value < pivot ? 1 : 0;
        }
        return below;
    }
}
