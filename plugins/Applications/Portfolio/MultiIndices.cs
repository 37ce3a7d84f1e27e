namespace PluginSparse.Applications.Portfolio;

internal static class MultiIndices
{
    /// <summary>All vectors of whole numbers from 0 whose sum is at most a total, in lexicographic order.</summary>
    public static IEnumerable<int[]> UpTo(int length, int total)
    {
        if (length == 0)
        {
            yield return [];
            yield break;
        }

        for (int first = 0; first <= total; first++)
        {
            foreach (int[] rest in UpTo(length - 1, total - first))
            {
                yield return [first, .. rest];
            }
        }
    }
}
