namespace StarTime.Core;

/// <summary>
/// Random numbers by SplitMix64 (Steele, Lea and Flood, 2014). Unlike <see cref="Random"/>, the sequence of a seed is
/// ours to keep the same on every runtime.
/// </summary>
internal sealed class SeededRandom
{
    private const ulong Increment = 0x9E3779B97F4A7C15;
    private ulong state;

    /// <summary>Each list of keys, such as a seed and a replication's number, has a stream of its own.</summary>
    public SeededRandom(params long[] keys)
    {
        foreach (long key in keys)
            state = Scramble(state + Increment + (ulong)key);
    }

    public ulong NextBits() => Scramble(state += Increment);

    /// <summary>Uniform on (0, 1), without either end.</summary>
    public double NextUniform() => ((NextBits() >> 12) + 0.5) / (1L << 52);

    /// <summary>Standard normal, by Marsaglia's polar method.</summary>
    public double NextNormal()
    {
        (double x, double square) = InUnitDisc();
        return x * Math.Sqrt(-2 * Math.Log(square) / square);
    }

    /// <summary>Student's t, by Bailey's polar method.</summary>
    public double NextStudent(double degrees)
    {
        (double x, double square) = InUnitDisc();
        return x * Math.Sqrt(degrees * (Math.Pow(square, -2 / degrees) - 1) / square);
    }

    private (double X, double Square) InUnitDisc()
    {
        while (true)
        {
            double x = (2 * NextUniform()) - 1, y = (2 * NextUniform()) - 1, square = (x * x) + (y * y);
            if (square < 1)
                return (x, square);
        }
    }

    private static ulong Scramble(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
