using System.Runtime.CompilerServices;
using PluginSparse.Algebra;

namespace PluginSparse.Kernel;

/// <summary>
/// The matrix of all basis functions at the grid points: one row per point and one column per function. It is applied
/// through the kernel and never stored. An instance serves one thread at a time.
/// </summary>
public sealed class InterpolationMatrix
{
    private readonly SplineSum _sum;
    private readonly SparseGrid _grid;
    private readonly double[][] _coordinates;

    // All rows with their points, kept for an iterative solver that multiplies again and again.
    private int[]? _allRows;
    private double[]? _allPoints;

    /// <summary>The matrix of a grid.</summary>
    public InterpolationMatrix(SparseGrid grid, TensorBasis basis)
    {
        _sum = new SplineSum(grid, basis, []);
        _grid = grid;
        _coordinates = [.. _sum.Axes.Select((axis, t) => axis.Nodes.Select(basis.Factors[t].Point).ToArray())];
    }

    /// <summary>The sum with these surpluses, for use at other points.</summary>
    public SplineSum Sum(IReadOnlyList<double[]> surpluses) => _sum.With(surpluses);

    /// <summary>For each array of surpluses, the values of its sum at the grid points with these numbers.</summary>
    public double[][] Multiply(IReadOnlyList<double[]> surpluses, ReadOnlySpan<int> rows)
    {
        int[] order = NeighbourOrder.Of(_grid, rows);
        int[] sortedRows = new int[rows.Length];
        for (int k = 0; k < order.Length; k++)
        {
            sortedRows[k] = rows[order[k]];
        }

        return Evaluate(surpluses, Points(sortedRows), order);
    }

    /// <summary>The values of the sum with these surpluses at all grid points.</summary>
    public double[] Multiply(double[] surpluses)
    {
        _allRows ??= NeighbourOrder.Of(_grid, [.. Enumerable.Range(0, _grid.Count)]);
        _allPoints ??= Points(_allRows);
        return Evaluate([surpluses], _allPoints, _allRows)[0];
    }

    /// <summary>The largest miss at these grid points, over the largest value of its output.</summary>
    public double RelativeResidual(
        IReadOnlyList<double[]> surpluses,
        IReadOnlyList<double[]> values,
        ReadOnlySpan<int> rows
    )
    {
        double[][] products = Multiply(surpluses, rows);
        double worst = 0;
        for (int output = 0; output < values.Count; output++)
        {
            double size = Math.Max(Vectors.MaxNorm(values[output]), double.Epsilon);
            for (int k = 0; k < rows.Length; k++)
            {
                worst = Math.Max(worst, Math.Abs(products[output][k] - values[output][rows[k]]) / size);
            }
        }

        return double.IsNaN(worst) ? double.PositiveInfinity : worst;
    }

    // For each output, the value at point k goes to places[k].
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][] Evaluate(IReadOnlyList<double[]> surpluses, double[] points, int[] places)
    {
        int outputs = surpluses.Count;
        double[] values = new double[places.Length * outputs];
        _sum.With(surpluses).EvaluateBatch(points, values);
        double[][] products = new double[outputs][];
        for (int output = 0; output < outputs; output++)
        {
            double[] product = new double[places.Length];
            for (int k = 0; k < places.Length; k++)
            {
                product[places[k]] = values[(k * outputs) + output];
            }

            products[output] = product;
        }

        return products;
    }

    private double[] Points(int[] rows)
    {
        int d = _grid.Dimension;
        double[] points = new double[rows.Length * d];
        for (int k = 0; k < rows.Length; k++)
        {
            ReadOnlySpan<Node> point = _grid[rows[k]];
            for (int t = 0; t < d; t++)
            {
                points[(k * d) + t] = _coordinates[t][_sum.Axes[t].IndexOf(point[t])];
            }
        }

        return points;
    }
}
