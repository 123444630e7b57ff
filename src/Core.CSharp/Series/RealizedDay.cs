namespace StarTime.Core;

/// <summary>
/// One day's realized measures, gathered price by price in constant memory. Returns are differences of log prices:
/// the day's first, the last one at or before each multiple of the interval on the clock, and the day's last.
/// </summary>
/// <param name="interval">In seconds.</param>
internal sealed class RealizedDay(double interval)
{
    private double sampled, previousReturn, bipower, fourth;
    private long count, nextMark;
    private bool pending;

    /// <summary>The logarithm of the first price, or NaN before there is one.</summary>
    public double Open { get; private set; } = double.NaN;

    /// <summary>The logarithm of the latest price.</summary>
    public double Close { get; private set; }

    public double NegativeSemivariance { get; private set; }

    public double PositiveSemivariance { get; private set; }

    public double Variance => NegativeSemivariance + PositiveSemivariance;

    /// <summary>Of Barndorff-Nielsen and Shephard (2004), which jumps hardly move.</summary>
    public double BipowerVariation => Math.PI / 2 * bipower;

    public double Quarticity => count / 3.0 * fourth;

    /// <summary>How many returns have been taken.</summary>
    public long Returns => count;

    /// <param name="second">Since midnight. It never falls.</param>
    /// <param name="price">Above zero.</param>
    public void Add(double second, double price)
    {
        if (double.IsNaN(Open))
        {
            Open = sampled = Math.Log(price);
            nextMark = (long)Math.Floor(second / interval) + 1;
        }
        else
        {
            for (; nextMark * interval < second; nextMark++)
                Sample();
            pending = true;
        }
        Close = Math.Log(price);
    }

    /// <summary>Takes the last return, after the day's last price.</summary>
    public void Finish()
    {
        if (pending)
            Sample();
    }

    private void Sample()
    {
        double change = Close - sampled, square = change * change;
        if (change < 0)
            NegativeSemivariance += square;
        else
            PositiveSemivariance += square;
        bipower += Math.Abs(change * previousReturn);
        fourth += square * square;
        (sampled, previousReturn, pending) = (Close, change, false);
        count++;
    }
}
