namespace StarTime.Core;

/// <summary>Serially uncorrelated errors with mean 0 and variance 1.</summary>
internal static class Innovations
{
    // These leave a finite fourth moment and little more, which is the least that StarTime's error bound asks for.
    private const double Degrees = 5, Reaction = 0.1, Persistence = 0.8;

    public static double[] Normal(SeededRandom random, int count)
    {
        double[] errors = new double[count];
        foreach (ref double error in errors.AsSpan())
            error = random.NextNormal();
        return errors;
    }

    /// <summary>GARCH(1, 1) with α = 0.1 and β = 0.8, driven by Student's t with 5 degrees of freedom.</summary>
    public static double[] HeavyTailed(SeededRandom random, int count)
    {
        double[] errors = new double[count];
        double variance = 1;
        foreach (ref double error in errors.AsSpan())
        {
            error = Math.Sqrt(variance * (Degrees - 2) / Degrees) * random.NextStudent(Degrees);
            variance = 1 - Reaction - Persistence + (Reaction * error * error) + (Persistence * variance);
        }
        return errors;
    }
}
