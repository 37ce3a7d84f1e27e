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

    /// <summary>Factors a square matrix in place.</summary>
    public DenseLu(double[][] rows)
    {
        (_rows, _order) = (rows, [.. Enumerable.Range(0, rows.Length)]);
        for (int first = 0, n = rows.Length; first < n; first += Panel)
        {
            int end = Math.Min(n, first + Panel);
            for (int column = first; column < end; column++)
            {
                Eliminate(column, end);
            }

            for (int row = first + 1; row < n && end < n; row++)
            {
                for (int column = first; column < Math.Min(row, end); column++)
                {
                    if (rows[row][column] != 0)
                    {
                        Vectors.AddTo(rows[row].AsSpan(end), -rows[row][column], rows[column].AsSpan(end));
                    }
                }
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

    private void Eliminate(int column, int end)
    {
        int pivot = column;
        for (int row = column + 1; row < _rows.Length; row++)
        {
            pivot = Math.Abs(_rows[row][column]) > Math.Abs(_rows[pivot][column]) ? row : pivot;
        }

        (_rows[column], _rows[pivot], _order[column], _order[pivot]) = (
            _rows[pivot],
            _rows[column],
            _order[pivot],
            _order[column]
        );
        double[] top = _rows[column];
        IsSingular |= !(Math.Abs(top[column]) > 0);
        for (int row = column + 1; row < _rows.Length; row++)
        {
            if (_rows[row][column] != 0)
            {
                double factor = _rows[row][column] /= top[column];
                Vectors.AddTo(_rows[row].AsSpan((column + 1)..end), -factor, top.AsSpan((column + 1)..end));
            }
        }
    }
}
