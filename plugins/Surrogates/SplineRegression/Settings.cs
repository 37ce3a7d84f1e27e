namespace PluginSparse.Surrogates.SplineRegression;

/// <summary>
/// The different points at which one output is known, in an order that is random and fixed by the seed. Repeats count
/// as one setting with their mean value, so that they are left out together.
/// </summary>
internal sealed class Settings
{
    private readonly RunTable _table;
    private readonly double[] _values;

    // The rows with a value, those of one setting together, and where each setting's rows begin.
    private readonly int[] _rows;
    private readonly List<int> _starts = [];

    /// <param name="table">The runs.</param>
    /// <param name="output">The output.</param>
    /// <exception cref="InputException">No run gave the output.</exception>
    public Settings(RunTable table, int output)
    {
        _table = table;
        _values = table.Values[output];
        _rows = [.. Enumerable.Range(0, _values.Length).Where(row => double.IsFinite(_values[row]))];
        if (_rows.Length == 0)
        {
            throw new InputException($"No run gave a value of '{table.Outputs[output]}', so there is nothing to fit.");
        }

        ulong[] keys = Array.ConvertAll(_rows, row => Repeats.Hash(table.Points[row], table.Seed));
        Array.Sort(keys, _rows);
        for (int k = 0; k < keys.Length; k++)
        {
            if (k == 0 || !Repeats.SamePoint.Equals(table.Points[_rows[k]], table.Points[_rows[k - 1]]))
            {
                _starts.Add(k);
            }
        }

        _starts.Add(keys.Length);
        double lowest = _rows.Min(row => _values[row]);
        double highest = _rows.Max(row => _values[row]);
        Middle = (lowest / 2) + (highest / 2);
        HalfRange = highest > lowest ? (highest / 2) - (lowest / 2) : 1;
    }

    public int Count => _starts.Count - 1;

    public int Dimension => _table.Space.Dimension;

    public double Middle { get; }

    public double HalfRange { get; }

    public ReadOnlySpan<int> Rows(int setting) => _rows.AsSpan(_starts[setting].._starts[setting + 1]);

    public double[] Point(int setting) => _table.Points[_rows[_starts[setting]]];

    /// <summary>The mean of a setting's runs, with the output's range laid over [-1, 1].</summary>
    public double Value(int setting)
    {
        double sum = 0;
        foreach (int row in Rows(setting))
        {
            sum += (_values[row] - Middle) / HalfRange;
        }

        return sum / Rows(setting).Length;
    }
}
