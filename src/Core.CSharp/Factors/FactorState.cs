namespace StarTime.Core;

/// <summary>
/// The layout and the transition of the state: recent factors, then the recent errors of each aggregated series. Each
/// part is a ring in which a new period overwrites the oldest, so a transition touches few rows and moves none.
/// </summary>
internal sealed class FactorState
{
    private readonly FactorDynamics dynamics;
    private readonly SeriesEquation[] aggregates;
    private readonly int factors, lags;
    private readonly int[] errorStarts;
    // For each position of the ring, the rows of the transition matrix that give the new factors.
    private readonly Matrix[] transitions;
    private readonly Matrix work;

    public FactorState(FactorModel model, CentredPanel panel)
    {
        (dynamics, factors) = (model.Dynamics, model.Factors);
        aggregates = Array.ConvertAll(panel.Aggregated, series => model.Equations[series]!);
        // One lag beyond the order gives EM the covariance of the factors with all their regressors.
        lags = Math.Max(model.Order, panel.Lead) + 1;
        Size = lags * factors;
        errorStarts = new int[aggregates.Length];
        for (int aggregate = 0; aggregate < aggregates.Length; aggregate++)
        {
            errorStarts[aggregate] = Size;
            Size += aggregates[aggregate].Weights.Length;
        }
        work = new Matrix(factors, Size);
        transitions = new Matrix[lags];
        for (int period = 0; period < lags; period++)
        {
            transitions[period] = new Matrix(factors, Size);
            for (int factor = 0; factor < factors; factor++)
            {
                Span<double> row = transitions[period].Row(factor);
                for (int back = 0; back < model.Order; back++)
                    dynamics.Coefficients.Row(factor).Slice(back * factors, factors).CopyTo(row[FactorsAt(period - 1 - back)..]);
            }
        }
    }

    public int Size { get; }

    public int FactorsAt(int period) => (period + lags) % lags * factors;

    public int ErrorAt(int aggregate, int period) => errorStarts[aggregate] + (period % aggregates[aggregate].Weights.Length);

    /// <summary>Writes how an aggregate's observation depends on the state into a row of zeros.</summary>
    public void WriteDesign(int aggregate, int period, Span<double> design)
    {
        SeriesEquation equation = aggregates[aggregate];
        for (int lag = 0; lag < equation.Weights.Length; lag++)
        {
            Kernels.AddScaled(design.Slice(FactorsAt(period - lag), factors), equation.Weights[lag], equation.Loadings);
            design[ErrorAt(aggregate, period - lag)] = equation.Weights[lag];
        }
    }

    /// <summary>product = covariance × design, skipping the errors of other aggregates.</summary>
    public void Multiply(Matrix covariance, ReadOnlySpan<double> design, Span<double> product)
    {
        Kernels.CombineRows(covariance, design[..(lags * factors)], product);
        for (int error = lags * factors; error < Size; error++)
        {
            if (design[error] != 0)
                Kernels.AddScaled(product, design[error], covariance.PaddedRow(error));
        }
    }

    /// <summary>matrix += design × vector′ + vector × design′, skipping the errors of other aggregates.</summary>
    public void AddCrossProducts(Matrix matrix, ReadOnlySpan<double> design, ReadOnlySpan<double> vector)
    {
        int dense = Matrix.Pad(lags * factors);
        Kernels.AddOuter(matrix, design[..Math.Min(dense, Size)], vector);
        Kernels.AddOuter(matrix, vector[..Size], design[..dense]);
        for (int error = dense; error < Size; error++)
        {
            if (design[error] == 0)
                continue;
            Kernels.AddScaled(matrix.PaddedRow(error), design[error], vector);
            for (int row = 0; row < Size; row++)
                matrix[row, error] += design[error] * vector[row];
        }
    }

    /// <summary>The stationary covariance before period 0. No observation reaches the errors of that time.</summary>
    public Matrix InitialCovariance()
    {
        Matrix covariance = new(Size, Size), autocovariances = dynamics.Autocovariances(lags);
        for (int row = 0; row < lags * factors; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                int apart = (row / factors) - (column / factors);
                covariance[row, column] = covariance[column, row] = autocovariances[(apart * factors) + (row % factors), column % factors];
            }
        }
        return covariance;
    }

    /// <summary>Moves a mean into the period: T a.</summary>
    public void Advance(Span<double> mean, int period)
    {
        Kernels.DotRows(transitions[period % lags], 0, mean, mean.Slice(FactorsAt(period), factors));
        for (int aggregate = 0; aggregate < aggregates.Length; aggregate++)
            mean[ErrorAt(aggregate, period)] = 0;
    }

    /// <summary>Moves a covariance into the period: T P T′ + Q.</summary>
    public void Advance(Matrix covariance, int period)
    {
        Matrix transition = transitions[period % lags];
        int newest = FactorsAt(period);
        for (int factor = 0; factor < factors; factor++)
        {
            Span<double> row = work.PaddedRow(factor);
            Kernels.CombineRows(covariance, transition.Row(factor)[..(lags * factors)], row);
            Advance(row, period);
            Kernels.AddScaled(row.Slice(newest, factors), 1, dynamics.Shocks.Row(factor));
        }
        for (int factor = 0; factor < factors; factor++)
        {
            work.PaddedRow(factor).CopyTo(covariance.PaddedRow(newest + factor));
            for (int other = 0; other < Size; other++)
                covariance[other, newest + factor] = work[factor, other];
        }
        for (int aggregate = 0; aggregate < aggregates.Length; aggregate++)
        {
            int error = ErrorAt(aggregate, period);
            ClearRowAndColumn(covariance, error);
            covariance[error, error] = aggregates[aggregate].Variance;
        }
    }

    /// <summary>Moves the smoother's score back out of the period: T′ r.</summary>
    public void Retreat(Span<double> score, int period)
    {
        Span<double> newest = score.Slice(FactorsAt(period), factors);
        Kernels.CombineRows(transitions[period % lags], newest, work.PaddedRow(0));
        newest.Clear();
        Kernels.AddScaled(score, 1, work.PaddedRow(0));
        for (int aggregate = 0; aggregate < aggregates.Length; aggregate++)
            score[ErrorAt(aggregate, period)] = 0;
    }

    /// <summary>Moves the score's variance back out of the period: T′ N T.</summary>
    public void Retreat(Matrix information, int period)
    {
        for (int aggregate = 0; aggregate < aggregates.Length; aggregate++)
            ClearRowAndColumn(information, ErrorAt(aggregate, period));
        Span<double> moved = work.PaddedRow(0);
        for (int factor = 0, slot = FactorsAt(period); factor < factors; factor++, slot++)
        {
            ReadOnlySpan<double> coefficients = transitions[period % lags].PaddedRow(factor);
            information.PaddedRow(slot).CopyTo(moved);
            double own = moved[slot];
            moved[slot] = 0;
            Kernels.AddScaled(moved, own / 2, coefficients);
            ClearRowAndColumn(information, slot);
            Kernels.AddOuter(information, coefficients[..(lags * factors)], moved);
            Kernels.AddOuter(information, moved[..Size], coefficients[..Matrix.Pad(lags * factors)]);
        }
    }

    private static void ClearRowAndColumn(Matrix matrix, int index)
    {
        matrix.PaddedRow(index).Clear();
        for (int row = 0; row < matrix.Rows; row++)
            matrix[row, index] = 0;
    }
}
