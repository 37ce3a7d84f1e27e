using PluginSparse.Files;

namespace PluginSparse.Host.Journaling;

/// <summary>
/// Converts between a study's points and the journal's values by name. A label that the study no longer lists gets a
/// negative index, which puts its runs outside the bounds, as narrowing a range does.
/// </summary>
internal sealed class JournalPoints(ParameterSpace space)
{
    private readonly List<string> _unlisted = [];

    /// <summary>The format that an entry with a point needs; null if the first will do.</summary>
    public int? Format { get; } =
        space.Parameters.Any(parameter => parameter.HasLabels) ? JournalEntry.LatestFormat : null;

    public Dictionary<string, JournalValue> Named(double[] point) =>
        space.Parameters.Zip(point).ToDictionary(pair => pair.First.Name, pair => Value(pair.First, pair.Second));

    /// <summary>Why recorded values are no point of this study, or null.</summary>
    public string? Misfit(Dictionary<string, JournalValue> values)
    {
        bool hasOwnParameters =
            values.Count == space.Parameters.Count && space.Parameters.All(own => values.ContainsKey(own.Name));
        if (!hasOwnParameters)
        {
            return $"they have the parameters {string.Join(", ", values.Keys)}";
        }

        Parameter? numeric = space.Parameters.FirstOrDefault(own =>
            !own.HasLabels && values[own.Name].Label is not null
        );
        return numeric is null ? null : $"they have labels for '{numeric.Name}'";
    }

    public double[] Point(Dictionary<string, JournalValue> values) =>
        [.. space.Parameters.Select(parameter => Number(parameter, values[parameter.Name]))];

    private JournalValue Value(Parameter parameter, double value)
    {
        if (!parameter.HasLabels)
        {
            return new JournalValue(value);
        }

        return new JournalValue(0, value < 0 ? _unlisted[-1 - (int)value] : parameter.Text(value));
    }

    private double Number(Parameter parameter, JournalValue value)
    {
        if (!parameter.HasLabels)
        {
            return value.Number;
        }

        // A list of numbers becomes one of labels when a text is added to it.
        string label = value.Label ?? Numbers.Exact(value.Number);
        for (int index = 0; index < parameter.Labels.Count; index++)
        {
            if (parameter.Labels[index] == label)
            {
                return index;
            }
        }

        if (!_unlisted.Contains(label))
        {
            _unlisted.Add(label);
        }

        return -1 - _unlisted.IndexOf(label);
    }
}
