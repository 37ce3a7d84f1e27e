using PluginSparse.Algebra;
using PluginSparse.Slicing;

namespace PluginSparse.Grids;

/// <summary>
/// The sparse interpolation matrix of some nodes in one dimension, and its LU factors. Columns are eliminated from left
/// to right by the ends of their supports, with row pivoting. Only a few functions per level are then open at a time, so
/// n nodes on L levels cost O(n L²) to factor and O(n L) to solve.
/// </summary>
public sealed class PoleMatrix
{
    private const int LongestOnStack = 256;

    private readonly int[] _nodeOfColumn;
    private readonly SparseLu.Entry[][] _rows;
    private readonly SparseLu _factors;

    /// <summary>Assembles and factors the matrix of these nodes in one dimension of a basis.</summary>
    /// <exception cref="HierarchizationException">The matrix is singular.</exception>
    public PoleMatrix(TensorBasis basis, int dimension, Node[] nodes)
    {
        // A fundamental basis has wide supports, but its matrix is triangular when the finest levels come first.
        bool isFundamental = basis.Factors[dimension].Properties.HasFlag(BasisProperties.Fundamental);
        double Turn(Node node) => isFundamental ? -node.Rank : basis.Function(dimension, node).Breaks[^1];
        _nodeOfColumn = [.. Enumerable.Range(0, nodes.Length)];
        Array.Sort(Array.ConvertAll(nodes, Turn), _nodeOfColumn);

        Node[] columns = Array.ConvertAll(_nodeOfColumn, node => nodes[node]);
        _rows = Array.ConvertAll(AxisMatrix.InterpolationRows(basis, dimension, nodes, columns), ToEntries);
        _factors = SparseLu.Of(_rows)
            ?? throw new HierarchizationException("the basis functions on a pole are linearly dependent");
    }

    /// <summary>The value at the point of one node of the sum with these surpluses; missing ones count as zero.</summary>
    /// <param name="row">The node's place among the nodes.</param>
    /// <param name="surpluses">The surpluses of the first nodes.</param>
    public double Evaluate(int row, ReadOnlySpan<double> surpluses)
    {
        double sum = 0;
        foreach ((int column, double value) in _rows[row])
        {
            int node = _nodeOfColumn[column];
            sum += node < surpluses.Length ? value * surpluses[node] : 0;
        }

        return sum;
    }

    /// <summary>Turns the values at the nodes into their surpluses.</summary>
    public void Solve(Span<double> values)
    {
        int count = values.Length;
        Span<double> solution = count <= LongestOnStack ? stackalloc double[count] : new double[count];
        _factors.Solve(values, solution);
        for (int column = 0; column < count; column++)
        {
            values[_nodeOfColumn[column]] = solution[column];
        }
    }

    private static SparseLu.Entry[] ToEntries(List<AxisEntry> row) =>
        [.. row.Select(entry => new SparseLu.Entry(entry.Place, entry.Value))];
}
