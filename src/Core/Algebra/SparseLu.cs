using System.Runtime.CompilerServices;

namespace PluginSparse.Algebra;

/// <summary>LU factors with row pivoting of a sparse square matrix, whose columns are eliminated in their order.</summary>
internal sealed class SparseLu
{
    // Fill-in decays exponentially; far below rounding it would only slow the processor down with denormal numbers.
    private const double Negligible = 1e-40;

    // What is left of each row. That is the first entries of its array, which is the caller's until the row changes.
    private readonly Entry[][] _upper;
    private readonly int[] _lengths;
    private readonly bool[] _isChanged;

    // Each row waits in a linked list at its first column.
    private readonly int[] _firstWaiting;
    private readonly int[] _nextWaiting;

    private readonly int[] _pivots;
    private readonly List<(int Row, int Pivot, double Factor)> _eliminations = [];

    private SparseLu(Entry[][] rows)
    {
        _upper = [.. rows];
        _lengths = Array.ConvertAll(rows, row => row.Length);
        _isChanged = new bool[rows.Length];
        _firstWaiting = Array.ConvertAll(rows, _ => -1);
        _nextWaiting = new int[rows.Length];
        _pivots = new int[rows.Length];
    }

    /// <summary>The factors of rows whose entries ascend by column, or null if the matrix is singular.</summary>
    public static SparseLu? Of(Entry[][] rows)
    {
        var factors = new SparseLu(rows);
        for (int row = 0; row < rows.Length; row++)
        {
            factors.Queue(row);
        }

        var merged = new Entry[rows.Length];
        for (int column = 0; column < rows.Length; column++)
        {
            if (factors._firstWaiting[column] < 0)
            {
                return null;
            }

            factors.Eliminate(column, merged);
        }

        return factors;
    }

    /// <summary>Solves for a right-hand side, which is overwritten on the way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<double> right, Span<double> solution)
    {
        foreach ((int row, int pivot, double factor) in _eliminations)
        {
            right[row] -= factor * right[pivot];
        }

        for (int column = right.Length - 1; column >= 0; column--)
        {
            ReadOnlySpan<Entry> row = Row(_pivots[column]);
            double sum = right[_pivots[column]];
            foreach (Entry entry in row[1..])
            {
                sum -= entry.Value * solution[entry.Column];
            }

            solution[column] = sum / row[0].Value;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Entry> Row(int row) => new(_upper[row], 0, _lengths[row]);

    private void Queue(int row)
    {
        if (_lengths[row] > 0)
        {
            int column = _upper[row][0].Column;
            _nextWaiting[row] = _firstWaiting[column];
            _firstWaiting[column] = row;
        }
    }

    private void Eliminate(int column, Entry[] merged)
    {
        int pivot = LargestWaiting(column);
        _pivots[column] = pivot;
        int row = _firstWaiting[column];
        while (row >= 0)
        {
            int following = _nextWaiting[row];
            if (row != pivot)
            {
                double factor = _upper[row][0].Value / _upper[pivot][0].Value;
                _eliminations.Add((row, pivot, factor));
                int length = Subtract(Row(row)[1..], factor, Row(pivot)[1..], merged);
                Replace(row, merged.AsSpan(0, length));
                Queue(row);
            }

            row = following;
        }
    }

    private int LargestWaiting(int column)
    {
        int largest = _firstWaiting[column];
        for (int row = largest; row >= 0; row = _nextWaiting[row])
        {
            if (Math.Abs(_upper[row][0].Value) > Math.Abs(_upper[largest][0].Value))
            {
                largest = row;
            }
        }

        return largest;
    }

    // A row is changed many times, so it gets an array of its own once, with room for fill-in.
    private void Replace(int row, ReadOnlySpan<Entry> entries)
    {
        if (!_isChanged[row] || _upper[row].Length < entries.Length)
        {
            _upper[row] = new Entry[entries.Length * 3 / 2];
            _isChanged[row] = true;
        }

        entries.CopyTo(_upper[row]);
        _lengths[row] = entries.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Subtract(ReadOnlySpan<Entry> row, double factor, ReadOnlySpan<Entry> pivot, Entry[] result)
    {
        int count = 0;
        int inRow = 0;
        int inPivot = 0;
        while (inRow < row.Length || inPivot < pivot.Length)
        {
            int rowColumn = inRow < row.Length ? row[inRow].Column : int.MaxValue;
            int pivotColumn = inPivot < pivot.Length ? pivot[inPivot].Column : int.MaxValue;
            double value = 0;
            if (rowColumn <= pivotColumn)
            {
                value = row[inRow++].Value;
            }

            if (pivotColumn <= rowColumn)
            {
                value -= factor * pivot[inPivot++].Value;
            }

            if (Math.Abs(value) > Negligible)
            {
                result[count++] = new Entry(Math.Min(rowColumn, pivotColumn), value);
            }
        }

        return count;
    }

    public readonly record struct Entry(int Column, double Value);
}
