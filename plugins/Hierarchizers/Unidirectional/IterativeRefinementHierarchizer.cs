using PluginSparse.Algebra;
using PluginSparse.Grids;
using PluginSparse.Kernel;

namespace PluginSparse.Hierarchizers.Unidirectional;

internal sealed record IterativeRefinementOptions : PartOptions
{
    [Description("Stop when ‖A α - f‖ ≤ tolerance · ‖f‖.")]
    [Range(1e-15, 1e-2)]
    public double Tolerance { get; init; } = 1e-12;

    [Description("Give up after this many iterations.")]
    [Range(1, 100_000)]
    public int MaxIterations { get; init; } = 1000;
}

/// <summary>Applies the unidirectional principle to the residual again and again (thesis, section 4.5.1).</summary>
[ExportPart(
    typeof(IHierarchizer),
    "iterative-refinement",
    "Repeats the unidirectional principle on the residual: any grid, but it diverges for high dimensions or degrees, and then says so."
)]
internal sealed class IterativeRefinementHierarchizer(IterativeRefinementOptions options) : IHierarchizer
{
    // The residual may rise for a while before it falls. Beyond this factor, rounding alone would spoil the result.
    private const double Divergence = 1e8;

    public Suitability Assess(GridShape shape, int points, TensorBasis basis) =>
        Suitability.Correct(double.PositiveInfinity);

    public double[][] Hierarchize(SparseGrid grid, TensorBasis basis, IReadOnlyList<double[]> values)
    {
        var matrix = new InterpolationMatrix(grid, basis);
        Func<double[], double[]> sweeps = new UnidirectionalSweeps(basis).Over(grid);
        return
        [
            .. values.Select(output =>
            {
                double[] surpluses = new double[grid.Count];
                double[] residual = output;
                double size = Vectors.Norm(output);
                for (int round = 0; !(Vectors.Norm(residual) <= options.Tolerance * size); round++)
                {
                    if (round == options.MaxIterations || !(Vectors.Norm(residual) < Divergence * size))
                    {
                        throw new HierarchizationException(
                            Invariant(
                                $"iterative refinement diverges here: after {round} iterations the relative residual is {Vectors.Norm(residual) / size:0.0e0}. Set hierarchizer.name = \"auto\" and run again, which repeats no run"
                            )
                        );
                    }

                    Vectors.AddTo(surpluses, 1, sweeps(residual));
                    residual = Vectors.Subtract(output, matrix.Multiply(surpluses));
                }

                return surpluses;
            }),
        ];
    }
}
