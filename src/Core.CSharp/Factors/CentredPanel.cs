namespace StarTime.Core;

/// <summary>
/// A panel as the filter reads it: a row for each period, less the means, with zero where a value is missing. Empty
/// periods come first, so that the weights of the earliest aggregate fall inside it.
/// </summary>
internal sealed class CentredPanel
{
    public CentredPanel(double[][] panel, SeriesEquation?[] equations)
    {
        if (panel.Length != equations.Length || panel.Any(values => values.Length != panel[0].Length))
            throw new ArgumentException("The panel needs the model's series, all of one length.", nameof(panel));
        Aggregated = [.. Enumerable.Range(0, panel.Length).Where(series => equations[series] is { IsAggregated: true })];
        Lead = equations.Max(equation => equation?.Weights.Length - 1) ?? 0;
        Periods = Lead + (panel.Length == 0 ? 0 : panel[0].Length);
        Values = new Matrix(Periods, panel.Length);
        Present = new Matrix(Periods, panel.Length);
        Covered = new Matrix(panel.Length, Periods);
        Counts = new int[panel.Length];
        Squares = new double[panel.Length];
        for (int series = 0; series < panel.Length; series++)
        {
            if (equations[series] is not { } equation)
                continue;
            for (int period = Lead; period < Periods; period++)
            {
                double value = panel[series][period - Lead];
                if (!double.IsFinite(value))
                    continue;
                Values[period, series] = value - equation.Mean;
                Present[period, series] = 1;
                for (int lag = 0; lag < equation.Weights.Length; lag++)
                    Covered[series, period - lag] = 1;
                Counts[series]++;
                Squares[series] += Values[period, series] * Values[period, series];
            }
        }
    }

    /// <summary>The number of empty periods put in front.</summary>
    public int Lead { get; }

    public int Periods { get; }

    /// <summary>The series that are not of the base frequency.</summary>
    public int[] Aggregated { get; }

    public Matrix Values { get; }

    /// <summary>By period: 1 where there is a value.</summary>
    public Matrix Present { get; }

    /// <summary>By series: 1 in each period that some observation aggregates.</summary>
    public Matrix Covered { get; }

    /// <summary>Each series' number of observations.</summary>
    public int[] Counts { get; }

    /// <summary>Each series' sum of squares.</summary>
    public double[] Squares { get; }
}
