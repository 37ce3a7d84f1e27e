namespace PluginSparse.Algebra;

/// <summary>
/// LU factors with row pivoting of a dense matrix. Math.NET's managed LU takes seconds at 2,000 rows; this one works on
/// panels that stay in the cache, with vector instructions.
/// </summary>
public sealed class DenseLu
{
    private const int Panel = 32;

    private readonly double[][] _rows;
    private readonly int[] _order;

    /// <summary>Factors a square matrix, whose rows it takes over and changes.</summary>
    public DenseLu(double[][] rows)
    {
        _rows = rows;
        _order = [.. Enumerable.Range(0, rows.Length)];
        for (int first = 0; first < rows.Length; first += Panel)
        {
            int end = Math.Min(rows.Length, first + Panel);
            for (int column = first; column < end; column++)
            {
                SwapInPivot(column);
                Eliminate(column, end);
            }

            if (end < rows.Length)
            {
                UpdateRightOfPanel(first, end);
            }
        }
    }

    /// <summary>Whether a pivot was zero or not a number, so that there is no solution to rely on.</summary>
    public bool IsSingular { get; private set; }

    /// <summary>The solution for one right-hand side.</summary>
    public double[] Solve(ReadOnlySpan<double> right)
    {
        double[] x = new double[_rows.Length];
        for (int row = 0; row < x.Length; row++)
        {
            x[row] = right[_order[row]] - Vectors.Dot(_rows[row].AsSpan(0, row), x.AsSpan(0, row));
        }

        for (int row = x.Length - 1; row >= 0; row--)
        {
            x[row] = (x[row] - Vectors.Dot(_rows[row].AsSpan(row + 1), x.AsSpan(row + 1))) / _rows[row][row];
        }

        return x;
    }

    private void SwapInPivot(int column)
    {
        int pivot = column;
        for (int row = column + 1; row < _rows.Length; row++)
        {
            if (Math.Abs(_rows[row][column]) > Math.Abs(_rows[pivot][column]))
            {
                pivot = row;
            }
        }

        (_rows[column], _rows[pivot]) = (_rows[pivot], _rows[column]);
        (_order[column], _order[pivot]) = (_order[pivot], _order[column]);
        IsSingular |= !(Math.Abs(_rows[column][column]) > 0);
    }

    // Only within the panel. Each factor takes the place of the entry that it removes.
    private void Eliminate(int column, int end)
    {
        double[] top = _rows[column];
        foreach (double[] row in _rows.AsSpan(column + 1))
        {
            if (row[column] != 0)
            {
                row[column] /= top[column];
                Vectors.AddTo(row.AsSpan((column + 1)..end), -row[column], top.AsSpan((column + 1)..end));
            }
        }
    }

    private void UpdateRightOfPanel(int first, int end)
    {
        for (int row = first + 1; row < _rows.Length; row++)
        {
            for (int column = first; column < Math.Min(row, end); column++)
            {
                if (_rows[row][column] != 0)
                {
                    Vectors.AddTo(_rows[row].AsSpan(end), -_rows[row][column], _rows[column].AsSpan(end));
                }
            }
        }
    }
}
