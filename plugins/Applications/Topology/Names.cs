namespace PluginSparse.Applications.Topology;

/// <summary>Names and points as users type and read them.</summary>
internal static class Names
{
    private const int LongestQuote = 60;

    /// <summary>Whether a user typed this name, in any letter case and with any mark between its words.</summary>
    public static bool Match(string name, string typed) =>
        name.Equals(typed.Trim().Replace('_', '-').Replace(' ', '-'), StringComparison.OrdinalIgnoreCase);

    /// <summary>A user's text for a message: short, and without control characters.</summary>
    public static string Quote(string typed) =>
        $"'{string.Concat(typed.Take(LongestQuote).Select(c => char.IsControl(c) ? '?' : c))}'";

    public static string Axis(int axis) => "xyz"[axis..(axis + 1)];

    public static string Point(IEnumerable<double> point) =>
        $"({string.Join(", ", point.Select(coordinate => Files.Numbers.Rounded(coordinate)))})";
}
