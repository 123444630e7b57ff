namespace StarTime.Core;

// Newton's method on the non-zero coefficients.
internal sealed partial class SparseGroupLasso
{
    private const int NewtonLimit = 50, HalvingLimit = 40;

    // Added to the Hessian's diagonal, in proportion. Dependent columns then give a long step that ends at a zero.
    private const double Damping = 1e-11;

    private void SettleSupport()
    {
        for (int step = 0; step < NewtonLimit; step++)
        {
            int[] support = [.. Enumerable.Range(0, beta.Length).Where(column => beta[column] != 0)];
            if (NewtonDirection(support) is not { } direction || !Advance(support, direction))
                return;
        }
    }

    // Null when the non-zero coefficients are already stationary.
    private double[]? NewtonDirection(int[] support)
    {
        double[] slopes = new double[support.Length];
        bool stationary = true;
        for (int g = 0, a = 0; g < groups.Length; g++)
        {
            double norm = Norm(groups[g].Of(beta));
            for (; a < support.Length && support[a] < groups[g].End; a++)
            {
                slopes[a] = Slope(groups[g], norm, support[a]);
                stationary &= Math.Abs(slopes[a]) <= groups[g].Slack / 2;
            }
        }
        if (stationary)
            return null;

        new Cholesky(Hessian(support)).Solve(slopes);
        double[] direction = new double[beta.Length];
        for (int a = 0; a < support.Length; a++)
            direction[support[a]] = slopes[a];
        return direction;
    }

    // Only the upper triangle, which is all that the factorisation reads.
    private Matrix Hessian(int[] support)
    {
        var hessian = new Matrix(support.Length, support.Length);
        for (int g = 0, a = 0; g < groups.Length; g++)
        {
            double norm = Norm(groups[g].Of(beta)), bend = lambda * groups[g].Weight / norm;
            for (; a < support.Length && support[a] < groups[g].End; a++)
            {
                Span<double> row = hessian.Row(a);
                double[] gram = GramRow(support[a]);
                for (int b = a; b < support.Length; b++)
                    row[b] = gram[support[b]];
                row[a] *= 1 + Damping;
                for (int b = a; b < support.Length && support[b] < groups[g].End; b++)
                    row[b] += bend * ((a == b ? 1 : 0) - (beta[support[a]] / norm * (beta[support[b]] / norm)));
            }
        }
        return hessian;
    }

    // Tries the whole step with whatever passes zero held there, then the step to the first zero, then shorter ones.
    private bool Advance(int[] support, double[] direction)
    {
        double[] zeroAt = ZeroCrossings(direction), next = new double[beta.Length];
        double first = zeroAt.Min(), length = 1;
        for (int attempt = 0; attempt < HalvingLimit; attempt++)
        {
            foreach (int column in support)
                next[column] = length >= zeroAt[column] ? 0 : beta[column] + (length * direction[column]);
            if (Change(support, next) < 0)
            {
                foreach (int column in support)
                    Set(column, next[column]);
                return true;
            }
            length = length > first ? first : length / 2;
        }
        return false;
    }

    // The step length at which each coefficient meets a kink of the penalty: its own zero, or its group turning round.
    private double[] ZeroCrossings(double[] direction)
    {
        double[] zeroAt = new double[beta.Length];
        foreach (Group group in groups)
        {
            ReadOnlySpan<double> values = group.Of(beta);
            double outward = Kernels.Dot(values, group.Of(direction));
            double turn = lambda * group.Weight > 0 && outward < 0 ? Kernels.Dot(values, values) / -outward : double.MaxValue;
            for (int j = group.First; j < group.End; j++)
                zeroAt[j] = lambda * mix > 0 && beta[j] * direction[j] < 0 ? Math.Min(turn, -beta[j] / direction[j]) : turn;
        }
        return zeroAt;
    }

    // Built from differences, since near the optimum the change is far below the rounding error of the objective.
    private double Change(int[] support, double[] next)
    {
        double[] step = [.. next];
        Kernels.AddScaled(step, -1, beta);
        double change = 0;
        foreach (int j in support)
        {
            change += step[j] * ((Kernels.Dot(step, GramRow(j)) / 2) - residual[j]);
            change += lambda * mix * (Math.Abs(next[j]) - Math.Abs(beta[j]));
        }
        foreach (Group group in groups)
        {
            double norms = Norm(group.Of(next)) + Norm(group.Of(beta));
            double squares = Kernels.Dot(group.Of(step), group.Of(next)) + Kernels.Dot(group.Of(step), group.Of(beta));
            change += norms > 0 ? lambda * group.Weight * squares / norms : 0;
        }
        return change;
    }
}
