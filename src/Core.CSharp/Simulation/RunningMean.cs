namespace StarTime.Core;

/// <summary>
/// The mean of independent draws, kept in constant memory. <paramref name="Spread"/> is the sum of their squared
/// distances from <paramref name="Centre"/>. The default value holds no draws.
/// </summary>
internal readonly record struct RunningMean(int Count, double Centre, double Spread)
{
    /// <summary>NaN without draws.</summary>
    public double Mean => Count > 0 ? Centre : double.NaN;

    /// <summary>NaN with fewer than two draws.</summary>
    public double StandardError => Count > 1 ? Math.Sqrt(Spread / (Count - 1) / Count) : double.NaN;

    public RunningMean Add(double draw) => Merge(new RunningMean(1, draw, 0));

    public RunningMean Merge(RunningMean other)
    {
        if (Count == 0 || other.Count == 0)
            return Count == 0 ? other : this;
        int count = Count + other.Count;
        double distance = other.Centre - Centre, share = (double)other.Count / count;
        return new RunningMean(count, Centre + (distance * share), Spread + other.Spread + (distance * distance * Count * share));
    }
}
