namespace PluginSparse.Surrogates;

/// <summary>Finds the runs that were made at the same point. An honest test of a surrogate leaves them out together.</summary>
public static class Repeats
{
    /// <summary>The rows that have a finite value of an output, grouped by their point, in the order of the table.</summary>
    public static int[][] Of(RunTable runs, int output)
    {
        double[] values = runs.Values[output];
        return
        [
            .. Enumerable
                .Range(0, values.Length)
                .Where(row => double.IsFinite(values[row]))
                .GroupBy(row => runs.Points[row], SamePoint)
                .Select(rows => rows.ToArray()),
        ];
    }

    /// <summary>Compares points by their coordinates.</summary>
    public static IEqualityComparer<double[]> SamePoint { get; } =
        EqualityComparer<double[]>.Create((a, b) => a.AsSpan().SequenceEqual(b), point => (int)Hash(point));

    /// <summary>A number that looks random, and is the same for the same point in every process.</summary>
    public static ulong Hash(ReadOnlySpan<double> point, int seed = 0)
    {
        // 2⁶⁴ over the golden ratio, as in Knuth's multiplicative hashing.
        const ulong Multiplier = 0x9E3779B97F4A7C15;
        ulong hash = (ulong)seed;
        foreach (double coordinate in point)
        {
            // Adding zero turns -0 into 0.
            hash = (hash + BitConverter.DoubleToUInt64Bits(coordinate + 0.0) + 1) * Multiplier;
            hash = (hash ^ (hash >> 32)) * Multiplier;
            hash ^= hash >> 29;
        }

        return hash;
    }
}
