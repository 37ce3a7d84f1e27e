using PluginSparse.Algebra;
using PluginSparse.Grids;
using PluginSparse.Kernel;
using PluginSparse.Slicing;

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

/// <summary>Restarted GMRES with a right preconditioner. The matrix is never stored.</summary>
[ExportPart(
    typeof(IHierarchizer),
    "krylov",
    "GMRES preconditioned by one-dimensional LU factors: any grid and basis, without storing the matrix."
)]
internal sealed class KrylovHierarchizer(KrylovOptions options) : IHierarchizer
{
    // A cycle ends when its vectors hold this many numbers, but not before it has made so many steps.
    private const long MostStored = 60_000_000;
    private const int ShortestCycle = 20;

    // No residual is asked to be below this share of the values.
    private const double Rounding = 1e-14;

    // Rounding may stall the iteration short of the tolerance. Up to this share of the values, that still solves.
    private const double Acceptable = 1e-8;

    // The iteration has stalled when a cycle leaves more than this share of the residual.
    private const double LeastProgress = 0.5;

    // With a fundamental basis the preconditioner is all but exact, and a few iterations do.
    private const double CostPerCoordinate = 4000;
    private const double FundamentalCost = 500;

    public Suitability Assess(GridShape shape, int points, TensorBasis basis)
    {
        double perCoordinate = basis.Has(BasisProperties.Fundamental) ? FundamentalCost : CostPerCoordinate;
        return Suitability.Correct(perCoordinate * points * basis.Factors.Count);
    }

    public double[][] Hierarchize(SparseGrid grid, TensorBasis basis, IReadOnlyList<double[]> values)
    {
        bool sweepsAreExact = grid.Dimension == 1 || LevelSet.ShapeOf(grid) != GridShape.SpatiallyAdaptive;
        using SlicedMatrix? sliced = sweepsAreExact ? null : SlicedMatrix.Of(grid, basis);
        if (sliced is not null)
        {
            try
            {
                return [.. values.Select(output => Solve(sliced.Multiply, sliced.SolveRoughly, output))];
            }
            catch (HierarchizationException)
            {
                // Factors without pivoting may be too rough for a high degree. Those of the sweeps have it.
            }
        }

        // Where the sweeps are not exact, they need more iterations, and these products take quadratic time.
        var matrix = new InterpolationMatrix(grid, basis);
        var sweeps = new LuSweeps(Poles.Of(grid), basis);
        return [.. values.Select(output => Solve(matrix.Multiply, sweeps.Apply, output))];
    }

    private double[] Solve(Func<double[], double[]> multiply, Func<double[], double[]> precondition, double[] values)
    {
        double size = Vectors.Norm(values);
        double variation = Vectors.Norm(Array.ConvertAll(values, value => value - values[0]));
        double goal = Math.Max(options.Tolerance * variation, Rounding * size);

        double[] solution = new double[values.Length];
        double[] residual = values;
        double miss = size;
        int stepsLeft = options.MaxIterations;
        bool hasStalled = false;
        while (miss > goal && stepsLeft > 0 && !hasStalled)
        {
            var cycle = new Gmres(residual);
            int mostSteps = (int)Math.Min(stepsLeft, Math.Max(ShortestCycle, MostStored / values.Length));
            while (cycle.Miss > goal && cycle.Steps < mostSteps)
            {
                cycle.Step(vector => multiply(precondition(vector)));
            }

            stepsLeft -= cycle.Steps;
            double[] next = Vectors.Add(solution, 1, precondition(cycle.Correction()));
            double[] nextResidual = Vectors.Subtract(values, multiply(next));
            double nextMiss = Vectors.Norm(nextResidual);
            hasStalled = !(nextMiss < LeastProgress * miss);
            if (nextMiss < miss)
            {
                solution = next;
                residual = nextResidual;
                miss = nextMiss;
            }
        }

        if (!(miss <= Math.Max(goal, Acceptable * size)))
        {
            throw new HierarchizationException(
                Invariant($"GMRES got no further than a relative residual of {miss / size:0.0e0}")
            );
        }

        return solution;
    }
}
