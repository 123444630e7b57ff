namespace StarTime.Core;

/// <summary>Chooses the bootstrap's block length from how far back the loss differences depend on their past.</summary>
internal static class BlockLength
{
    private const int Shortest = 3;

    /// <summary>The largest autoregressive order of any pair of models: at least 3, at most a third of the rows.</summary>
    public static int Choose(double[][] losses)
    {
        int longest = Shortest;
        for (int model = 0; model < losses.Length; model++)
        {
            for (int other = 0; other < model; other++)
                longest = Math.Max(longest, Order(losses[other], losses[model]));
        }
        return Math.Clamp(losses[0].Length / 3, 1, longest);
    }

    /// <summary>The Yule-Walker order with the least AIC, by the Durbin-Levinson recursion.</summary>
    public static int Order(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        int count = first.Length;
        int highest = Math.Min(count - 1, (int)(10 * Math.Log10(count)));
        var centred = new double[count];
        Losses.CentredDifference(first, second, centred);
        var covariances = new double[highest + 1];
        for (int lag = 0; lag <= highest; lag++)
            covariances[lag] = Kernels.Dot(centred.AsSpan(lag), centred);

        double[] slopes = new double[highest + 1], previous = new double[highest + 1];
        double variance = covariances[0];
        (int best, double least) = (0, count * Math.Log(variance));
        for (int order = 1; order <= highest && variance > 0; order++)
        {
            (slopes, previous) = (previous, slopes);
            double unexplained = covariances[order];
            for (int lag = 1; lag < order; lag++)
                unexplained -= previous[lag] * covariances[order - lag];
            double partial = slopes[order] = unexplained / variance;
            for (int lag = 1; lag < order; lag++)
                slopes[lag] = previous[lag] - (partial * previous[order - lag]);

            variance *= 1 - (partial * partial);
            double criterion = (count * Math.Log(variance)) + (2 * order);
            if (criterion < least)
                (best, least) = (order, criterion);
        }
        return best;
    }
}
