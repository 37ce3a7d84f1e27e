using System.Globalization;
using PluginSparse.Files;
using PluginSparse.Host.Settings;
using PluginSparse.Simulators.Templates;

namespace PluginSparse.Host.Simulators;

/// <summary>
/// The values that a simulator can get. Where a placeholder writes fewer digits than a value has, the value is rounded
/// before its run is recorded, so that the journal, the search and every other placeholder have the same number.
/// </summary>
internal sealed class WrittenValues
{
    private const int MostChecked = 1000;

    private readonly Simulator _simulator;
    private readonly IReadOnlyList<Parameter> _parameters;
    private readonly HashSet<ValueFormat>[] _formats;
    private readonly bool[] _isUsed;
    private readonly bool[] _isPlainInTemplate;

    private WrittenValues(Simulator simulator, ParameterSpace space)
    {
        _simulator = simulator;
        _parameters = space.Parameters;
        _formats = [.. _parameters.Select(_ => new HashSet<ValueFormat>())];
        _isUsed = new bool[_parameters.Count];
        _isPlainInTemplate = new bool[_parameters.Count];
        foreach (string word in simulator.Command.Append(simulator.Folder ?? ""))
        {
            Note(RunValues.InKey(simulator, word), isTemplate: false);
        }

        foreach (byte[] template in simulator.Templates.Values)
        {
            Note(
                new TemplateText(template, simulator.Placeholder, RunValues.Names(simulator)).Placeholders,
                isTemplate: true
            );
        }
    }

    /// <exception cref="InputException">A format cannot write a parameter's values.</exception>
    public static WrittenValues Of(Setting table, Simulator simulator, ParameterSpace space)
    {
        var written = new WrittenValues(simulator, space);
        for (int index = 0; index < space.Parameters.Count; index++)
        {
            if (written.Fault(index) is { } fault)
            {
                throw table.Error(fault);
            }
        }

        return written;
    }

    /// <summary>The nearest point within the bounds that all placeholders write exactly.</summary>
    public double[] Round(double[] point) => [.. point.Select((value, index) => Round(index, value))];

    /// <summary>Warnings for parameters that the simulator does not see, or whose values overflow their field.</summary>
    public IEnumerable<string> Doubts()
    {
        for (int index = 0; index < _parameters.Count && _simulator.Command.Count > 0; index++)
        {
            Parameter parameter = _parameters[index];
            string placeholder = _simulator.Placeholder.Replace(
                PlaceholderSyntax.NameWord,
                parameter.Name,
                StringComparison.Ordinal
            );
            if (!_isUsed[index])
            {
                yield return $"Neither the command nor a template has the placeholder {placeholder}, so the simulator does not see that parameter.";
            }

            foreach (ValueFormat format in _formats[index].Where(format => format.Width > 0))
            {
                string widest = new[] { parameter.Lower, parameter.Upper }
                    .Select(format.Write)
                    .MaxBy(text => text.Length)!;
                if (widest.Length > format.Width)
                {
                    yield return $"The format {format.Text} writes {parameter.Name} as {widest}, which is wider than its field.";
                }
            }
        }
    }

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture) + 0.0;

    private void Note(IEnumerable<Placeholder> placeholders, bool isTemplate)
    {
        foreach (Placeholder placeholder in placeholders.Where(placeholder => placeholder.Name < _parameters.Count))
        {
            _isUsed[placeholder.Name] = true;
            if (_parameters[placeholder.Name].HasLabels)
            {
                continue;
            }

            if (placeholder.Format is { IsForText: false } format)
            {
                _formats[placeholder.Name].Add(format);
            }
            else
            {
                _isPlainInTemplate[placeholder.Name] |= isTemplate;
            }
        }
    }

    private string? Fault(int index)
    {
        Parameter parameter = _parameters[index];
        if (_formats[index].Count == 0)
        {
            return null;
        }

        string formats = string.Join(" and ", _formats[index].Select(format => format.Text));
        string start = $"the format {formats} of the parameter '{parameter.Name}' cannot write";
        if (parameter.IsDiscrete || parameter.IsFixed)
        {
            double[] values = parameter.IsFixed ? [] : [.. parameter.AllowedValues().Take(MostChecked)];
            double[] lost =
            [
                .. values
                    .Append(parameter.Upper)
                    .Where(value => parameter.Allows(value) && AsWritten(index, value) != value),
            ];
            return lost.Length == 0 ? null : $"{start} its value {Numbers.Exact(lost[0])}. Give it more digits.";
        }

        double lowest = AsWritten(index, Round(index, parameter.Lower));
        double highest = AsWritten(index, Round(index, parameter.Upper));
        bool hasRoom = parameter.Lower <= lowest && lowest < highest && highest <= parameter.Upper;
        return hasRoom ? null : $"{start} two different values within its bounds. Give it more digits.";
    }

    private double Round(int index, double value)
    {
        Parameter parameter = _parameters[index];
        double written = AsWritten(index, value);

        // Rounding may cross a bound. A step back that doubles each time soon reaches the next value inside.
        double step = value - written;
        bool IsInside(double number) => number >= parameter.Lower && number <= parameter.Upper;
        while (!IsInside(written) && step != 0 && Math.Abs(step) <= parameter.Upper - parameter.Lower)
        {
            written = AsWritten(index, value + step);
            step *= 2;
        }

        return parameter.Allows(written) ? written : value;
    }

    // A value that the coarsest format has written is one that the finer ones write exactly.
    private double AsWritten(int index, double value)
    {
        double written = _isPlainInTemplate[index] ? Parse(TemplateNumber.Write(value)) : value;
        foreach (ValueFormat format in _formats[index])
        {
            written = double.IsFinite(written) ? Parse(format.Write(written)) : written;
        }

        return written;
    }
}
