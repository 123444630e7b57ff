using System.Numerics;

namespace StarTime.Core;

/// <summary>Means and standard deviations that are exact for constant data.</summary>
internal static class Moments
{
    /// <summary>Whether any value is NaN, which no sum of squares otherwise is.</summary>
    public static bool HasMissing(ReadOnlySpan<double> values) => double.IsNaN(Kernels.Dot(values, values));

    /// <summary>The deviation divides by the count less one.</summary>
    public static (double Mean, double Deviation) MeanAndDeviation(ReadOnlySpan<double> values) =>
        MeanAndDeviation(values, [new Range(0, values.Length)]);

    /// <summary>Over several stretches of one array.</summary>
    public static (double Mean, double Deviation) MeanAndDeviation(ReadOnlySpan<double> values, ReadOnlySpan<Range> stretches)
    {
        double first = values[stretches[0].Start], sum = 0, squares = 0;
        int count = 0;
        foreach (Range stretch in stretches)
        {
            sum += Sums(values[stretch], first).Sum;
            count += values[stretch].Length;
        }
        double mean = first + (sum / count);
        foreach (Range stretch in stretches)
            squares += Sums(values[stretch], mean).Squares;
        return (mean, count > 1 ? Math.Sqrt(squares / (count - 1)) : 0);
    }

    /// <summary>The mean at each position over the arrays that have a value there. NaN is no value.</summary>
    public static double[] MeanAcross(IReadOnlyList<double[]> series)
    {
        double[] means = new double[series[0].Length];
        int[] counts = new int[means.Length];
        foreach (double[] values in series)
        {
            for (int i = 0; i < means.Length; i++)
            {
                if (!double.IsNaN(values[i]))
                    means[i] += (values[i] - means[i]) / ++counts[i];
            }
        }
        for (int i = 0; i < means.Length; i++)
            means[i] = counts[i] > 0 ? means[i] : double.NaN;
        return means;
    }

    private static (double Sum, double Squares) Sums(ReadOnlySpan<double> values, double centre)
    {
        Vector<double> sums = default, squareSums = default, centres = new(centre);
        int i = 0;
        for (; i + Vector<double>.Count <= values.Length; i += Vector<double>.Count)
        {
            Vector<double> centred = new Vector<double>(values[i..]) - centres;
            sums += centred;
            squareSums += centred * centred;
        }
        (double sum, double squares) = (Vector.Sum(sums), Vector.Sum(squareSums));
        for (; i < values.Length; i++)
            (sum, squares) = (sum + (values[i] - centre), squares + ((values[i] - centre) * (values[i] - centre)));
        return (sum, squares);
    }
}
