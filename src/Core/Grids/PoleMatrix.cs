namespace PluginSparse.Grids;

/// <summary>
/// The sparse interpolation matrix of some nodes in one dimension, and its LU factors. Columns are eliminated from left
/// to right by the ends of their supports, with row pivoting. Only a few functions per level are then open at a time, so
/// n nodes on L levels cost O(n L²) to factor and O(n L) to solve.
/// </summary>
public sealed class PoleMatrix
{
    // Fill-in decays exponentially; far below rounding it would only slow the processor down with denormal numbers.
    private const double Negligible = 1e-40;

    private readonly int[] _nodeOfColumn;
    private readonly Entry[][] _rows;
    private readonly Entry[][] _upper;
    private readonly int[] _pivots;
    private readonly List<(int Row, int Pivot, double Factor)> _eliminations = [];

    /// <summary>Assembles and factors the matrix.</summary>
    /// <exception cref="HierarchizationException">The matrix is singular.</exception>
    public PoleMatrix(TensorBasis basis, int dimension, Node[] nodes)
    {
        BasisProperties properties = basis.Factors[dimension].Properties;
        PiecewisePolynomial[] functions = Array.ConvertAll(nodes, node => basis.Function(dimension, node));
        _nodeOfColumn = [.. Enumerable.Range(0, nodes.Length)];

        // A fundamental basis has wide supports, but its matrix is triangular when the finest levels come first.
        bool fundamental = properties.HasFlag(BasisProperties.Fundamental),
            weakly = properties.HasFlag(BasisProperties.WeaklyFundamental);
        Array.Sort(
            Array.ConvertAll(_nodeOfColumn, k => fundamental ? -nodes[k].Rank : functions[k].Breaks[^1]),
            _nodeOfColumn
        );

        double[] positions = Array.ConvertAll(nodes, basis.Factors[dimension].Point);
        int[] rowAt = [.. Enumerable.Range(0, nodes.Length)];
        Array.Sort(positions, rowAt);
        List<Entry>[] rows = Array.ConvertAll(nodes, _ => new List<Entry>());
        for (int column = 0; column < nodes.Length; column++)
        {
            int own = _nodeOfColumn[column],
                start = Array.BinarySearch(positions, functions[own].Breaks[0]);
            for (int k = start < 0 ? ~start : start; k < nodes.Length && positions[k] <= functions[own].Breaks[^1]; k++)
            {
                int finer = nodes[rowAt[k]].Level - nodes[own].Level;
                bool vanishes = (weakly && finer < 0) || (fundamental && finer == 0 && rowAt[k] != own);
                if (!vanishes && functions[own].Evaluate(positions[k]) is double value and not 0)
                {
                    rows[rowAt[k]].Add(new Entry(column, value));
                }
            }
        }

        _rows = Array.ConvertAll(rows, row => row.ToArray());
        (_upper, _pivots) = ([.. _rows], new int[nodes.Length]);
        Factor();
    }

    /// <summary>The value at the point of one node of the sum with these surpluses; missing ones count as zero.</summary>
    public double Evaluate(int row, ReadOnlySpan<double> surpluses)
    {
        double sum = 0;
        foreach (Entry entry in _rows[row])
        {
            int node = _nodeOfColumn[entry.Column];
            sum += node < surpluses.Length ? entry.Value * surpluses[node] : 0;
        }

        return sum;
    }

    /// <summary>Turns the values at the nodes into their surpluses.</summary>
    public void Solve(Span<double> values)
    {
        foreach ((int row, int pivot, double factor) in _eliminations)
        {
            values[row] -= factor * values[pivot];
        }

        Span<double> solution = values.Length <= 256 ? stackalloc double[values.Length] : new double[values.Length];
        for (int column = values.Length - 1; column >= 0; column--)
        {
            Entry[] row = _upper[_pivots[column]];
            double sum = values[_pivots[column]];
            for (int k = 1; k < row.Length; k++)
            {
                sum -= row[k].Value * solution[row[k].Column];
            }

            solution[column] = sum / row[0].Value;
        }

        for (int column = 0; column < values.Length; column++)
        {
            values[_nodeOfColumn[column]] = solution[column];
        }
    }

    // Each row waits in a linked list at its first column.
    private void Factor()
    {
        int[] head = new int[_rows.Length],
            next = new int[_rows.Length];
        int[] lengths = Array.ConvertAll(_rows, row => row.Length);
        var merged = new Entry[_rows.Length];
        Array.Fill(head, -1);
        for (int row = 0; row < _rows.Length; row++)
        {
            Queue(row);
        }

        for (int column = 0; column < _rows.Length; column++)
        {
            int pivot =
                head[column] >= 0
                    ? head[column]
                    : throw new HierarchizationException("the basis functions on a pole are linearly dependent");
            for (int row = pivot; row >= 0; row = next[row])
            {
                pivot = Math.Abs(_upper[row][0].Value) > Math.Abs(_upper[pivot][0].Value) ? row : pivot;
            }

            (_pivots[column], _upper[pivot]) = (
                pivot,
                _upper[pivot].Length == lengths[pivot] ? _upper[pivot] : _upper[pivot][..lengths[pivot]]
            );
            for (int row = head[column], following; row >= 0; row = following)
            {
                following = next[row];
                if (row != pivot)
                {
                    double factor = _upper[row][0].Value / _upper[pivot][0].Value;
                    _eliminations.Add((row, pivot, factor));
                    lengths[row] = Subtract(_upper[row].AsSpan(0, lengths[row]), factor, _upper[pivot], merged);

                    // A row is changed many times, so it gets an array of its own once, with room for fill-in.
                    _upper[row] =
                        _upper[row] != _rows[row] && _upper[row].Length >= lengths[row]
                            ? _upper[row]
                            : new Entry[lengths[row] * 3 / 2];
                    merged.AsSpan(0, lengths[row]).CopyTo(_upper[row]);
                    Queue(row);
                }
            }
        }

        void Queue(int row)
        {
            if (_upper[row].AsSpan(0, lengths[row]) is [Entry first, ..])
            {
                (next[row], head[first.Column]) = (head[first.Column], row);
            }
        }
    }

    private static int Subtract(ReadOnlySpan<Entry> row, double factor, Entry[] pivot, Entry[] result)
    {
        int count = 0;
        for (int a = 1, b = 1; a < row.Length || b < pivot.Length; )
        {
            int left = a < row.Length ? row[a].Column : int.MaxValue,
                right = b < pivot.Length ? pivot[b].Column : int.MaxValue;
            double value = (left <= right ? row[a++].Value : 0) - (right <= left ? factor * pivot[b++].Value : 0);
            if (Math.Abs(value) > Negligible)
            {
                result[count++] = new Entry(Math.Min(left, right), value);
            }
        }

        return count;
    }

    private readonly record struct Entry(int Column, double Value);
}
