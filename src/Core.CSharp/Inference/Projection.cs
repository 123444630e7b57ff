namespace StarTime.Core;

/// <summary>Least squares on columns that arrive one by one, through an orthonormal basis. All vectors are padded.</summary>
internal sealed class Projection(int rows, int capacity)
{
    // The share of a column's squared length below which what is new in it is rounding error.
    private const double Dependent = 1e-14;

    private readonly Matrix basis = new(capacity, rows);

    // Row i says how basis vector i is made of the columns.
    private readonly Matrix recipes = new(capacity, capacity);
    private readonly List<double[]> dependencies = [];
    private int columns;

    public int Rank { get; private set; }

    /// <summary>The combinations of the columns that vanish, one for each column that added nothing.</summary>
    public IReadOnlyList<double[]> Dependencies => dependencies;

    public static Projection Of(int rows, IReadOnlyList<double[]> columns, int spare = 0)
    {
        var projection = new Projection(rows, columns.Count + spare);
        foreach (double[] column in columns)
            projection.Add(column);
        return projection;
    }

    public ReadOnlySpan<double> Direction(int index) => basis.PaddedRow(index);

    /// <summary>False if the column depends on earlier ones.</summary>
    public bool Add(ReadOnlySpan<double> column)
    {
        double[] remainder = column.ToArray(), recipe = new double[recipes.Stride];
        // A second pass restores the orthogonality that rounding costs the first.
        double[] coordinates = Remove(remainder);
        Kernels.AddScaled(coordinates, 1, Remove(remainder));
        Kernels.SubtractRows(new double[recipes.Stride], recipes, coordinates, recipe);
        recipe[columns++] = 1;
        double square = Kernels.Dot(remainder, remainder);
        if (!(square > Dependent * Kernels.Dot(column, column)))
        {
            dependencies.Add(recipe);
            return false;
        }
        Kernels.AddScaled(basis.PaddedRow(Rank), 1 / Math.Sqrt(square), remainder);
        Kernels.AddScaled(recipes.PaddedRow(Rank++), 1 / Math.Sqrt(square), recipe);
        return true;
    }

    /// <summary>Leaves the residual in the vector, and returns what was taken out along each direction.</summary>
    public double[] Remove(Span<double> vector)
    {
        double[] coordinates = new double[Rank];
        Kernels.DotRows(basis, 0, vector, coordinates);
        Kernels.SubtractRows(vector.ToArray(), basis, coordinates, vector);
        return coordinates;
    }

    /// <summary>A row for each of some columns, whose product with an outcome is that column's coefficient.</summary>
    public Matrix Weights(LagSpan terms)
    {
        var weights = new Matrix(terms.Count, rows);
        double[] shares = new double[Rank];
        for (int term = 0; term < terms.Count; term++)
        {
            for (int direction = 0; direction < Rank; direction++)
                shares[direction] = recipes[direction, terms.First + term];
            Kernels.CombineRows(basis, shares, weights.PaddedRow(term));
        }
        return weights;
    }

    /// <summary>How much each row's own outcome moves its fitted value.</summary>
    public double[] Leverages()
    {
        double[] leverages = new double[rows];
        for (int direction = 0; direction < Rank; direction++)
        {
            ReadOnlySpan<double> values = basis.Row(direction);
            for (int row = 0; row < rows; row++)
                leverages[row] += values[row] * values[row];
        }
        return leverages;
    }
}
