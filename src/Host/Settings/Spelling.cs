namespace PluginSparse.Host.Settings;

/// <summary>Finds what a user meant.</summary>
internal static class Spelling
{
    private const int MostListed = 40;

    public static bool SameKey(string a, string b) =>
        a.Replace('-', '_').Equals(b.Replace('-', '_'), StringComparison.OrdinalIgnoreCase);

    /// <summary>A sentence that offers the nearest of the known names or else lists them.</summary>
    public static string Advice(string name, IEnumerable<string> known, string plural) =>
        Nearest(name, known) is { } nearest ? $"Did you mean '{nearest}'?"
        : known.Any() ? $"The {plural} here are: {string.Join(", ", known.Take(MostListed))}."
        : $"There are no {plural} here; remove it.";

    public static string? Nearest(string name, IEnumerable<string> known) =>
        known
            .Where(other => Math.Abs(other.Length - name.Length) <= 3 && name.Length < 100)
            .Select(other => (Name: other, Distance: Distance(name.ToUpperInvariant(), other.ToUpperInvariant())))
            .Where(candidate => candidate.Distance <= Math.Min(3, (name.Length + 1) / 3))
            .OrderBy(candidate => candidate.Distance)
            .Select(candidate => candidate.Name)
            .FirstOrDefault();

    // Edits of one letter, where swapping two neighbours counts as one.
    private static int Distance(string a, string b)
    {
        int[,] cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1,
                            cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
