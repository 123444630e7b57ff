namespace StarTime.Core;

/// <summary>A stable autoregression of one centred series, or of several together, by least squares.</summary>
internal sealed class Autoregression
{
    // Just short of a unit root, so that a price level stays where it is for months, and nothing explodes.
    private const double LargestRoot = 0.9999;

    private const int RowsPerCoefficient = 4;

    // One row an equation. Column (lag − 1) × series + j is that lag of series j.
    private readonly Matrix coefficients;

    private Autoregression(Matrix coefficients) => this.coefficients = coefficients;

    public int Order => coefficients.Rows == 0 ? 0 : coefficients.Columns / coefficients.Rows;

    /// <param name="series">NaN where missing. A period counts if it and all its lags are there.</param>
    /// <param name="order">Lowered if the periods are too few for it.</param>
    /// <param name="choose">Take the order, up to that one, by BIC.</param>
    public static Autoregression Fit(double[][] series, int order, bool choose)
    {
        int size = series.Length;
        if (size == 0 || order == 0)
            return new Autoregression(new Matrix(size, 0));
        List<Range> runs = CompleteRuns(series, order);
        int rows = runs.Sum(run => run.End.Value - run.Start.Value);
        if (rows < RowsPerCoefficient * size * order)
            return Fit(series, order - 1, choose);

        Matrix products = LagProducts(series, order, runs);
        int width = size * (choose ? OrderByBic(products, size, rows) : order);
        var factor = new Cholesky(products.Resized(width, width));
        var coefficients = new Matrix(size, width);
        for (int equation = 0; equation < size; equation++)
        {
            products.Row((size * order) + equation)[..width].CopyTo(coefficients.Row(equation));
            factor.Solve(coefficients.Row(equation));
        }
        Stabilise(coefficients);
        return new Autoregression(coefficients);
    }

    /// <summary>The forecast of one series for a period, from the periods before it. Those before the first are zero.</summary>
    public double Forecast(int equation, ReadOnlySpan<double[]> series, int period)
    {
        ReadOnlySpan<double> weights = coefficients.Row(equation);
        double sum = 0;
        for (int column = 0, earlier = period - 1; column < weights.Length && earlier >= 0; earlier--)
        {
            foreach (double[] values in series)
                sum += weights[column++] * values[earlier];
        }
        return sum;
    }

    private static List<Range> CompleteRuns(double[][] series, int order)
    {
        List<Range> runs = [];
        for (int period = 0, start = 0; period <= series[0].Length; period++)
        {
            bool complete = period < series[0].Length;
            for (int j = 0; complete && j < series.Length; j++)
                complete = !double.IsNaN(series[j][period]);
            if (complete)
                continue;
            if (start + order < period)
                runs.Add((start + order)..period);
            start = period + 1;
        }
        return runs;
    }

    // The lags come first, and the current values last.
    private static Matrix LagProducts(double[][] series, int order, List<Range> runs)
    {
        int size = series.Length, columns = size * (order + 1);
        ReadOnlySpan<double> Column(int column, Range run) =>
            series[column % size].AsSpan(run.Start.Value - (((column / size) + 1) % (order + 1)), run.End.Value - run.Start.Value);
        var products = new Matrix(columns, columns);
        foreach (Range run in runs)
        {
            for (int i = 0; i < columns; i++)
            {
                for (int j = 0; j <= i; j++)
                    products[j, i] = products[i, j] += Kernels.Dot(Column(i, run), Column(j, run));
            }
        }
        return products;
    }

    // The orders are nested, so one factor gives the squared error of each.
    private static int OrderByBic(Matrix products, int size, int rows)
    {
        int width = products.Rows - size;
        var factor = new Cholesky(products.Resized(width, width));
        double[] scores = new double[(width / size) + 1];
        for (int equation = width; equation < products.Rows; equation++)
        {
            double[] explained = products.Row(equation)[..width].ToArray();
            factor.SolveLower(explained);
            double total = products[equation, equation];
            for (int order = 0; order < scores.Length; order++)
            {
                double error = total - Kernels.Dot(explained.AsSpan(0, order * size), explained);
                scores[order] += Math.Log(Math.Max(error, 1e-12 * total)) + (order * size * Math.Log(rows) / rows);
            }
        }
        return Array.IndexOf(scores, scores.Min());
    }

    // Multiplying lag j's coefficients by cʲ multiplies every root by c.
    private static void Stabilise(Matrix coefficients)
    {
        double root = SpectralRadius(coefficients);
        for (int column = 0; root > LargestRoot && column < coefficients.Columns; column++)
        {
            for (int equation = 0; equation < coefficients.Rows; equation++)
                coefficients[equation, column] *= Math.Pow(LargestRoot / root, (column / coefficients.Rows) + 1);
        }
    }

    // An upper bound, from the norm of a high power of the companion matrix. It stops once that shows stability.
    private static double SpectralRadius(Matrix coefficients)
    {
        int width = coefficients.Columns;
        Matrix power = coefficients.Resized(width, width), square = new(width, width);
        for (int row = coefficients.Rows; row < width; row++)
            power[row, row - coefficients.Rows] = 1;
        double radius = 1;
        for (double exponent = 1; exponent < 1e7 && radius > LargestRoot; exponent *= 2)
        {
            double squares = 0;
            for (int row = 0; row < width; row++)
                squares += Kernels.Dot(power.Row(row), power.Row(row));
            radius *= Math.Pow(squares, 0.5 / exponent);
            for (int row = 0; row < width; row++)
            {
                Kernels.CombineRows(power, power.Row(row), square.PaddedRow(row));
                foreach (ref double entry in square.Row(row))
                    entry /= squares;
            }
            (power, square) = (square, power);
        }
        return radius;
    }
}
