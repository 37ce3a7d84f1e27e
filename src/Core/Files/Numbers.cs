using System.Globalization;

namespace PluginSparse.Files;

/// <summary>Numbers as text, the same in every locale.</summary>
public static class Numbers
{
    // A larger whole number would not fit the 64 bits of a program that reads it.
    private const double LargestSpelledOut = 1e18;

    // Between these shares a percentage has no point and no exponent.
    private const double LeastWholePercent = 0.1;
    private const double MostWholePercent = 1e4;

    /// <summary>The shortest text that reads back as exactly this number. Whole numbers have no point and no exponent.</summary>
    public static string Exact(double value) =>
        value
            .ToString(
                double.IsInteger(value) && Math.Abs(value) < LargestSpelledOut ? "F0" : "R",
                CultureInfo.InvariantCulture
            )
            .Replace('E', 'e');

    /// <summary>A share as a percentage with about two digits.</summary>
    public static string Percent(double share) =>
        (share is >= LeastWholePercent and < MostWholePercent ? Invariant($"{100 * share:0}") : Rounded(100 * share, 2))
        + "%";

    /// <summary>A number for people to read.</summary>
    public static string Rounded(double value, int digits = 6) =>
        value.ToString(Invariant($"g{digits}"), CultureInfo.InvariantCulture);
}
