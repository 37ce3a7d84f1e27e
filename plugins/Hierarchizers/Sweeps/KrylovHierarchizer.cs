using PluginSparse.Algebra;
using PluginSparse.Kernel;

namespace PluginSparse.Hierarchizers.Sweeps;

internal sealed record KrylovOptions : PartOptions
{
    [Description("Stop when ‖A α - f‖ ≤ tolerance · ‖f - f₀‖, where f₀ is the first value.")]
    [Range(1e-15, 1e-2)]
    public double Tolerance { get; init; } = 1e-11;

    [Description("Give up after this many iterations.")]
    [Range(1, 100_000)]
    public int MaxIterations { get; init; } = 1000;
}

/// <summary>GMRES (Saad and Schultz, 1986) with the LU sweeps as its right preconditioner. The matrix is never stored.</summary>
[ExportPart(
    typeof(IHierarchizer),
    "krylov",
    "GMRES preconditioned by the LU sweeps: any grid and basis, in little memory."
)]
internal sealed class KrylovHierarchizer(KrylovOptions options) : IHierarchizer
{
    // The iteration restarts when its vectors hold this many numbers.
    private const long MostStored = 60_000_000;

    // Rounding may stall the iteration short of the tolerance. Up to this share of the values, that is still a solution.
    private const double Acceptable = 1e-8;

    public Suitability Assess(GridShape shape, int points, TensorBasis basis) =>
        Suitability.Correct(
            (shape == GridShape.SpatiallyAdaptive ? 40.0 : 3.0)
                * points
                * ((100.0 * basis.Factors.Count) + (points / 20.0))
        );

    public double[][] Hierarchize(SparseGrid grid, TensorBasis basis, IReadOnlyList<double[]> values)
    {
        var matrix = new InterpolationMatrix(grid, basis);
        var sweeps = new LuSweeps(grid, basis);
        return [.. values.Select(output => Solve(matrix, sweeps, output))];
    }

    private double[] Solve(InterpolationMatrix matrix, LuSweeps sweeps, double[] values)
    {
        double size = Vectors.Norm(values),
            variation = Vectors.Norm(Array.ConvertAll(values, value => value - values[0]));
        double goal = Math.Max(options.Tolerance * variation, 1e-14 * size),
            miss = size;
        double[] solution = new double[values.Length],
            residual = values;
        int left = options.MaxIterations;
        while (miss > goal && left > 0)
        {
            double[] next = Vectors.Add(
                solution,
                1,
                sweeps.Apply(Cycle(x => matrix.Multiply(sweeps.Apply(x)), residual, goal, ref left))
            );
            double[] nextResidual = Vectors.Subtract(values, matrix.Multiply(next));
            double nextMiss = Vectors.Norm(nextResidual);
            left = nextMiss < 0.5 * miss ? left : 0;
            (solution, residual, miss) = nextMiss < miss ? (next, nextResidual, nextMiss) : (solution, residual, miss);
        }

        return miss <= Math.Max(goal, Acceptable * size)
            ? solution
            : throw new HierarchizationException(
                Invariant($"GMRES got no further than a relative residual of {miss / size:0.0e0}")
            );
    }

    // Arnoldi's process, with Givens rotations that keep the least-squares problem triangular.
    private static double[] Cycle(Func<double[], double[]> apply, double[] residual, double goal, ref int left)
    {
        List<double> right = [Vectors.Norm(residual)];
        List<double[]> vectors = [Vectors.Scale(1 / right[0], residual)],
            columns = [];
        List<(double Cos, double Sin)> rotations = [];
        for (
            ;
            Math.Abs(right[^1]) > goal
                && left > 0
                && (columns.Count < 20 || (long)columns.Count * residual.Length < MostStored);
            left--
        )
        {
            double[] next = apply(vectors[^1]),
                column = new double[vectors.Count];
            for (int k = 0; k < vectors.Count; k++)
            {
                column[k] = Vectors.Dot(vectors[k], next);
                Vectors.AddTo(next, -column[k], vectors[k]);
            }

            foreach ((int k, (double cos, double sin)) in rotations.Index())
            {
                (column[k], column[k + 1]) = (
                    (cos * column[k]) + (sin * column[k + 1]),
                    (cos * column[k + 1]) - (sin * column[k])
                );
            }

            double length = Vectors.Norm(next),
                diagonal = double.Hypot(column[^1], length);
            rotations.Add((column[^1] / diagonal, length / diagonal));
            column[^1] = diagonal;
            right.Add(-rotations[^1].Sin * right[^1]);
            right[^2] *= rotations[^1].Cos;
            columns.Add(column);
            vectors.Add(Vectors.Scale(1 / length, next));
        }

        double[] weights = [.. right],
            correction = new double[residual.Length];
        for (int k = columns.Count - 1; k >= 0; k--)
        {
            weights[k] /= columns[k][k];
            Vectors.AddTo(weights.AsSpan(0, k), -weights[k], columns[k].AsSpan(0, k));
            Vectors.AddTo(correction, weights[k], vectors[k]);
        }

        return correction;
    }
}
