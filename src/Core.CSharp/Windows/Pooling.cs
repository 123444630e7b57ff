namespace StarTime.Core;

/// <summary>Makes the sample that one coefficient vector is fitted to, from the windows of one target or of many.</summary>
internal static class Pooling
{
    /// <param name="members">Windows with the same columns, each standardised on its own.</param>
    /// <param name="gap">How many rows before a test block have outcomes that are not yet known at its first origin.</param>
    /// <param name="tuned">A criterion will be used, so the effective sample size is worth working out.</param>
    public static Sample Join(StandardWindow[] members, int gap, bool tuned)
    {
        Regression loss = Sum(Array.ConvertAll(members, member => member.Loss));
        if (tuned && members.Length > 1)
            loss.EffectiveRows = EffectiveRows(members, loss);
        return new Sample(loss, count => ForwardFolds.Cut(members, count, gap));
    }

    /// <summary>The loss of all their rows together.</summary>
    public static Regression Sum(IReadOnlyList<Regression> losses)
    {
        if (losses.Count == 1)
            return losses[0];
        int rows = losses.Sum(loss => loss.Rows), columns = losses[0].Columns;
        var gram = new Matrix(columns, columns);
        double[] correlations = new double[Matrix.Pad(columns)];
        double responseSquare = 0, weight = losses.Sum(loss => loss.TotalWeight), squaredWeights = 0;
        foreach (Regression loss in losses)
        {
            double share = loss.TotalWeight / weight;
            squaredWeights += loss.TotalWeight * loss.TotalWeight / loss.EffectiveRows;
            for (int column = 0; column < columns; column++)
                Kernels.AddScaled(gram.PaddedRow(column), share, loss.Gram.PaddedRow(column));
            Kernels.AddScaled(correlations.AsSpan(0, columns), share, loss.Correlations);
            responseSquare += share * loss.ResponseMeanSquare;
        }
        return new TallRegression(rows, gram, correlations, responseSquare) { TotalWeight = weight, EffectiveRows = weight * weight / squaredWeights };
    }

    // nK / (1 + (K − 1)ρ), with ρ the mean correlation of residuals that share a period. The square of a period's sum
    // holds all its pairs, so no pair of targets is visited.
    private static double EffectiveRows(StandardWindow[] members, Regression loss)
    {
        // With few rows a column, least squares would fit the common shocks away.
        double[] coefficients = loss.Rows >= 2 * members.Length * loss.Columns ? loss.LeastSquares() : new double[loss.Columns];
        int earliest = members.Min(member => member.Design.Periods[member.First]);
        int span = members.Max(member => member.Design.Periods[member.First + member.Rows - 1]) - earliest + 1;
        double[] totals = new double[span], counts = new double[span];
        double squares = 0;
        foreach (StandardWindow member in members)
        {
            double[] residuals = member.Residuals(coefficients);
            (double mean, double deviation) = Moments.MeanAndDeviation(residuals);
            double factor = deviation > 0 ? Math.Sqrt(member.Rows / (member.Rows - 1.0)) / deviation : 0;
            ReadOnlySpan<int> periods = member.Design.Periods.AsSpan(member.First, member.Rows);
            for (int row = 0; row < residuals.Length; row++)
            {
                totals[periods[row] - earliest] += (residuals[row] - mean) * factor;
                counts[periods[row] - earliest]++;
            }
            squares += deviation > 0 ? member.Rows : 0;
        }
        double pairs = Kernels.Dot(counts, counts) - loss.Rows;
        double correlation = pairs > 0 ? Math.Clamp((Kernels.Dot(totals, totals) - squares) / pairs, 0, 1) : 0;
        return loss.EffectiveRows / (1 + (pairs / loss.Rows * correlation));
    }
}
