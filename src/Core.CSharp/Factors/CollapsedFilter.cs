using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace StarTime.Core;

/// <summary>
/// The Kalman filter and smoother of a factor model. In each period the series of the base frequency are collapsed to
/// one measurement for each factor (Jungbacker and Koopman, 2015). These, and then the aggregates, are taken one at a
/// time. This part finds the gains, which depend on where the data are but not on their values.
/// </summary>
internal sealed partial class CollapsedFilter
{
    private readonly CentredPanel panel;
    private readonly int factors, order, rowsKept;
    // Period t has the measurements from firstMeasurement[t] up to firstMeasurement[t + 1], the collapsed ones first.
    private readonly int[] firstMeasurement, aggregateMeasured;
    private readonly Matrix designs, gains;
    private readonly double[] precisions;
    // For each period, the rows of the predicted covariance that the smoother needs: new errors, then factors by lag.
    private readonly Matrix predictedRows;
    private readonly Cholesky[] collapses;
    private readonly Matrix scaledLoadings;
    private FactorState state;
    private double logDeterminant;

    public CollapsedFilter(FactorModel model, CentredPanel panel)
    {
        (this.panel, factors, order) = (panel, model.Factors, model.Order);
        state = new FactorState(model, panel);
        firstMeasurement = new int[panel.Periods + 1];
        var measured = new List<int>();
        for (int period = 0; period < panel.Periods; period++)
        {
            measured.AddRange(Enumerable.Repeat(-1, factors));
            measured.AddRange(Enumerable.Range(0, Aggregates).Where(aggregate => panel.Present[period, panel.Aggregated[aggregate]] != 0));
            firstMeasurement[period + 1] = measured.Count;
        }
        aggregateMeasured = [.. measured];
        (designs, gains) = (new Matrix(measured.Count, state.Size), new Matrix(measured.Count, state.Size));
        (precisions, surprises) = (new double[measured.Count], new double[measured.Count]);
        rowsKept = Aggregates + (factors * (order + 1));
        predictedRows = new Matrix(panel.Periods * rowsKept, state.Size);
        collapses = new Cholesky[panel.Periods];
        scaledLoadings = new Matrix(model.Equations.Length, factors);
        Factors = new Matrix(panel.Periods, factors);
        Errors = new Matrix(panel.Periods, Aggregates);
        AggregateScores = new Matrix(panel.Periods, Aggregates);
        SetParameters(model);
    }

    public FactorModel Model { get; private set; }

    private int Aggregates => panel.Aggregated.Length;

    /// <summary>Takes other parameters of the same shape, so that EM allocates its large arrays once.</summary>
    [MemberNotNull(nameof(Model))]
    public void SetParameters(FactorModel model)
    {
        (Model, state, logDeterminant) = (model, new FactorState(model, panel), 0);
        Matrix seriesInformation = ScaleLoadings(), covariance = state.InitialCovariance(), root = new(factors, factors);
        double[] work = new double[covariance.Stride];
        for (int period = 0; period < panel.Periods; period++)
        {
            state.Advance(covariance, period);
            KeepRows(covariance, period);
            if (period > 0 && SameBaseSeries(period))
                collapses[period] = collapses[period - 1];
            else
                (collapses[period], root) = Collapse(seriesInformation, period);
            for (int first = firstMeasurement[period], at = first; at < firstMeasurement[period + 1]; at++)
            {
                Span<double> design = designs.PaddedRow(at), gain = gains.PaddedRow(at);
                design.Clear();
                bool isCollapsed = aggregateMeasured[at] < 0;
                if (isCollapsed)
                    root.Row(at - first).CopyTo(design[state.FactorsAt(period)..]);
                else
                    state.WriteDesign(aggregateMeasured[at], period, design);
                state.Multiply(covariance, design, work);
                // A collapsed measurement has unit noise. An aggregate's noise is in the state.
                double variance = Kernels.Dot(design, work) + (isCollapsed ? 1 : 0);
                logDeterminant += Math.Log(variance);
                precisions[at] = 1 / variance;
                gain.Clear();
                Kernels.AddScaled(gain, precisions[at], work);
                Negate(work);
                Kernels.AddOuter(covariance, gain[..state.Size], work);
            }
        }
    }

    // Doubling and subtracting are both exact, and faster than a scalar loop.
    private static void Negate(Span<double> vector) => Kernels.AddScaled(vector, -2, vector);

    /// <summary>Sets λ / σ² for each series of the base frequency, and returns its λλ′ / σ² as a row.</summary>
    private Matrix ScaleLoadings()
    {
        var information = new Matrix(Model.Equations.Length, factors * factors);
        for (int series = 0; series < information.Rows; series++)
        {
            if (Model.Equations[series] is not { IsAggregated: false } equation)
                continue;
            logDeterminant += panel.Counts[series] * Math.Log(equation.Variance);
            for (int factor = 0; factor < factors; factor++)
            {
                double scaled = scaledLoadings[series, factor] = equation.Loadings[factor] / equation.Variance;
                Kernels.AddScaled(information.Row(series).Slice(factor * factors, factors), scaled, equation.Loadings);
            }
        }
        return information;
    }

    private bool SameBaseSeries(int period)
    {
        ReadOnlySpan<double> now = panel.Present.Row(period), before = panel.Present.Row(period - 1);
        int from = 0;
        foreach (int skipped in panel.Aggregated)
        {
            if (!SameBits(now[from..skipped], before[from..skipped]))
                return false;
            from = skipped + 1;
        }
        return SameBits(now[from..], before[from..]);
    }

    private static bool SameBits(ReadOnlySpan<double> left, ReadOnlySpan<double> right) =>
        MemoryMarshal.AsBytes(left).SequenceEqual(MemoryMarshal.AsBytes(right));

    /// <summary>With Σ λλ′ / σ² = LL′ over the series present, L⁻¹ Σ λy / σ² measures L′f. Returns L and L′.</summary>
    private (Cholesky, Matrix) Collapse(Matrix seriesInformation, int period)
    {
        double[] sum = new double[seriesInformation.Stride];
        Kernels.CombineRows(seriesInformation, panel.Present.Row(period), sum);
        Matrix information = FactorAlgebra.Tabulate(factors, factors, (row, column) => sum[(row * factors) + column]);
        var cholesky = new Cholesky(information);
        return (cholesky, cholesky.SolveLower(information));
    }

    private void KeepRows(Matrix covariance, int period)
    {
        int row = period * rowsKept;
        for (int aggregate = 0; aggregate < Aggregates; aggregate++)
            covariance.PaddedRow(state.ErrorAt(aggregate, period)).CopyTo(predictedRows.PaddedRow(row++));
        for (int lag = 0; lag <= order; lag++)
        {
            for (int factor = 0, slot = state.FactorsAt(period - lag); factor < factors; factor++)
                covariance.PaddedRow(slot + factor).CopyTo(predictedRows.PaddedRow(row++));
        }
    }
}
