namespace PluginSparse;

/// <summary>Reads the points that a study hands to a function or reports as <see cref="Design.Parameters"/>.</summary>
public static class NamedPoints
{
    /// <summary>The text of a parameter with labels. As a number, the point holds its place in their list, from 0.</summary>
    /// <exception cref="ArgumentException">The point is not from a study, or has no such parameter.</exception>
    public static string Label(this IReadOnlyDictionary<string, double> point, string name)
    {
        if (NamedPoint.LabelOf(point, name) is not { } label)
        {
            throw new ArgumentException($"The point has no parameter '{name}' with labels.", nameof(name));
        }

        return label;
    }
}

/// <summary>The values of a point by name, which remember their parameters.</summary>
internal sealed class NamedPoint(ParameterSpace space, IEnumerable<double> point)
    : Dictionary<string, double>(space.Parameters.Zip(point, (parameter, x) => KeyValuePair.Create(parameter.Name, x)))
{
    public ParameterSpace Space => space;

    /// <summary>The label of an entry of a point or of its outputs; null if it is a number.</summary>
    public static string? LabelOf(IReadOnlyDictionary<string, double> values, string name)
    {
        Parameter? parameter = (values as NamedPoint)?.Space.Parameters.FirstOrDefault(other => other.Name == name);
        return parameter is { HasLabels: true } ? parameter.Text(values[name]) : null;
    }

    /// <summary>An entry for people to read: its label, or the rounded number.</summary>
    public static string Shown(IReadOnlyDictionary<string, double> values, string name, int digits) =>
        LabelOf(values, name) ?? Files.Numbers.Rounded(values[name], digits);
}
