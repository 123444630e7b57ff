namespace StarTime.Core;

/// <summary>A family of lag weights with parameters p₁, p₂, …, for lags i = 1 … d.</summary>
internal enum LagPolynomial
{
    /// <summary>Proportional to exp(p₂ i + p₃ i² + …) and summing to p₁; midasr's nealmon.</summary>
    ExpAlmon,

    /// <summary>Proportional to x^(p₂−1) (1 − x)^(p₃−1) at x = (i − 1)/(d − 1) and summing to p₁; midasr's nbeta.</summary>
    Beta,

    /// <summary>p₁ + p₂ i + p₃ i² + …; midasr's almonp.</summary>
    Almon,
}

/// <summary>
/// The weights of each <see cref="LagPolynomial"/>. Both normalised families are exponentials of a linear function of
/// the lag's <i>features</i>, which is how they are computed, so that no parameter makes them overflow.
/// </summary>
internal static class LagPolynomials
{
    // The beta density is taken this far inside [0, 1], where it is finite whatever the shape.
    private const double Inside = 1.0 / (1L << 52);

    public static double[] UsualStart(LagPolynomial polynomial) => polynomial switch
    {
        LagPolynomial.ExpAlmon => [1, -0.5],
        LagPolynomial.Beta => [1, 1, 5],
        _ => [0, 0, 0],
    };

    public static double[] Weights(LagPolynomial polynomial, ReadOnlySpan<double> parameters, int lags)
    {
        double[][] features = Features(polynomial, parameters.Length, lags);
        double[] weights = new double[lags];
        if (polynomial == LagPolynomial.Almon)
        {
            for (int power = 0; power < features.Length; power++)
                Kernels.AddScaled(weights, parameters[power], features[power]);
        }
        else
        {
            Kernels.AddScaled(weights, parameters[0], Normalised(polynomial, features, parameters[1..], lags));
        }
        return weights;
    }

    /// <summary>What each parameter multiplies at each lag. The p₁ of a normalised family has no feature.</summary>
    public static double[][] Features(LagPolynomial polynomial, int parameters, int lags)
    {
        if (parameters < 1 || (polynomial == LagPolynomial.Beta && parameters != 3))
            throw new ArgumentException($"{polynomial} weights cannot have {parameters} parameters.");

        double[] ByLag(Func<int, double> feature) => [.. Enumerable.Range(1, lags).Select(feature)];
        double LogShare(int steps) => Math.Log(Math.Clamp(steps / Math.Max(1.0, lags - 1), Inside, 1 - Inside));
        if (polynomial == LagPolynomial.Beta)
            return [ByLag(lag => LogShare(lag - 1)), ByLag(lag => LogShare(lags - lag))];
        int lowest = polynomial == LagPolynomial.Almon ? 0 : 1;
        return [.. Enumerable.Range(lowest, parameters - lowest).Select(power => ByLag(lag => Math.Pow(lag, power)))];
    }

    /// <summary>The weights of a normalised family that sum to 1, given p₂, p₃, ….</summary>
    public static double[] Normalised(LagPolynomial polynomial, double[][] features, ReadOnlySpan<double> shape, int lags)
    {
        double[] weights = new double[lags];
        for (int m = 0; m < features.Length; m++)
            Kernels.AddScaled(weights, polynomial == LagPolynomial.Beta ? shape[m] - 1 : shape[m], features[m]);

        double largest = weights.Max(), sum = 0;
        foreach (ref double weight in weights.AsSpan())
            sum += weight = Math.Exp(weight - largest);
        foreach (ref double weight in weights.AsSpan())
            weight /= sum;
        return weights;
    }
}
