using System.Numerics;
using System.Runtime.CompilerServices;

namespace StarTime.Core;

/// <summary>One test of equal ability among the models still in, and the model that it removes.</summary>
internal readonly record struct EliminationRound(int Eliminated, double Statistic, double PValue);

/// <summary>The model confidence set of Hansen, Lunde and Nason (2011).</summary>
internal static class ConfidenceSet
{
    /// <summary>Why these losses (an array a model) cannot be tested, or null. A block length of 0 is automatic.</summary>
    public static string? Refusal(double[][] losses, int blockLength)
    {
        int rows = losses.Length == 0 ? 0 : losses[0].Length;
        if (rows <= Math.Max(blockLength, 1))
        {
            string blocks = blockLength > 1 ? $" with blocks of {blockLength}" : "";
            return $"a confidence set{blocks} needs at least {Math.Max(blockLength, 1) + 1} rows of losses and has {rows}";
        }
        return Array.TrueForAll(losses, loss => double.IsFinite(Kernels.Dot(loss, loss))) ? null : "a loss is not finite";
    }

    /// <summary>Each model's p-value: it is in the set at every level up to that. Models with the same losses tie.</summary>
    public static double[] PValues(double[][] losses, bool range, int resamples, int blockLength, int seed)
    {
        if (Refusal(losses, blockLength) is string cause)
            throw new ArgumentException(cause);

        var distinct = new List<double[]>();
        var places = new int[losses.Length];
        for (int model = 0; model < losses.Length; model++)
        {
            int twin = distinct.FindIndex(other => Losses.Tie(other, losses[model]));
            places[model] = twin >= 0 ? twin : distinct.Count;
            if (twin < 0)
                distinct.Add(losses[model]);
        }

        double[][] tested = [.. distinct];
        var bootstrap = new BlockBootstrap(tested, blockLength > 0 ? blockLength : BlockLength.Choose(tested));
        double[] means = Array.ConvertAll(tested, loss => Losses.Mean(loss));
        double[] pValues = PValues(Eliminate(means, bootstrap.Deviations(resamples, seed), range));
        return Array.ConvertAll(places, place => pValues[place]);
    }

    /// <summary>The running maximum of the rounds' p-values, and 1 for the last model.</summary>
    public static double[] PValues(EliminationRound[] rounds)
    {
        var pValues = new double[rounds.Length + 1];
        Array.Fill(pValues, 1);
        double highest = 0;
        foreach (EliminationRound round in rounds)
            pValues[round.Eliminated] = highest = Math.Max(highest, round.PValue);
        return pValues;
    }

    /// <summary>Removes the worst model until one is left, on the same resamples throughout.</summary>
    public static EliminationRound[] Eliminate(double[] means, Matrix deviations, bool range)
    {
        List<int> left = [.. Enumerable.Range(0, means.Length)];
        var rounds = new EliminationRound[means.Length - 1];
        for (int round = 0; round < rounds.Length; round++)
        {
            var test = new Contrasts(deviations);
            if (range)
                CompareInPairs(test, left, means, deviations);
            else
                CompareWithAverage(test, left, means, deviations);
            rounds[round] = test.Result();
            left.Remove(rounds[round].Eliminated);
        }
        return rounds;
    }

    private static void CompareInPairs(Contrasts test, List<int> left, double[] means, Matrix deviations)
    {
        for (int place = 1; place < left.Count; place++)
        {
            for (int earlier = 0; earlier < place; earlier++)
            {
                (int worse, int better) = (left[place], left[earlier]);
                if (means[worse] < means[better])
                    (worse, better) = (better, worse);
                test.Add(worse, means[worse] - means[better], deviations.PaddedRow(better), twoSided: true);
            }
        }
    }

    private static void CompareWithAverage(Contrasts test, List<int> left, double[] means, Matrix deviations)
    {
        var average = new double[deviations.Stride];
        double mean = 0;
        foreach (int model in left)
        {
            Kernels.AddScaled(average, 1.0 / left.Count, deviations.PaddedRow(model));
            mean += means[model] / left.Count;
        }
        foreach (int model in left)
            test.Add(model, means[model] - mean, average, twoSided: false);
    }

    /// <summary>The largest of several studentised loss differences, in the sample and in each resample.</summary>
    private sealed class Contrasts
    {
        private readonly Matrix deviations;
        private readonly double[] difference;
        private readonly double[] largest;
        private double statistic = double.NegativeInfinity;
        private int worst;

        public Contrasts(Matrix deviations)
        {
            this.deviations = deviations;
            difference = new double[deviations.Stride];
            largest = new double[deviations.Stride];
        }

        // The maxima start at zero, which no maximum lies below: differences from an average cannot all be negative.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(int model, double excess, ReadOnlySpan<double> baseline, bool twoSided)
        {
            deviations.PaddedRow(model).CopyTo(difference);
            Kernels.AddScaled(difference, -1, baseline);
            double spread = Math.Sqrt(Kernels.Dot(difference, difference) / deviations.Columns);
            // A difference that never varies is certain, unless it is zero.
            double studentised = excess == 0 ? 0 : excess / spread;
            if (studentised > statistic)
                (statistic, worst) = (studentised, model);

            double scale = spread > 0 ? 1 / spread : 0;
            for (int first = 0; first < largest.Length; first += Vector<double>.Count)
            {
                Vector<double> value = new Vector<double>(difference, first) * scale;
                value = twoSided ? Vector.Abs(value) : value;
                Vector.MaxNative(new Vector<double>(largest, first), value).CopyTo(largest, first);
            }
        }

        public EliminationRound Result()
        {
            int above = 0;
            foreach (double value in largest.AsSpan(0, deviations.Columns))
                above += value > statistic ? 1 : 0;
            // Equal mean losses are no evidence against anyone, even when no resample moves them.
            return new EliminationRound(worst, statistic, statistic > 0 ? (double)above / deviations.Columns : 1);
        }
    }
}
