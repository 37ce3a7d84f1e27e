namespace PluginSparse.Fronts;

/// <summary>Compares points that have one cost for each objective. Smaller is better, and no cost is NaN.</summary>
public static class Dominance
{
    /// <summary>Whether a point is nowhere worse than another, and somewhere better.</summary>
    public static bool Beats(ReadOnlySpan<double> point, ReadOnlySpan<double> other)
    {
        bool isBetter = false;
        for (int k = 0; k < point.Length; k++)
        {
            if (point[k] > other[k])
            {
                return false;
            }

            isBetter |= point[k] < other[k];
        }

        return isBetter;
    }

    /// <summary>
    /// The items that no other beats, in the order of their first cost, then their second, and so on. Items with equal
    /// costs do not beat each other, and keep their order.
    /// </summary>
    public static List<T> Unbeaten<T>(IEnumerable<T> items, Func<T, double[]> costs)
    {
        var byCosts = Comparer<double[]>.Create((left, right) => left.AsSpan().SequenceCompareTo(right));
        List<T> unbeaten = [];
        List<double[]> distinct = [];

        // In this order, only an earlier point can beat a later one.
        foreach (T item in items.OrderBy(costs, byCosts))
        {
            double[] point = costs(item);
            if (distinct.Count > 0 && point.AsSpan().SequenceEqual(distinct[^1]))
            {
                unbeaten.Add(item);
            }
            else if (!IsBeaten(point, distinct))
            {
                unbeaten.Add(item);
                distinct.Add(point);
            }
        }

        return unbeaten;
    }

    private static bool IsBeaten(double[] point, List<double[]> earlier)
    {
        // With two objectives the latest point has the least second cost, so it beats all that any other does.
        int first = point.Length == 2 ? Math.Max(earlier.Count - 1, 0) : 0;
        for (int i = earlier.Count - 1; i >= first; i--)
        {
            if (Beats(earlier[i], point))
            {
                return true;
            }
        }

        return false;
    }
}
