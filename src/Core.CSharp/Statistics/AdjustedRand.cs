namespace StarTime.Core;

/// <summary>The agreement of two partitions of the same items, corrected for chance (Hubert and Arabie, 1985).</summary>
internal static class AdjustedRand
{
    private const int StackItems = 256;

    /// <summary>1 for equal partitions and about 0 for unrelated ones. Labels may be any integers.</summary>
    public static double Index(ReadOnlySpan<int> first, ReadOnlySpan<int> second)
    {
        if (first.Length != second.Length)
            throw new ArgumentException($"The partitions label {first.Length} and {second.Length} items.");

        int count = first.Length;
        Span<long> keys = count <= StackItems ? stackalloc long[count] : new long[count];
        double inFirst = PairsTogether(first, first, keys);
        double inSecond = PairsTogether(second, second, keys);
        double inBoth = PairsTogether(first, second, keys);
        // Equal partitions into one group, or into single items, would otherwise give 0/0.
        if (inBoth == inFirst && inBoth == inSecond)
            return 1;

        double byChance = inFirst * inSecond / (count * (count - 1.0) / 2);
        return (inBoth - byChance) / (((inFirst + inSecond) / 2) - byChance);
    }

    private static long PairsTogether(ReadOnlySpan<int> first, ReadOnlySpan<int> second, Span<long> keys)
    {
        for (int item = 0; item < keys.Length; item++)
            keys[item] = ((long)first[item] << 32) | (uint)second[item];
        keys.Sort();

        long pairs = 0;
        for (int item = 1, earlier = 0; item < keys.Length; item++)
        {
            earlier = keys[item] == keys[item - 1] ? earlier + 1 : 0;
            pairs += earlier;
        }
        return pairs;
    }
}
