using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace StarTime.Core;

/// <summary>How uncertain a variable's terms are.</summary>
internal interface IScoreVariance
{
    /// <summary>The variance of one contrast, and the degrees of freedom of its t-ratio.</summary>
    (double Variance, double Degrees) Of(double[] contrast);

    /// <summary>For the hypothesis that some contrasts are all zero. Their estimates are overwritten.</summary>
    double PValue(double[][] contrasts, double[] values);
}

/// <summary>The coefficients of one variable's terms, from which the effects and tests of its tree follow.</summary>
/// <param name="coefficients">One for each leaf.</param>
/// <param name="dependencies">The terms' parts in the combinations of columns that vanish.</param>
/// <param name="variance">Null if the fit is exact.</param>
internal sealed class TermEstimates(double[] coefficients, double[][] dependencies, IScoreVariance? variance)
{
    /// <summary><paramref name="unit"/> takes it to the data's scale.</summary>
    public LagEffect Effect(LagSpan lags, double[] contrast, double unit, double level)
    {
        if (Contrasts.Identified([contrast], dependencies).Length == 0)
            return new LagEffect(lags);
        double estimate = unit * Kernels.Dot(contrast, coefficients);
        (double square, double degrees) = variance?.Of(contrast) ?? default;
        if (!(square > 0 && degrees > 0))
            return new LagEffect(lags) { Estimate = estimate };
        double error = unit * Math.Sqrt(square), reach = error * Critical(degrees, 1 - level);
        return new LagEffect(lags)
        {
            Estimate = estimate,
            StandardError = error,
            DegreesOfFreedom = degrees,
            Lower = estimate - reach,
            Upper = estimate + reach,
            PValue = Tails(degrees, estimate / error),
        };
    }

    /// <summary>
    /// Meinshausen's descent. The root may spend <paramref name="share"/> of the error rate and a node its lags' part of
    /// that, and a test counts only once those above it have rejected. Equal lags wait for no effect at their own node
    /// too. Below a node with equal lags that are not zero, every no-effect hypothesis is false, so the first true
    /// hypotheses that a descent can meet cover different lags, and both kinds can share one error rate.
    /// </summary>
    public LagTest[] Tests(LagNode root, double share)
    {
        LagSpan[] leaves = root.Leaves();
        var tests = new List<LagTest>();
        double Test(LagNode node, Hypothesis hypothesis, double above)
        {
            double[][] contrasts = Contrasts.Identified(Contrasts.Of(hypothesis, node, leaves), dependencies);
            double pValue = variance is null || contrasts.Length == 0
                ? double.NaN
                : variance.PValue(contrasts, Array.ConvertAll(contrasts, contrast => Kernels.Dot(contrast, coefficients)));
            double adjusted = Math.Clamp(pValue * root.Lags.Count / (share * node.Lags.Count), above, 1);
            tests.Add(new LagTest(node.Lags, hypothesis, pValue, adjusted));
            return double.IsNaN(adjusted) ? 1 : adjusted;
        }

        void Descend(LagNode node, double noEffect, double equalLags)
        {
            noEffect = Test(node, Hypothesis.NoEffect, noEffect);
            if (node.Children.Length > 0)
                equalLags = Test(node, Hypothesis.EqualLags, Math.Max(noEffect, equalLags));
            foreach (LagNode child in node.Children)
                Descend(child, noEffect, equalLags);
        }

        Descend(root, 0, 0);
        return [.. tests];
    }

    private static double Tails(double degrees, double ratio) => 2 * StudentT.CDF(0, 1, degrees, -Math.Abs(ratio));

    // With one degree of freedom, the fewest there can be, the root lies below 1 / size.
    private static double Critical(double degrees, double size) =>
        Math.Exp(Brent.FindRoot(logarithm => Tails(degrees, Math.Exp(logarithm)) - size, -40, -Math.Log(size), 1e-12, 500));
}
