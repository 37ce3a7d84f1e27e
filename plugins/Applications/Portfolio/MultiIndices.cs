namespace PluginSparse.Applications.Portfolio;

internal static class MultiIndices
{
    /// <summary>All vectors of whole numbers from 0 whose sum is at most a total, in lexicographic order.</summary>
    public static IEnumerable<int[]> UpTo(int length, int total) =>
        length == 0
            ?
            [
                [],
            ]
            : Enumerable
                .Range(0, total + 1)
                .SelectMany(first => UpTo(length - 1, total - first).Select(rest => (int[])[first, .. rest]));
}
