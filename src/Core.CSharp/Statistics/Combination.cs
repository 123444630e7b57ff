namespace StarTime.Core;

/// <summary>Weighted means of forecasts. A member without a forecast at a date leaves its weight to the others.</summary>
internal static class Combination
{
    /// <summary>Weights stay equal until every member has this many known errors.</summary>
    public const int ErrorsNeeded = 5;

    /// <summary>Weights by member and date that are equal among the members with a forecast.</summary>
    public static double[][] Equal(double[][] forecasts) =>
        Normalised(Array.ConvertAll(forecasts, own => Array.ConvertAll(own, at => double.IsFinite(at) ? 1.0 : 0)));

    /// <summary>Weights inverse to each member's mean squared error over the first <c>known[date]</c> dates.</summary>
    public static double[][] FromPastErrors(double[][] forecasts, double[][] errors, int[] known)
    {
        double[][] weights = Equal(forecasts);
        double[][] risks = Array.ConvertAll(errors, RunningMeanSquares);
        for (int date = 0; date < known.Length; date++)
        {
            double least = double.PositiveInfinity;
            for (int member = 0; member < weights.Length; member++)
                least = weights[member][date] > 0 ? Math.Min(least, risks[member][known[date]]) : least;
            for (int member = 0; member < weights.Length && double.IsFinite(least); member++)
            {
                double risk = risks[member][known[date]];
                if (weights[member][date] > 0)
                    weights[member][date] = risk == least ? 1 : least / risk;
            }
        }
        return Normalised(weights);
    }

    /// <summary>The weighted mean at each date, NaN where no member has weight.</summary>
    public static double[] Apply(double[][] weights, double[][] values)
    {
        var combined = new double[weights[0].Length];
        for (int date = 0; date < combined.Length; date++)
        {
            bool any = false;
            for (int member = 0; member < weights.Length; member++)
            {
                any |= weights[member][date] > 0;
                combined[date] += weights[member][date] > 0 ? weights[member][date] * values[member][date] : 0;
            }
            combined[date] = any ? combined[date] : double.NaN;
        }
        return combined;
    }

    // Entry k covers the first k dates, and is NaN while they hold too few errors.
    private static double[] RunningMeanSquares(double[] errors)
    {
        var means = new double[errors.Length + 1];
        means[0] = double.NaN;
        double sum = 0;
        for (int date = 0, count = 0; date < errors.Length; date++)
        {
            if (double.IsFinite(errors[date]))
                (sum, count) = (sum + (errors[date] * errors[date]), count + 1);
            means[date + 1] = count >= ErrorsNeeded ? sum / count : double.NaN;
        }
        return means;
    }

    private static double[][] Normalised(double[][] weights)
    {
        for (int date = 0; date < weights[0].Length; date++)
        {
            double total = 0;
            foreach (double[] member in weights)
                total += member[date];
            foreach (double[] member in weights)
                member[date] = total > 0 ? member[date] / total : 0;
        }
        return weights;
    }
}
