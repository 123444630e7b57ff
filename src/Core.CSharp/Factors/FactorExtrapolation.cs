using static StarTime.Core.FactorAlgebra;

namespace StarTime.Core;

/// <summary>Jumps ahead along the path of two EM steps, by Varadhan and Roland's (2008) squared extrapolation.</summary>
internal sealed class FactorExtrapolation
{
    private const double Growth = 4;

    // In EM steps. It grows while jumps of that length succeed.
    private double longest = Growth;

    /// <summary>Null if the jump would add nothing, or leave the parameter space however it is shortened.</summary>
    public FactorModel? Propose(FactorModel first, FactorModel second, FactorModel third)
    {
        double[] origin = Flatten(first), step = Flatten(second), bend = Flatten(third);
        Kernels.AddScaled(bend, -2, step);
        Kernels.AddScaled(bend, 1, origin);
        Kernels.AddScaled(step, -1, origin);
        double length = Math.Min(longest, Math.Sqrt(Kernels.Dot(step, step) / Kernels.Dot(bend, bend)));
        if (length == longest)
            longest *= Growth;
        for (; length > 1; length /= 2)
        {
            double[] point = (double[])origin.Clone();
            Kernels.AddScaled(point, 2 * length, step);
            Kernels.AddScaled(point, length * length, bend);
            if (Unflatten(point, first) is { } model)
                return model;
        }
        return null;
    }

    /// <summary>Says that the last proposal lowered the likelihood.</summary>
    public void Reject() => longest = Math.Max(Growth, longest / (Growth * Growth));

    private static double[] Flatten(FactorModel model)
    {
        var point = new List<double>();
        for (int factor = 0; factor < model.Factors; factor++)
        {
            point.AddRange(model.Dynamics.Coefficients.Row(factor));
            point.AddRange(model.Dynamics.Shocks.Row(factor));
        }
        foreach (SeriesEquation equation in model.Equations.OfType<SeriesEquation>())
        {
            point.AddRange(equation.Loadings);
            point.Add(Math.Log(equation.Variance));
        }
        return [.. point];
    }

    private static FactorModel? Unflatten(double[] point, FactorModel shape)
    {
        int factors = shape.Factors, size = factors * shape.Order, width = size + factors, at = factors * width;
        var dynamics = FactorDynamics.TryCreate(
            Tabulate(factors, size, (row, column) => point[(row * width) + column]),
            Tabulate(factors, factors, (row, column) => point[(row * width) + size + column]));
        if (dynamics is null)
            return null;
        var equations = new SeriesEquation?[shape.Equations.Length];
        for (int series = 0; series < equations.Length; series++)
        {
            if (shape.Equations[series] is not { } equation)
                continue;
            double variance = Math.Max(Math.Exp(point[at + factors]), FactorMaximisation.LeastVariance(equation.Weights));
            equations[series] = equation with { Loadings = point[at..(at + factors)], Variance = variance };
            at += factors + 1;
        }
        return new(dynamics, equations);
    }
}
