namespace PluginSparse.Host.Settings;

/// <summary>Finds what a user meant.</summary>
internal static class Spelling
{
    private const int MostListed = 40;

    // A misspelling has up to one edit in three letters, and no more than this in all.
    private const int MostEdits = 3;
    private const int LettersPerEdit = 3;

    // Comparing costs the square of the length, and nobody misspells a name this long.
    private const int LongestCompared = 100;

    public static bool SameKey(string a, string b) =>
        a.Replace('-', '_').Equals(b.Replace('-', '_'), StringComparison.OrdinalIgnoreCase);

    /// <summary>A sentence that offers the nearest of the known names or else lists them.</summary>
    public static string Advice(string name, IEnumerable<string> known, string plural)
    {
        if (Nearest(name, known) is { } nearest)
        {
            return $"Did you mean '{nearest}'?";
        }

        return known.Any()
            ? $"The {plural} here are: {string.Join(", ", known.Take(MostListed))}."
            : $"There are no {plural} here; remove it.";
    }

    /// <summary>The first of the known names that need the fewest edits, if those are few; else null.</summary>
    public static string? Nearest(string name, IEnumerable<string> known)
    {
        if (name.Length >= LongestCompared)
        {
            return null;
        }

        string? nearest = null;
        int allowed = Math.Min(MostEdits, (name.Length + 1) / LettersPerEdit);
        foreach (string other in known.Where(other => Math.Abs(other.Length - name.Length) <= MostEdits))
        {
            int edits = Edits(name.ToUpperInvariant(), other.ToUpperInvariant());
            if (edits <= allowed)
            {
                nearest = other;
                allowed = edits - 1;
            }
        }

        return nearest;
    }

    // Edits of one letter, where swapping two neighbours counts as one. edits[i, j] is for the first i and j letters.
    private static int Edits(string a, string b)
    {
        int[,] edits = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                int byDropping = Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1;
                int byReplacing = edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                edits[i, j] = Math.Min(byDropping, byReplacing);
                bool areSwapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
                if (areSwapped)
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[a.Length, b.Length];
    }
}
