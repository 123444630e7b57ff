namespace StarTime.Core;

/// <summary>How well estimated coefficients recover the true ones.</summary>
internal static class Recovery
{
    public static double MeanSquaredError(double[] truth, double[] estimate) => Errors(truth, estimate).Average(error => error * error);

    /// <summary>‖estimate − truth‖₁.</summary>
    public static double EstimationError(double[] truth, double[] estimate) => Errors(truth, estimate).Sum(Math.Abs);

    /// <summary>‖X (estimate − truth)‖²/n.</summary>
    public static double PredictionError(LagDesign design, double[] truth, double[] estimate)
    {
        double[] errors = Errors(truth, estimate), values = new double[design.Columns];
        double sum = 0;
        for (int row = 0; row < design.Rows; row++)
        {
            design.ReadRow(row, values);
            double miss = Kernels.Dot(values, errors);
            sum += miss * miss;
        }
        return sum / design.Rows;
    }

    /// <summary>The adjusted Rand index of the groups of coefficients that agree to four decimals, zeros being one.</summary>
    public static double Aggregation(double[] truth, double[] estimate) => AdjustedRand.Index(Labels(truth), Labels(estimate));

    /// <summary>The F1 score of the non-zero coefficients; 1 when neither side has any.</summary>
    public static double Selection(double[] truth, double[] estimate)
    {
        int both = truth.Where((value, column) => value != 0 && estimate[column] != 0).Count();
        int either = truth.Count(value => value != 0) + estimate.Count(value => value != 0);
        return either == 0 ? 1 : 2.0 * both / either;
    }

    private static double[] Errors(double[] truth, double[] estimate)
    {
        double[] errors = [.. estimate];
        Kernels.AddScaled(errors, -1, truth);
        return errors;
    }

    private static int[] Labels(double[] coefficients)
    {
        double[] rounded = Array.ConvertAll(coefficients, value => Math.Round(value, 4));
        return Array.ConvertAll(rounded, value => Array.IndexOf(rounded, value));
    }
}
