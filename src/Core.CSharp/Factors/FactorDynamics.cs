using static StarTime.Core.FactorAlgebra;

namespace StarTime.Core;

/// <summary>The stationary vector autoregression that the factors follow.</summary>
internal sealed class FactorDynamics
{
    // Dynamics that have not died out after 2¹⁸ periods count as a unit root.
    private const int MostDoublings = 18;
    private const double DiedOut = 1e-18;

    private FactorDynamics(Matrix coefficients, Matrix shocks, Matrix stationary) =>
        (Coefficients, Shocks, Stationary) = (coefficients, shocks, stationary);

    /// <summary>A row for each factor, holding lag 1 of every factor, then lag 2, and so on.</summary>
    public Matrix Coefficients { get; }

    /// <summary>The covariance of the innovations.</summary>
    public Matrix Shocks { get; }

    /// <summary>The covariance of <see cref="Order"/> successive periods' factors, latest first.</summary>
    public Matrix Stationary { get; }

    public int Factors => Coefficients.Rows;

    public int Order => Coefficients.Columns / Factors;

    /// <summary>Null unless the process is stationary and its shocks have full rank.</summary>
    public static FactorDynamics? TryCreate(Matrix coefficients, Matrix shocks)
    {
        int factors = coefficients.Rows, size = coefficients.Columns;
        if (new Cholesky(shocks).Rank < factors)
            return null;
        Matrix power = Tabulate(size, size, (row, column) => row < factors ? coefficients[row, column] : row - factors == column ? 1 : 0);
        Matrix covariance = shocks.Resized(size, size);
        for (int doubling = 0; doubling < MostDoublings; doubling++)
        {
            Matrix further = Sandwich(power, covariance);
            power = Product(power, power);
            double remaining = 0;
            for (int row = 0; row < size; row++)
            {
                Kernels.AddScaled(covariance.Row(row), 1, further.Row(row));
                remaining += Kernels.Dot(power.Row(row), power.Row(row));
            }
            if (remaining < DiedOut)
                return new(coefficients, shocks, covariance);
        }
        return null;
    }

    /// <summary>Row k × Factors + i, column j, is the covariance of factor i with factor j of k periods earlier.</summary>
    public Matrix Autocovariances(int lags)
    {
        var covariances = new Matrix(lags * Factors, Factors);
        for (int row = 0; row < covariances.Rows; row++)
        {
            (int lag, int factor) = Math.DivRem(row, Factors);
            if (lag < Order)
            {
                Stationary.Row(factor).Slice(lag * Factors, Factors).CopyTo(covariances.Row(row));
                continue;
            }
            for (int back = 0; back < Order; back++)
            {
                for (int other = 0; other < Factors; other++)
                {
                    ReadOnlySpan<double> earlier = covariances.PaddedRow(((lag - 1 - back) * Factors) + other);
                    Kernels.AddScaled(covariances.PaddedRow(row), Coefficients[factor, (back * Factors) + other], earlier);
                }
            }
        }
        return covariances;
    }
}
