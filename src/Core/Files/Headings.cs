namespace PluginSparse.Files;

/// <summary>What people add to a name when they make it the heading of a column.</summary>
internal static class Headings
{
    /// <summary>Whether a heading such as <c>Flow rate [l/min]</c> stands for a name such as <c>flow_rate</c>.</summary>
    public static bool Means(string heading, string name, StringComparison comparison)
    {
        string words = Spaced(name);
        string text = Spaced(heading);
        if (!text.StartsWith(words, comparison))
        {
            return false;
        }

        string rest = text[words.Length..].TrimStart();
        return rest.Length == 0 || UnitStart(text) == text.Length - rest.Length;
    }

    /// <summary>Whether a heading, or a cell in a row of units, says that its column is in percent.</summary>
    public static bool SaysPercent(string text) => text.AsSpan(Math.Max(UnitStart(text), 0)).Contains('%');

    // The bracket that the last one closes, or the mark in "Speed / m/s" and "Speed, m/s"; or -1.
    private static int UnitStart(string heading)
    {
        if (heading is not [.., ')' or ']'])
        {
            int mark = heading.AsSpan().IndexOfAny('/', ',');
            return mark > 0 && RowKinds.IsUnit(heading[(mark + 1)..].Trim()) ? mark : -1;
        }

        int depth = 0;
        for (int k = heading.Length - 1; k > 0; k--)
        {
            depth += heading[k] is ')' or ']' ? 1 : 0;
            depth -= heading[k] is '(' or '[' ? 1 : 0;
            if (depth == 0)
            {
                bool isIndex = heading[k - 1] != ' ' && heading[(k + 1)..^1].All(char.IsAsciiDigit);
                return isIndex ? -1 : k;
            }
        }

        return -1;
    }

    private static string Spaced(string text) => text.Replace('_', ' ').Replace('\u00A0', ' ').Trim();
}
