using System.Globalization;
using System.Text.RegularExpressions;
using PluginSparse.Files;
using PluginSparse.Host.Settings;
using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Simulators;

/// <summary>Reads the point of <c>try --at x=1,y=2</c>.</summary>
internal static partial class TrialPoint
{
    // A comma separates only where a name follows, since a label may hold one.
    [GeneratedRegex(@"[,;](?=[^,;]*=)")]
    private static partial Regex Separator { get; }

    /// <summary>The point as the simulator gets it. What is not given is the study's start, or the middle of its range.</summary>
    public static double[] Read(CheckedStudy study, string? at)
    {
        ParameterSpace space = study.Study.Space;
        double[] point = [.. study.Study.Start ?? Middle(study.Study)];
        string[] names = [.. space.Parameters.Select(parameter => parameter.Name)];
        foreach (string assignment in string.IsNullOrWhiteSpace(at) ? [] : Separator.Split(at))
        {
            if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is not [string name, string text])
            {
                throw new InputException($"--at: {Excerpt.Of(assignment)} is no NAME=VALUE. Write --at x=1,y=2.");
            }

            int index = Array.IndexOf(names, name);
            if (index < 0)
            {
                throw new InputException(
                    $"--at: {Excerpt.Of(name)} is no parameter. {Spelling.Advice(name, names, "parameters")}"
                );
            }

            point[index] = Value(space.Parameters[index], text);
        }

        return study.Simulation?.Written.Round(point) ?? point;
    }

    // The range of an uncertain parameter reaches far into its tails, so its median serves.
    private static IEnumerable<double> Middle(Study study) =>
        study.Uncertainty?.Inputs.Select(input => input.Chosen?.FromUnit(0.5) ?? input.Distribution!.FromStandard(0))
        ?? study.Space.FromUnit([.. Enumerable.Repeat(0.5, study.Space.Dimension)]);

    private static double Value(Parameter parameter, string text)
    {
        string start = $"--at: {parameter.Name} cannot be {Excerpt.Of(text)}.";
        if (parameter.HasLabels)
        {
            int label = parameter.Labels.ToList().IndexOf(text);
            return label >= 0
                ? label
                : throw new InputException($"{start} {Spelling.Advice(text, parameter.Labels, "labels")}");
        }

        if (
            !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            || !double.IsFinite(value)
        )
        {
            throw new InputException($"{start} Write a number with a decimal point.");
        }

        if (!parameter.Allows(value))
        {
            throw new InputException(
                $"{start} The nearest value that it may have is {parameter.Text(parameter.Nearest(value))}."
            );
        }

        return value;
    }
}
