namespace StarTime.Core;

/// <summary>Fits to choose among, such as the Post fits of a grid or the points of a ridge path.</summary>
internal interface ICandidates
{
    int Count { get; }

    /// <summary>Q, or a negative number for a candidate that has no fit.</summary>
    int Groups(int index);

    double MeanSquaredError(int index);

    double[] Coefficients(int index);
}

/// <summary>Each candidate's criterion, NaN where it is inadmissible, and the winner.</summary>
internal sealed record Choice(int Selected, double[] Scores)
{
    // Below this share of yᵀy an SSR is rounding error, and all perfect fits must tie.
    private const double Perfect = 1e-14;

    /// <summary>By BIC, AIC or EBIC.</summary>
    public static Choice ByCriterion<T>(T candidates, Regression loss, Criterion criterion, double cap)
        where T : ICandidates
    {
        double rows = loss.EffectiveRows, floor = Math.Max(Perfect * loss.ResponseMeanSquare, double.Epsilon);
        double price = Price(loss, criterion);
        double[] scores = new double[candidates.Count];
        for (int i = 0; i < scores.Length; i++)
        {
            int groups = candidates.Groups(i);
            scores[i] = IsAdmissible(groups, rows, cap) ? Math.Log(Math.Max(candidates.MeanSquaredError(i), floor)) + (groups * price) : double.NaN;
        }
        return Least(scores);
    }

    /// <summary>What one more group adds to the criterion.</summary>
    public static double Price(Regression loss, Criterion criterion) => criterion switch
    {
        Criterion.Aic => 2,
        Criterion.Ebic => Math.Log(loss.EffectiveRows) + Math.Log(Math.Max(loss.Columns, 1)),
        _ => Math.Log(loss.EffectiveRows),
    } / loss.EffectiveRows;

    /// <summary>By the mean squared distance from the true coefficients, which only a simulation knows.</summary>
    public static Choice ByTruth<T>(T candidates, Regression loss, double[] truth, double cap)
        where T : ICandidates
    {
        double[] scores = new double[candidates.Count];
        for (int i = 0; i < scores.Length; i++)
        {
            scores[i] = double.NaN;
            if (!IsAdmissible(candidates.Groups(i), loss.EffectiveRows, cap))
                continue;
            double[] error = [.. candidates.Coefficients(i)];
            Kernels.AddScaled(error, -1, truth);
            scores[i] = Kernels.Dot(error, error) / truth.Length;
        }
        return Least(scores);
    }

    /// <summary>By the mean over folds of the test error. <paramref name="refits"/> holds each fold's own candidates.</summary>
    public static Choice ByValidation<T>(T candidates, Regression loss, Fold[] folds, T[] refits, bool oneStandardError, double cap)
        where T : ICandidates
    {
        double[] scores = new double[candidates.Count], spreads = new double[candidates.Count], errors = new double[folds.Length];
        for (int i = 0; i < scores.Length; i++)
        {
            bool admissible = IsAdmissible(candidates.Groups(i), loss.EffectiveRows, cap);
            for (int fold = 0; fold < folds.Length; fold++)
                errors[fold] = admissible && refits[fold].Groups(i) >= 0 ? folds[fold].Test.MeanSquaredError(refits[fold].Coefficients(i)) : double.NaN;
            (scores[i], spreads[i]) = Moments.MeanAndDeviation(errors);
        }
        Choice best = Least(scores);
        if (!oneStandardError)
            return best;
        double reach = scores[best.Selected] + (spreads[best.Selected] / Math.Sqrt(folds.Length));
        int simplest = -1;
        for (int i = 0; i < scores.Length; i++)
        {
            if (scores[i] <= reach && (simplest < 0 || candidates.Groups(i) < candidates.Groups(simplest)))
                simplest = i;
        }
        return best with { Selected = simplest };
    }

    public static bool IsAdmissible(int groups, double rows, double cap) => groups >= 0 && groups / rows < cap;

    private static Choice Least(double[] scores)
    {
        int best = -1;
        for (int i = 0; i < scores.Length; i++)
        {
            if (best < 0 ? !double.IsNaN(scores[i]) : scores[i] < scores[best])
                best = i;
        }
        return best >= 0
            ? new Choice(best, scores)
            : throw new InvalidOperationException("every fit has too many groups for its rows; give stronger penalties, or a higher cap if it is below 1");
    }
}
