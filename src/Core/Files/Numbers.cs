using System.Globalization;

namespace PluginSparse.Files;

/// <summary>Numbers as text, the same in every locale.</summary>
public static class Numbers
{
    /// <summary>The shortest text that reads back as exactly this number. Whole numbers have no point and no exponent.</summary>
    public static string Exact(double value) =>
        value
            .ToString(double.IsInteger(value) && Math.Abs(value) < 1e18 ? "F0" : "R", CultureInfo.InvariantCulture)
            .Replace('E', 'e');

    /// <summary>A share as a percentage with about two digits.</summary>
    public static string Percent(double share) =>
        (share is >= 0.1 and < 1e4 ? Invariant($"{100 * share:0}") : Rounded(100 * share, 2)) + "%";

    /// <summary>A number for people to read.</summary>
    public static string Rounded(double value, int digits = 6) =>
        value.ToString(Invariant($"g{digits}"), CultureInfo.InvariantCulture);
}
