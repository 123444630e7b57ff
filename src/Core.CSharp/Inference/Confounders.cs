using MathNet.Numerics;

namespace StarTime.Core;

/// <summary>
/// The second half of double selection. A control whose own effect is too weak to be seen biases the tested lags in
/// proportion to how well they predict it. So the control that they predict best is added, again and again.
/// </summary>
internal static class Confounders
{
    // Generous, because this step never looks at the outcome: a needless control costs power, but not size.
    private const double Significance = 0.01;

    // A control left out at this p-value is plainly related to the tested lags.
    private const double Glaring = 1e-8;

    // The share of a candidate's squared length below which the controls already hold it.
    private const double Held = 1e-9;

    /// <summary>Adds to <paramref name="controls"/> until there are <paramref name="most"/>. False if many more were needed.</summary>
    public static bool Add(InferenceSample sample, double[][] tested, List<double[]> controls, IReadOnlyList<double[]> candidates, int most)
    {
        int room = Math.Max(0, most - controls.Count);
        var apart = new Remainders(Projection.Of(sample.Rows, controls, room), candidates);
        var jointly = new Remainders(Projection.Of(sample.Rows, [.. tested, .. controls], room), candidates);
        double[] floors = [.. candidates.Select(candidate => Held * Kernels.Dot(candidate, candidate))];
        while (true)
        {
            (int best, double unexplained) = (-1, 1);
            for (int candidate = 0; candidate < floors.Length; candidate++)
            {
                double share = Math.Max(0, jointly.Squares[candidate]) / apart.Squares[candidate];
                if (apart.Squares[candidate] > floors[candidate] && share < unexplained)
                    (best, unexplained) = (candidate, share);
            }
            int freeRows = sample.Rows - sample.Targets.Length - jointly.Rank;
            double pValue = freeRows > 0 ? SpecialFunctions.BetaRegularized(freeRows / 2.0, tested.Length / 2.0, unexplained) : 0;
            if (pValue > Significance || room-- == 0)
                return pValue > Glaring;
            controls.Add(candidates[best]);
            apart.Add(candidates[best]);
            jointly.Add(candidates[best]);
        }
    }

    /// <summary>The leading principal components of some columns. A few of them hold a factor that all share.</summary>
    public static IEnumerable<double[]> Components(InferenceSample sample, IReadOnlyList<double[]> columns, int count)
    {
        var byColumn = new Matrix(columns.Count, sample.Rows);
        for (int column = 0; column < columns.Count; column++)
            columns[column].CopyTo(byColumn.PaddedRow(column));
        bool isWide = Regression.IsWide(sample.Rows, columns.Count);
        Matrix shorter = isWide ? byColumn.Transposed() : byColumn, vectors = LeadingEigenvectors.Of(Kernels.RowProducts(shorter, shorter.Rows), count);
        for (int index = 0; index < vectors.Rows; index++)
        {
            double[] component = sample.NewVector();
            if (isWide)
                vectors.Row(index).CopyTo(component);
            else
                Kernels.CombineRows(byColumn, vectors.Row(index), component);
            yield return component;
        }
    }

    // The squared length of what a growing projection leaves of each candidate.
    private sealed class Remainders
    {
        private readonly Projection projection;
        private readonly IReadOnlyList<double[]> candidates;

        public Remainders(Projection projection, IReadOnlyList<double[]> candidates)
        {
            (this.projection, this.candidates) = (projection, candidates);
            Squares = [.. candidates.Select(candidate => Kernels.Dot(candidate, candidate))];
            for (int direction = 0; direction < Rank; direction++)
                Shorten(direction);
        }

        public double[] Squares { get; }

        public int Rank => projection.Rank;

        public void Add(double[] column)
        {
            if (projection.Add(column))
                Shorten(Rank - 1);
        }

        private void Shorten(int direction)
        {
            for (int candidate = 0; candidate < Squares.Length; candidate++)
            {
                double along = Kernels.Dot(candidates[candidate], projection.Direction(direction));
                Squares[candidate] -= along * along;
            }
        }
    }
}
