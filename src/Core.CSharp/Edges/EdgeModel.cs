using System.Runtime.InteropServices;

namespace StarTime.Core;

/// <summary>
/// Fills the gaps in a panel of one frequency. Its principal components follow a vector autoregression, and what they
/// leave of each series follows its own. Period by period, a missing value is its forecast from the periods before,
/// corrected by the surprises in the series that are out.
/// </summary>
internal sealed class EdgeModel
{
    // A filled value this many times further out than any observation shows that the series feed on each other's fills.
    private const double Runaway = 3;

    private readonly ScaledSeries[] scaled;
    private readonly CommonComponents components;
    private readonly Autoregression common;
    private readonly Autoregression[] own;
    private readonly Surprises surprises;

    private EdgeModel(double[][] panel, ScaledSeries[] scaled, EdgeOrders orders)
    {
        this.scaled = scaled;
        components = CommonComponents.Of(scaled, orders.Components);
        double[][] scores = components.Scores, errors = new double[scaled.Length][];
        common = Autoregression.Fit(scores, orders.ComponentLags, choose: false);
        double[][] shocks = [.. scores.Select((_, k) => Errors(common, k, scores))];
        own = new Autoregression[scaled.Length];
        for (int series = 0; series < own.Length; series++)
        {
            double[][] remainder = [components.Remainder(series, scaled[series].Values)];
            own[series] = Autoregression.Fit(remainder, orders.RemainderLags, choose: true);
            errors[series] = Errors(own[series], 0, remainder);
            if (shocks.Length > 0)
                SpreadOver(errors[series], shocks[0]);
            for (int k = 0; k < shocks.Length; k++)
                Kernels.AddScaled(errors[series], components.Loadings[k, series], shocks[k]);
        }
        surprises = new Surprises(errors);
        Orders = new EdgeOrders(scores.Length, common.Order, own.Max(model => model.Order));
        Filled = Complete(panel);
    }

    /// <summary>The panel that it was fitted to, as <see cref="Complete"/> gives it.</summary>
    public double[][] Filled { get; }

    /// <summary>As fitted, with the highest order that any remainder took.</summary>
    public EdgeOrders Orders { get; }

    /// <summary>By series, how many values lay beyond ten interquartile ranges and were left out of estimation.</summary>
    public int[] Outliers => Array.ConvertAll(scaled, series => series.Outliers);

    /// <param name="panel">At least one series, all of one length, oldest first and NaN where missing.</param>
    /// <param name="excluded">Periods to leave out of estimation. Those past its end are kept.</param>
    /// <param name="seasons">Periods in a year, such as 12, so that a seasonal series gets a mean for each. 1 allows none.</param>
    public static EdgeModel Fit(double[][] panel, bool[] excluded, int seasons) => Fit(panel, excluded, seasons, EdgeOrders.For);

    /// <summary>With another rule from the numbers of long series and of periods to the orders.</summary>
    public static EdgeModel Fit(double[][] panel, bool[] excluded, int seasons, Func<int, int, EdgeOrders> rule)
    {
        RequireShape(panel, Math.Max(1, panel.Length));
        ScaledSeries[] scaled = Array.ConvertAll(panel, series => ScaledSeries.Of(series, excluded, seasons));
        EdgeOrders orders = rule(CommonComponents.LongSeries(scaled).Length, scaled.Max(series => series.Count));
        var model = new EdgeModel(panel, scaled, orders);
        return orders.Components > 0 && model.RunsAway(panel) ? new EdgeModel(panel, scaled, orders with { Components = 0 }) : model;
    }

    /// <summary>
    /// A copy with every NaN filled. The panel has the fitted series and start, and any end. Observations, outliers included,
    /// are kept and used as they are, so the result is affine in them, and one that equals its fill changes nothing.
    /// </summary>
    public double[][] Complete(double[][] panel)
    {
        RequireShape(panel, scaled.Length);
        int size = panel.Length, periods = panel[0].Length;
        double[][] filled = Array.ConvertAll(panel, series => (double[])[.. series]);
        double[][] scores = Zeros(components.Scores.Length, periods), remainders = Zeros(size, periods);
        double[] values = new double[Matrix.Pad(size)], shared = new double[values.Length];
        double[] errors = new double[size], current = new double[scores.Length];
        List<int> missing = [];
        (int[] Missing, Action<double[]> Expect) pattern = ([], surprises.Given([]));
        for (int period = 0; period < periods; period++)
        {
            missing.Clear();
            for (int series = 0; series < size; series++)
            {
                double value = panel[series][period];
                values[series] = scaled[series].Standardised(value, period);
                if (double.IsNaN(value))
                    missing.Add(series);
            }
            if (missing.Count > 0)
            {
                if (!CollectionsMarshal.AsSpan(missing).SequenceEqual(pattern.Missing))
                    pattern = ([.. missing], surprises.Given([.. missing]));
                for (int k = 0; k < current.Length; k++)
                    current[k] = common.Forecast(k, scores, period);
                components.Explain(current, shared);
                for (int series = 0; series < size; series++)
                {
                    shared[series] += own[series].Forecast(0, remainders.AsSpan(series, 1), period);
                    errors[series] = values[series] - shared[series];
                }
                pattern.Expect(errors);
                foreach (int series in missing)
                {
                    values[series] = shared[series] + errors[series];
                    filled[series][period] = scaled[series].Mean(period) + (scaled[series].Deviation * values[series]);
                }
            }
            Kernels.DotRows(components.Weights, 0, values, current);
            components.Explain(current, shared);
            for (int k = 0; k < current.Length; k++)
                scores[k][period] = current[k];
            for (int series = 0; series < size; series++)
                remainders[series][period] = values[series] - shared[series];
        }
        return filled;
    }

    private static double[][] Zeros(int series, int periods) => [.. Enumerable.Range(0, series).Select(_ => new double[periods])];

    private static double[] Errors(Autoregression model, int equation, double[][] series)
    {
        double[] errors = [.. series[equation]];
        for (int period = 0; period < errors.Length; period++)
            errors[period] -= period < model.Order ? double.NaN : model.Forecast(equation, series, period);
        return errors;
    }

    // A short series then has its share of the common shocks in every period, and its own errors keep their variance.
    // Otherwise its correlations would shrink with its length.
    private static void SpreadOver(double[] errors, double[] shocks)
    {
        int known = 0, periods = 0;
        for (int period = 0; period < errors.Length; period++)
        {
            periods += double.IsNaN(shocks[period]) ? 0 : 1;
            known += double.IsNaN(shocks[period] + errors[period]) ? 0 : 1;
        }
        double factor = Math.Sqrt((double)periods / Math.Max(1, known));
        foreach (ref double error in errors.AsSpan())
            error = double.IsNaN(error) ? 0 : error * factor;
    }

    private static void RequireShape(double[][] panel, int series)
    {
        if (panel.Length != series || Array.Exists(panel, values => values.Length != panel[0].Length))
            throw new ArgumentException($"The panel must have {series} series, all of one length.", nameof(panel));
    }

    // Each autoregression is stable, but their sum need not be under every pattern of gaps. Without components it is.
    private bool RunsAway(double[][] panel) => Furthest(Filled) > Runaway * Furthest(panel);

    private double Furthest(double[][] panel)
    {
        double furthest = 0;
        for (int series = 0; series < panel.Length; series++)
        {
            for (int period = 0; period < panel[series].Length; period++)
            {
                double distance = Math.Abs(scaled[series].Standardised(panel[series][period], period));
                furthest = distance > furthest ? distance : furthest;
            }
        }
        return furthest;
    }
}
