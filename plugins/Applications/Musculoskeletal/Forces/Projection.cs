using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>
/// Fits a coarsened surrogate to the whole one by least squares. Interpolating the kept points again would throw away
/// what the dropped runs have shown: on the thesis' data that adds 45% to the triceps' error, and this adds 25%.
/// </summary>
internal static class Projection
{
    // The lattice includes the edges, since the least activation leaves most muscles at zero.
    private const int Cells = 32;

    // With more functions the lattice says too little about each, and the dense solve takes seconds.
    private const int MostFunctions = 500;

    /// <summary>
    /// The sum of the coarse surrogate's functions that is nearest to the whole one, on a lattice and at the kept
    /// points.
    /// </summary>
    public static Fit Onto(Fit coarse, Fit whole)
    {
        (SparseGrid grid, TensorBasis basis, _, _) = coarse.Interpolant;
        if (grid.Count > MostFunctions || grid.Count == whole.Interpolant.Grid.Count)
        {
            return coarse;
        }

        double[] line = Joint.Spread(new Parameter("", 0, 1), Cells);
        double[][] points =
        [
            .. from x in line from y in line select new[] { x, y },
            .. Enumerable.Range(0, grid.Count).Select(k => basis.Position(grid[k])),
        ];
        var factors = Matrix<double>
            .Build.Dense(points.Length, grid.Count, (j, k) =>
                basis.Function(0, grid[k][0]).Evaluate(points[j][0])
                * basis.Function(1, grid[k][1]).Evaluate(points[j][1])
            )
            .QR();
        double[][] surpluses =
        [
            .. SurrogateErrors
                .Values(whole.Sum, [.. points.SelectMany(point => point)])
                .Select(values => factors.Solve(Vector<double>.Build.Dense(values)).ToArray()),
        ];
        return coarse with
        {
            Interpolant = coarse.Interpolant with { Surpluses = surpluses },
            Sum = coarse.Sum.With(surpluses),
        };
    }
}
