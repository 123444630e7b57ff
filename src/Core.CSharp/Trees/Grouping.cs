namespace StarTime.Core;

/// <summary>Which lags share a coefficient. Label 0 is a dropped lag; groups count from 1 in order of their first lag.</summary>
internal static class Grouping
{
    /// <summary>Labels the lags of each variable by equal non-zero values, and returns the number of groups.</summary>
    public static int ByValue(ReadOnlySpan<int> leafStarts, ReadOnlySpan<double> values, Span<int> labels)
    {
        int count = 0;
        for (int tree = 0; tree + 1 < leafStarts.Length; tree++)
        {
            int first = leafStarts[tree];
            for (int leaf = first; leaf < leafStarts[tree + 1]; leaf++)
            {
                if (values[leaf] == 0)
                {
                    labels[leaf] = 0;
                    continue;
                }
                int twin = values[first..leaf].LastIndexOf(values[leaf]);
                labels[leaf] = twin < 0 ? ++count : labels[first + twin];
            }
        }
        return count;
    }

    /// <summary>Labels by values that agree in single precision, as HAR's do after they are scaled back.</summary>
    public static int[] ByNearValue(int[] leafStarts, double[] values)
    {
        int[] labels = new int[values.Length];
        ByValue(leafStarts, Array.ConvertAll(values, value => (double)(float)value), labels);
        return labels;
    }

    /// <summary>A lag's share of a fingerprint. A group's key is the sum of its lags' keys.</summary>
    public static ulong LeafKey(int leaf) => Scramble((ulong)leaf + 1);

    /// <summary>A group's share of a structure's fingerprint, which is the sum over its groups in any order.</summary>
    public static ulong Scramble(ulong key)
    {
        key *= 0x9E3779B97F4A7C15;
        key = (key ^ (key >> 32)) * 0xD6E8FEB86659FD93;
        return key ^ (key >> 29);
    }

    public static ulong Fingerprint(ReadOnlySpan<int> labels, int count)
    {
        Span<ulong> keys = count < 256 ? stackalloc ulong[count + 1] : new ulong[count + 1];
        for (int leaf = 0; leaf < labels.Length; leaf++)
            keys[labels[leaf]] += LeafKey(leaf);
        ulong fingerprint = 0;
        foreach (ulong key in keys[1..])
            fingerprint += Scramble(key);
        return fingerprint;
    }
}
