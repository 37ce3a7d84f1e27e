using PluginSparse.Files;
using PluginSparse.Surrogates;

namespace PluginSparse.Host.Results;

/// <summary>
/// Reads the points at which to evaluate a surrogate. Formatting a number costs more than reading it, so a cell
/// that is already in our form is passed on as it is.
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

    // The parameters of the present row that lie beyond the range of the runs.
    private string _outside = "";

    public PointReader(Surrogate surrogate, CsvReader table, bool extrapolate)
    {
        _surrogate = surrogate;
        _table = table;
        _extrapolate = extrapolate;
        _parameters = [.. surrogate.Space.Parameters];
        _safeRanges = [.. surrogate.Inputs.Select(SafeRange)];
        table.Require(Enumerable.Range(0, _parameters.Length).Where(j => !_parameters[j].IsFixed));
    }

    /// <summary>How many points lie beyond the range of the runs.</summary>
    public long OutsideCount { get; private set; }

    /// <summary>The first such value and its line, or null.</summary>
    public string? FirstOutside { get; private set; }

    /// <summary>Reads the next rows, until the batch is full or the table ends.</summary>
    public void Refill(PointBatch batch)
    {
        batch.Clear();
        while (!batch.IsFull && _table.Read())
        {
            AddRow(batch);
        }
    }

    private void AddRow(PointBatch batch)
    {
        var echo = new CsvWriter(batch);
        Span<double> point = batch.NextPoint;
        int input = 0;
        _outside = "";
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

        batch.EndRow(_outside);
        OutsideCount += _outside.Length > 0 ? 1 : 0;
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
        _outside = _outside.Length == 0 ? parameter.Name : $"{_outside} {parameter.Name}";
        FirstOutside ??= Invariant($"{parameter.Name} = {parameter.Text(value)} in line {_table.Line}");
    }
}
