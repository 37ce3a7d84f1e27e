using PluginSparse.Files;
using PluginSparse.Surrogates;

namespace PluginSparse.Host.Results;

/// <summary>Streams a table of points through a surrogate, in batches, so that memory does not grow with the table.</summary>
internal sealed class SurrogateTable(Surrogate surrogate, bool gradient, bool hessian, bool extrapolate)
{
    private readonly int _d = surrogate.Inputs.Count;
    private readonly int _outputs = surrogate.Outputs.Count;

    /// <summary>The names of the columns to read: all parameters, fixed ones included.</summary>
    public IReadOnlyList<string> Columns { get; } = [.. surrogate.Space.Parameters.Select(parameter => parameter.Name)];

    public void Write(CsvReader table, TextWriter output)
    {
        Parameter[] parameters = [.. surrogate.Space.Parameters];
        table.Require(Enumerable.Range(0, parameters.Length).Where(j => !parameters[j].IsFixed));
        int rows = Math.Clamp(2_000_000 / (_outputs * _d * (hessian ? _d : 1)), 1, 4096);
        double[] points = new double[rows * _d],
            values = new double[rows * _outputs];
        double[] slopes = new double[gradient ? values.Length * _d : 0],
            curvatures = new double[hessian ? values.Length * _d * _d : 0];

        // Formatting a number costs more than reading it, so cells that are already in our form are passed on as they are.
        using var echo = new StringWriter();
        int[] ends = new int[rows + 1];
        char[] text = [];
        var csv = new CsvWriter(output);
        for (int count = rows, batch = 0; count == rows; batch++)
        {
            echo.GetStringBuilder().Clear();
            for (count = 0; count < rows && table.Read(); count++)
            {
                ReadRow(table, parameters, points.AsSpan(count * _d, _d), new CsvWriter(echo));
                ends[count + 1] = echo.GetStringBuilder().Length;
            }

            text = text.Length >= ends[count] ? text : new char[2 * ends[count]];
            echo.GetStringBuilder().CopyTo(0, text, ends[count]);
            surrogate.Evaluate(
                points.AsSpan(0, count * _d),
                Rows(values, count, rows),
                Rows(slopes, count, rows),
                Rows(curvatures, count, rows),
                extrapolate
            );
            if (batch == 0)
            {
                csv.Header(Header());
            }

            for (int row = 0; row < count; row++)
            {
                csv.Raw(text.AsSpan(ends[row]..ends[row + 1]));
                foreach (double[] part in (ReadOnlySpan<double[]>)[values, slopes, curvatures])
                {
                    csv.Numbers(part.AsSpan(row * (part.Length / rows), part.Length / rows));
                }

                csv.EndRow();
            }
        }
    }

    private static Span<double> Rows(double[] all, int count, int rows) => all.AsSpan(0, all.Length / rows * count);

    private IEnumerable<string> Header() =>
        [
            .. Columns,
            .. surrogate.Outputs,
            .. from f in surrogate.Outputs from x in surrogate.Inputs where gradient select $"d({f})/d({x.Name})",
            .. from f in surrogate.Outputs
            from x in surrogate.Inputs
            from y in surrogate.Inputs
            where hessian
            select $"d2({f})/d({x.Name})d({y.Name})",
        ];

    private void ReadRow(CsvReader table, Parameter[] parameters, Span<double> point, CsvWriter echo)
    {
        for (int j = 0, t = 0; j < parameters.Length; j++)
        {
            ReadOnlySpan<char> cell = table.Text(j);
            if (table.TryPlain(cell, out double value) && cell[0] != '+')
            {
                echo.Raw(cell);
            }
            else
            {
                echo.Number(value = table.Has(j) ? table.Number(j) : parameters[j].Lower);
            }

            if (parameters[j].IsFixed)
            {
                if (Math.Abs(value - parameters[j].Lower) > 1e-12 * Math.Abs(value))
                {
                    throw table.Error(
                        $"{parameters[j].Name} was held at {Numbers.Exact(parameters[j].Lower)}, so the surrogate knows no other value of it. Remove the column."
                    );
                }
            }
            else
            {
                point[t] = surrogate.Refusal(t++, value, extrapolate) is { } refusal
                    ? throw table.Error(
                        $"{refusal}. Correct the point{(extrapolate ? "" : ", or pass --extrapolate")}."
                    )
                    : value;
            }
        }
    }
}
