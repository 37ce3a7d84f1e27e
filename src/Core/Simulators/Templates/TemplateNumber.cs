using System.Globalization;
using PluginSparse.Files;

namespace PluginSparse.Simulators.Templates;

/// <summary>How a number is written into a template whose placeholder has no format.</summary>
internal static class TemplateNumber
{
    // CalculiX and Abaqus read this many characters of a field, and drop the rest without a word.
    private const int LongestField = 20;

    // With more digits than these, 6.775e-5 would show the error of its binary form.
    private const int SafeDigits = 15;

    /// <summary>The exact number if that fits in a field, and otherwise the nearest that does.</summary>
    public static string Write(double value)
    {
        string text = WithPoint(Numbers.Exact(value));
        for (int digits = SafeDigits; text.Length > LongestField; digits--)
        {
            double rounded = double.Parse(Numbers.Rounded(value, digits), CultureInfo.InvariantCulture);
            text = WithPoint(Numbers.Exact(rounded));
        }

        return text;
    }

    // YAML 1.1 takes 1e-05 for text, while every language reads 1.0e-05.
    private static string WithPoint(string text) =>
        text.Contains('.', StringComparison.Ordinal) ? text : text.Replace("e", ".0e", StringComparison.Ordinal);
}
