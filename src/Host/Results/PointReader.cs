using System.Text;
using PluginSparse.Files;
using PluginSparse.Surrogates;

namespace PluginSparse.Host.Results;

/// <summary>
/// Reads the points at which to evaluate a surrogate, and keeps the cells of a batch of them. Formatting a number costs
/// more than reading it, so a cell that is already in our form is passed on as it is.
/// </summary>
internal sealed class PointReader
{
    // A held value may come back from a file this far off, as a share of its size.
    private const double Rounding = 1e-12;

    private readonly Surrogate _surrogate;
    private readonly CsvReader _table;
    private readonly bool _extrapolate;
    private readonly Parameter[] _parameters;
    private readonly (double Lower, double Upper)[] _safeRanges;
    private readonly StringBuilder _written = new();
    private readonly List<int> _rowStarts = [0];
    private char[] _cells = [];
    private bool _isCopied;

    public PointReader(Surrogate surrogate, CsvReader table, bool extrapolate)
    {
        _surrogate = surrogate;
        _table = table;
        _extrapolate = extrapolate;
        _parameters = [.. surrogate.Space.Parameters];
        _safeRanges = [.. surrogate.Inputs.Select(SafeRange)];
        table.Require(Enumerable.Range(0, _parameters.Length).Where(j => !_parameters[j].IsFixed));
    }

    /// <summary>The parameters of the last point that lie beyond the range of the runs, with spaces between.</summary>
    public string Outside { get; private set; } = "";

    public long OutsideCount { get; private set; }

    /// <summary>The first such value and its line, or null.</summary>
    public string? FirstOutside { get; private set; }

    public void StartBatch()
    {
        _written.Clear();
        _rowStarts.RemoveRange(1, _rowStarts.Count - 1);
        _isCopied = false;
    }

    /// <summary>The cells of a row of this batch, as CSV.</summary>
    public ReadOnlySpan<char> Cells(int row)
    {
        if (!_isCopied)
        {
            _cells = _cells.Length >= _written.Length ? _cells : new char[2 * _written.Length];
            _written.CopyTo(0, _cells, _written.Length);
            _isCopied = true;
        }

        return _cells.AsSpan(_rowStarts[row].._rowStarts[row + 1]);
    }

    /// <summary>Reads the next row's value of each input; false at the end of the table.</summary>
    public bool Read(Span<double> point)
    {
        if (!_table.Read())
        {
            return false;
        }

        var echo = new CsvWriter(new StringWriter(_written));
        int input = 0;
        Outside = "";
        for (int column = 0; column < _parameters.Length; column++)
        {
            double value = ReadCell(column, echo);
            if (_parameters[column].IsFixed)
            {
                CheckHeld(_parameters[column], value);
            }
            else
            {
                Check(input, value);
                point[input++] = value;
            }
        }

        _rowStarts.Add(_written.Length);
        OutsideCount += Outside.Length > 0 ? 1 : 0;
        return true;
    }

    // Values in here need no closer look.
    private (double, double) SafeRange(Parameter input, int t) =>
        _surrogate.Fitted.Covered is { } covered
            ? (input.FromUnitUnrounded(covered.Lower[t]), input.FromUnitUnrounded(covered.Upper[t]))
            : (input.Lower, input.Upper);

    private double ReadCell(int column, CsvWriter echo)
    {
        Parameter parameter = _parameters[column];
        ReadOnlySpan<char> cell = _table.Text(column);
        if (_table.TryPlain(cell, out double value) && cell[0] != '+' && !parameter.HasLabels)
        {
            echo.Raw(cell);
            return value;
        }

        value = _table.Has(column) ? _table.Value(column, parameter) : parameter.Lower;
        echo.Value(parameter, value);
        return value;
    }

    private void CheckHeld(Parameter parameter, double value)
    {
        if (Math.Abs(value - parameter.Lower) <= Rounding * Math.Abs(value))
        {
            return;
        }

        if (!_extrapolate)
        {
            throw _table.Error(
                $"{parameter.Name} was held at {Numbers.Exact(parameter.Lower)}, "
                    + "so the surrogate knows no other value of it. Remove the column."
            );
        }

        Flag(parameter, value);
    }

    private void Check(int input, double value)
    {
        if (value >= _safeRanges[input].Lower && value <= _safeRanges[input].Upper)
        {
            return;
        }

        if (_surrogate.Refusal(input, value, _extrapolate) is { } refusal)
        {
            throw _table.Error($"{refusal}. Correct the point{(_extrapolate ? "" : ", or pass --extrapolate")}.");
        }

        if (_surrogate.IsBeyondRuns(input, value))
        {
            Flag(_surrogate.Inputs[input], value);
        }
    }

    private void Flag(Parameter parameter, double value)
    {
        Outside = Outside.Length == 0 ? parameter.Name : $"{Outside} {parameter.Name}";
        FirstOutside ??= Invariant($"{parameter.Name} = {parameter.Text(value)} in line {_table.Line}");
    }
}
