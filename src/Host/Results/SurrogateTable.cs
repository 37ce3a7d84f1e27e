using PluginSparse.Files;
using PluginSparse.Surrogates;

namespace PluginSparse.Host.Results;

/// <summary>What <c>eval</c> adds to the values, and what it allows.</summary>
internal sealed record TableOptions
{
    public bool Deviation { get; init; }

    public bool Gradient { get; init; }

    public bool Hessian { get; init; }

    /// <summary>Whether a last column names the parameters that lie beyond the range of the runs.</summary>
    public bool Outside { get; init; }

    public bool Extrapolate { get; init; }
}

/// <summary>Streams a table of points through a surrogate, in batches, so that memory does not grow with the table.</summary>
internal sealed class SurrogateTable
{
    private const int MostRowsPerBatch = 16_384;
    private const int MostNumbersPerBatch = 2_000_000;

    private readonly Surrogate _surrogate;
    private readonly TableOptions _options;
    private readonly int _rows;

    // The groups of columns that follow the parameters. One that is not wanted is empty.
    private readonly double[] _values;
    private readonly double[] _deviations;
    private readonly double[] _gradients;
    private readonly double[] _hessians;
    private bool _hasOwnDeviations = true;
    private bool _hasHeader;

    public SurrogateTable(Surrogate surrogate, TableOptions options)
    {
        int d = surrogate.Inputs.Count;
        int outputs = surrogate.Outputs.Count;
        _surrogate = surrogate;
        _options = options;
        _rows = Math.Clamp(MostNumbersPerBatch / (outputs * d * (options.Hessian ? d : 1)), 1, MostRowsPerBatch);
        _values = new double[_rows * outputs];
        _deviations = new double[options.Deviation ? _values.Length : 0];
        _gradients = new double[options.Gradient ? _values.Length * d : 0];
        _hessians = new double[options.Hessian ? _values.Length * d * d : 0];
    }

    /// <summary>The names of the columns to read: all parameters, fixed ones included.</summary>
    public string[] Columns => [.. _surrogate.Space.Parameters.Select(parameter => parameter.Name)];

    /// <summary>Returns what to warn of.</summary>
    public List<string> Write(CsvReader table, TextWriter output)
    {
        var points = new PointReader(_surrogate, table, _options.Extrapolate);
        var csv = new CsvWriter(output);
        using var even = new PointBatch(_rows, _surrogate.Inputs.Count);
        using var odd = new PointBatch(_rows, _surrogate.Inputs.Count);
        PointBatch batch = even;
        points.Refill(batch);
        while (batch.IsFull)
        {
            PointBatch next = batch == even ? odd : even;
            AnswerWhileReading(batch, csv, points, next);
            batch = next;
        }

        Answer(batch, csv);
        return Warnings(points);
    }

    // Reading takes about as long as evaluating and writing, so each gets a core.
    private void AnswerWhileReading(PointBatch batch, CsvWriter csv, PointReader points, PointBatch next)
    {
        Task answering = Task.Run(() => Answer(batch, csv));
        try
        {
            points.Refill(next);
        }
        finally
        {
            answering.GetAwaiter().GetResult();
        }
    }

    private void Answer(PointBatch batch, CsvWriter csv)
    {
        if (batch.Count > 0)
        {
            Evaluate(batch.Points, batch.Count);
        }

        // The header waits for the first batch, so that a short table with a fault prints nothing.
        if (!_hasHeader)
        {
            csv.Header(Header());
            _hasHeader = true;
        }

        WriteRows(batch, csv);
    }

    private List<string> Warnings(PointReader points)
    {
        List<string> warnings = [];
        if (points.FirstOutside is { } first)
        {
            string advice = _options.Outside ? "" : " Pass --outside for a column that marks each.";
            warnings.Add(
                Invariant($"{points.OutsideCount:N0} of the points are outside the range of the runs, ")
                    + $"where a prediction is a guess. The first is {first}.{advice}"
            );
        }

        if (!_hasOwnDeviations)
        {
            string given =
                _surrogate.Errors.Count == 0 ? "and its error is not known, so sd is empty" : "so sd is its RMS error";
            warnings.Add($"The surrogate '{_surrogate.Name}' has no standard deviation for each point, {given}.");
        }

        return warnings;
    }

    private List<string> Header()
    {
        IReadOnlyList<string> outputs = _surrogate.Outputs;
        string[] byInput = [.. _surrogate.Inputs.Select(input => $"d({input.Name})")];
        List<string> header = [.. Columns, .. outputs];
        if (_options.Deviation)
        {
            header.AddRange(outputs.Select(f => $"sd({f})"));
        }

        if (_options.Gradient)
        {
            header.AddRange(from f in outputs from dx in byInput select $"d({f})/{dx}");
        }

        if (_options.Hessian)
        {
            header.AddRange(from f in outputs from dx in byInput from dy in byInput select $"d2({f})/{dx}{dy}");
        }

        if (_options.Outside)
        {
            header.Add("outside");
        }

        return header;
    }

    private void Evaluate(ReadOnlySpan<double> points, int count)
    {
        Span<double> values = Rows(_values, 0, count);
        if (_options.Deviation)
        {
            _hasOwnDeviations = _surrogate.EvaluateDeviations(
                points,
                values,
                Rows(_deviations, 0, count),
                _options.Extrapolate
            );
        }

        if (!_options.Deviation || _options.Gradient || _options.Hessian)
        {
            _surrogate.Evaluate(
                points,
                values,
                Rows(_gradients, 0, count),
                Rows(_hessians, 0, count),
                _options.Extrapolate
            );
        }
    }

    private void WriteRows(PointBatch batch, CsvWriter csv)
    {
        double[][] groups = Array.FindAll([_values, _deviations, _gradients, _hessians], group => group.Length > 0);
        for (int row = 0; row < batch.Count; row++)
        {
            csv.Raw(batch.Cells(row));
            foreach (double[] group in groups)
            {
                csv.Numbers(Rows(group, row, 1));
            }

            if (_options.Outside)
            {
                csv.Text(batch.Outside(row));
            }

            csv.EndRow();
        }
    }

    private Span<double> Rows(double[] all, int first, int count)
    {
        int width = all.Length / _rows;
        return all.AsSpan(first * width, count * width);
    }
}
