namespace StarTime.Core;

/// <summary>The expected products that EM needs, given all the data.</summary>
/// <param name="Factors">A row for each period, with E[fᵢ(t) fⱼ(t − k)] at (i × (order + 1) + k) × factors + j.</param>
/// <param name="Current">A row for each period, with E[fᵢ(t) fⱼ(t)] at i × factors + j.</param>
/// <param name="Errors">A row for each aggregate, with E[e f] and then E[e²], summed over the periods that it covers.</param>
internal sealed record FactorMoments(Matrix Factors, Matrix Current, Matrix Errors);

// The passes over the data, and the backward recursions of Durbin and Koopman (2012).
internal sealed partial class CollapsedFilter
{
    // Each measurement's prediction error over its variance.
    private readonly double[] surprises;
    private FactorMoments? moments;

    /// <summary>By period, the smoothed factors of the values last smoothed.</summary>
    public Matrix Factors { get; }

    /// <summary>By period, each aggregate's smoothed error.</summary>
    public Matrix Errors { get; }

    /// <summary>By period, the aggregates' entries of Var(y)⁻¹ y.</summary>
    public Matrix AggregateScores { get; }

    /// <summary>Smooths the panel's own values, and returns their log-likelihood.</summary>
    public double SmoothPanel()
    {
        double distance = Smooth(panel.Values);
        for (int series = 0; series < panel.Squares.Length; series++)
        {
            if (Model.Equations[series] is { IsAggregated: false } equation)
                distance += panel.Squares[series] / equation.Variance;
        }
        return -((panel.Counts.Sum() * Math.Log(Math.Tau)) + logDeterminant + distance) / 2;
    }

    /// <summary>Smooths any values that have the panel's gaps. Returns y′ Var(y)⁻¹ y, less Σ y² / σ² of the collapsed series.</summary>
    public double Smooth(Matrix values)
    {
        double distance = Filter(values);
        double[] score = new double[designs.Stride], corrections = new double[Aggregates + factors];
        for (int period = panel.Periods - 1; period >= 0; period--)
        {
            for (int at = firstMeasurement[period + 1] - 1; at >= firstMeasurement[period]; at--)
            {
                double own = surprises[at] - Kernels.Dot(gains.PaddedRow(at), score);
                Kernels.AddScaled(score, own, designs.PaddedRow(at));
                if (aggregateMeasured[at] >= 0)
                    AggregateScores[period, aggregateMeasured[at]] = own;
            }
            Kernels.DotRows(predictedRows, period * rowsKept, score, corrections);
            corrections.AsSpan(0, Aggregates).CopyTo(Errors.Row(period));
            Kernels.AddScaled(Factors.Row(period), 1, corrections.AsSpan(Aggregates));
            state.Retreat(score, period);
        }
        return distance;
    }

    /// <summary>Follows <see cref="SmoothPanel"/>. The next call overwrites the result.</summary>
    public FactorMoments Moments()
    {
        moments ??= new(new(panel.Periods, factors * factors * (order + 1)), new(panel.Periods, factors * factors), new(Aggregates, factors + 1));
        for (int aggregate = 0; aggregate < Aggregates; aggregate++)
            moments.Errors.Row(aggregate).Clear();
        var information = new Matrix(state.Size, state.Size);
        double[] work = new double[designs.Stride];
        for (int period = panel.Periods - 1; period >= 0; period--)
        {
            for (int at = firstMeasurement[period + 1] - 1; at >= firstMeasurement[period]; at--)
            {
                // N becomes zz′ / F + (I − zK′) N (I − Kz′), as one symmetric update of rank two.
                ReadOnlySpan<double> design = designs.PaddedRow(at), gain = gains.PaddedRow(at);
                Kernels.CombineRows(information, gain[..state.Size], work);
                Kernels.AddScaled(work, -(Kernels.Dot(gain, work) + precisions[at]) / 2, design);
                Negate(work);
                state.AddCrossProducts(information, design, work);
            }
            RecordMoments(moments, information, period, work);
            state.Retreat(information, period);
        }
        return moments;
    }

    /// <summary>Leaves the predicted factors in <see cref="Factors"/>.</summary>
    private double Filter(Matrix values)
    {
        double[] mean = new double[designs.Stride], collapsed = new double[scaledLoadings.Stride];
        double distance = 0;
        for (int period = 0; period < panel.Periods; period++)
        {
            state.Advance(mean, period);
            mean.AsSpan(state.FactorsAt(period), factors).CopyTo(Factors.Row(period));
            Kernels.CombineRows(scaledLoadings, values.Row(period), collapsed);
            collapses[period].SolveLower(collapsed);
            distance -= Kernels.Dot(collapsed, collapsed);
            for (int first = firstMeasurement[period], at = first; at < firstMeasurement[period + 1]; at++)
            {
                int aggregate = aggregateMeasured[at];
                double measured = aggregate < 0 ? collapsed[at - first] : values[period, panel.Aggregated[aggregate]];
                double error = measured - Kernels.Dot(designs.PaddedRow(at), mean);
                surprises[at] = error * precisions[at];
                distance += error * surprises[at];
                Kernels.AddScaled(mean, error, gains.PaddedRow(at));
            }
        }
        return distance;
    }

    // The smoothed covariance is P − P N P, of which only a few entries are wanted.
    private void RecordMoments(FactorMoments into, Matrix information, int period, Span<double> work)
    {
        int errorRows = period * rowsKept, factorRows = errorRows + Aggregates, width = factors * (order + 1);
        for (int factor = 0; factor < factors; factor++)
        {
            ReadOnlySpan<double> predicted = predictedRows.Row(factorRows + factor);
            Span<double> products = into.Factors.Row(period).Slice(factor * width, width);
            Kernels.CombineRows(information, predicted, work);
            Kernels.DotRows(predictedRows, factorRows, work, products);
            double mean = Factors[period, factor];
            for (int lag = 0, at = 0; lag <= Math.Min(order, period); lag++)
            {
                ReadOnlySpan<double> earlier = Factors.Row(period - lag), prior = predicted[state.FactorsAt(period - lag)..];
                for (int other = 0; other < earlier.Length; other++, at++)
                    products[at] = prior[other] - products[at] + (mean * earlier[other]);
            }
            products[..factors].CopyTo(into.Current.Row(period)[(factor * factors)..]);
        }
        for (int aggregate = 0; aggregate < Aggregates; aggregate++)
        {
            if (panel.Covered[panel.Aggregated[aggregate], period] == 0)
                continue;
            // Before the period's data, its error is independent of the rest of the state.
            int slot = state.ErrorAt(aggregate, period);
            double variance = predictedRows[errorRows + aggregate, slot], mean = Errors[period, aggregate];
            for (int factor = 0; factor < factors; factor++)
            {
                double shared = Kernels.Dot(information.PaddedRow(slot), predictedRows.PaddedRow(factorRows + factor));
                into.Errors[aggregate, factor] += (mean * Factors[period, factor]) - (variance * shared);
            }
            into.Errors[aggregate, factors] += (mean * mean) + variance - (variance * variance * information[slot, slot]);
        }
    }
}
