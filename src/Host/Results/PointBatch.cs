using System.Runtime.CompilerServices;

namespace PluginSparse.Host.Results;

/// <summary>Some rows of a table of points: their numbers, and their cells as they are to be written again.</summary>
internal sealed class PointBatch(int capacity, int dimension) : TextWriter
{
    private readonly int[] _rowStarts = new int[capacity + 1];
    private readonly string[] _outside = new string[capacity];
    private readonly double[] _points = new double[capacity * dimension];
    private char[] _cells = [];
    private int _length;

    public override System.Text.Encoding Encoding => System.Text.Encoding.Unicode;

    public int Count { get; private set; }

    public bool IsFull => Count == capacity;

    public ReadOnlySpan<double> Points => _points.AsSpan(0, Count * dimension);

    /// <summary>Where the numbers of the row that is being written go.</summary>
    public Span<double> NextPoint => _points.AsSpan(Count * dimension, dimension);

    public ReadOnlySpan<char> Cells(int row) => _cells.AsSpan(_rowStarts[row].._rowStarts[row + 1]);

    /// <summary>The parameters of a row that lie beyond the range of the runs, with spaces between.</summary>
    public string Outside(int row) => _outside[row];

    public void EndRow(string outside)
    {
        _outside[Count] = outside;
        Count++;
        _rowStarts[Count] = _length;
    }

    public void Clear()
    {
        _length = 0;
        Count = 0;
    }

    public override void Write(char value) => Append(1)[0] = value;

    public override void Write(ReadOnlySpan<char> buffer) => buffer.CopyTo(Append(buffer.Length));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<char> Append(int count)
    {
        _length += count;
        if (_length > _cells.Length)
        {
            Array.Resize(ref _cells, 2 * _length);
        }

        return _cells.AsSpan(_length - count, count);
    }
}
