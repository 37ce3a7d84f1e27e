using PluginSparse.Grids;

namespace PluginSparse.Kernel;

/// <summary>The matrix of all basis functions at some or all grid points, applied through the kernel and never stored.</summary>
public sealed class InterpolationMatrix
{
    private readonly SplineSum _sum;
    private readonly SparseGrid _grid;
    private readonly GridAxis[] _axes;
    private readonly double[][] _coordinates;
    private int[]? _neighbourlyRows;
    private FixedPoints? _neighbourlyPoints;

    /// <summary>The matrix of a grid.</summary>
    public InterpolationMatrix(SparseGrid grid, TensorBasis basis)
    {
        (_sum, _grid, _axes) = (new SplineSum(grid, basis, []), grid, GridAxis.Of(grid));
        _coordinates = [.. _axes.Select((axis, t) => axis.Nodes.Select(basis.Factors[t].Point).ToArray())];
    }

    /// <summary>The sum with these surpluses, for use at other points.</summary>
    public SplineSum Sum(IReadOnlyList<double[]> surpluses) => _sum.With(surpluses);

    /// <summary>For each array of surpluses, the values of its sum at the grid points with these numbers.</summary>
    public double[][] Multiply(IReadOnlyList<double[]> surpluses, ReadOnlySpan<int> rows)
    {
        int outputs = surpluses.Count;
        double[] values = new double[rows.Length * outputs];
        _sum.With(surpluses).EvaluateBatch(Points(rows), values);
        double[][] products = new double[outputs][];
        for (int output = 0; output < outputs; output++)
        {
            products[output] = new double[rows.Length];
            for (int k = 0; k < rows.Length; k++)
            {
                products[output][k] = values[(k * outputs) + output];
            }
        }

        return products;
    }

    /// <summary>The values of the sum with these surpluses at all grid points.</summary>
    public double[] Multiply(double[] surpluses)
    {
        int[] rows = _neighbourlyRows ??= NeighbourlyRows();
        double[] sorted = new double[rows.Length],
            product = new double[rows.Length];
        _sum.With([surpluses])
            .EvaluateBatch(_neighbourlyPoints ??= new FixedPoints(Points(rows), _grid.Dimension), sorted);
        for (int k = 0; k < rows.Length; k++)
        {
            product[rows[k]] = sorted[k];
        }

        return product;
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
            double size = Math.Max(Algebra.Vectors.MaxNorm(values[output]), double.Epsilon);
            for (int k = 0; k < rows.Length; k++)
            {
                worst = Math.Max(worst, Math.Abs(products[output][k] - values[output][rows[k]]) / size);
            }
        }

        return double.IsNaN(worst) ? double.PositiveInfinity : worst;
    }

    private double[] Points(ReadOnlySpan<int> rows)
    {
        int d = _grid.Dimension;
        double[] points = new double[rows.Length * d];
        for (int k = 0; k < rows.Length; k++)
        {
            ReadOnlySpan<Node> point = _grid[rows[k]];
            for (int t = 0; t < d; t++)
            {
                points[(k * d) + t] = _coordinates[t][_axes[t].IndexOf(point[t])];
            }
        }

        return points;
    }

    // Morton's order. Points that share the lanes of a vector then lie in the supports of the same functions, so that
    // the kernel can skip as much for all of them as for one.
    private int[] NeighbourlyRows()
    {
        int d = _grid.Dimension;
        int[] rows = [.. Enumerable.Range(0, _grid.Count)],
            positions = new int[rows.Length * d];
        for (int k = 0; k < positions.Length; k++)
        {
            Node node = _grid[k / d][k % d];
            positions[k] = node.Index << (Node.MaxLevel - node.Level);
        }

        Array.Sort(rows, (a, b) =>
        {
            (int deciding, int zeros) = (0, 32);
            for (int t = 0; t < d; t++)
            {
                int own = int.LeadingZeroCount(positions[(a * d) + t] ^ positions[(b * d) + t]);
                (deciding, zeros) = own < zeros ? (t, own) : (deciding, zeros);
            }

            return positions[(a * d) + deciding] - positions[(b * d) + deciding];
        });
        return rows;
    }
}
