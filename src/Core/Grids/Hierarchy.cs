namespace PluginSparse.Grids;

/// <summary>The tree of nodes: both ends are parents of the centre, and each other node has two children on the next level.</summary>
public static class Hierarchy
{
    /// <summary>The points that are one level coarser in one dimension.</summary>
    public static IEnumerable<Node[]> Parents(Node[] point, bool boundaryPoints) =>
        Varied(point, (node, _) => ParentsOf(node, boundaryPoints));

    /// <summary>The points that are one level finer in one dimension, down to a deepest level for each.</summary>
    public static IEnumerable<Node[]> Children(Node[] point, IReadOnlyList<int> maxLevels) =>
        Varied(point, (node, t) => ChildrenOf(node, maxLevels[t]));

    private static Node[] ParentsOf(Node node, bool boundaryPoints) =>
        node.Level switch
        {
            > 1 => [new Node(node.Level - 1, (node.Index >> 1) | 1)],
            1 when boundaryPoints => [new Node(0, 0), new Node(0, 1)],
            _ => [],
        };

    private static Node[] ChildrenOf(Node node, int maxLevel)
    {
        if (node.Level >= maxLevel)
        {
            return [];
        }

        if (node.Level == 0)
        {
            return [Node.Centre];
        }

        return [new Node(node.Level + 1, (2 * node.Index) - 1), new Node(node.Level + 1, (2 * node.Index) + 1)];
    }

    private static IEnumerable<Node[]> Varied(Node[] point, Func<Node, int, Node[]> others)
    {
        for (int t = 0; t < point.Length; t++)
        {
            foreach (Node other in others(point[t], t))
            {
                Node[] varied = [.. point];
                varied[t] = other;
                yield return varied;
            }
        }
    }
}
