using System.Runtime.CompilerServices;
using PluginSparse.Kernel;

namespace PluginSparse.Grids;

/// <summary>Changes the values on one pole in place. They come by ascending rank of their nodes.</summary>
public delegate void PoleOperator(Span<double> values);

/// <summary>The poles of a grid along one dimension: the sets of points that differ only in it.</summary>
public sealed class Poles
{
    private readonly List<Node[]> _patterns = [];
    private readonly List<int> _patternOfPole = [];
    private readonly int[] _points;

    private Poles(int[] points) => _points = points;

    /// <summary>The distinct lists of nodes that the poles have, each by ascending rank.</summary>
    public IReadOnlyList<Node[]> Patterns => _patterns;

    /// <summary>The poles along each dimension.</summary>
    public static Poles[] Of(SparseGrid grid) =>
        LevelSet.Of(grid) is { } levels
            ? [.. Enumerable.Range(0, grid.Dimension).Select(t => FromLevels(levels, grid.Count, t))]
            : [.. Enumerable.Range(0, grid.Dimension).Select(t => FromPoints(grid, t))];

    /// <summary>Applies to each pole the operator of its pattern.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(IReadOnlyList<PoleOperator> operators, double[] values)
    {
        double[] buffer = new double[_patterns.Max(pattern => pattern.Length)];
        PoleOperator[] byPattern = [.. operators];
        int next = 0;
        foreach (int pattern in _patternOfPole)
        {
            ReadOnlySpan<int> points = _points.AsSpan(next, _patterns[pattern].Length);
            for (int k = 0; k < points.Length; k++)
            {
                buffer[k] = values[points[k]];
            }

            byPattern[pattern](buffer.AsSpan(0, points.Length));
            for (int k = 0; k < points.Length; k++)
            {
                values[points[k]] = buffer[k];
            }

            next += points.Length;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Poles FromLevels(LevelSet set, int count, int t)
    {
        var poles = new Poles(new int[count]);
        int[] points = poles._points;
        for (int root = 0, next = 0; root < set.Levels.Count; root++)
        {
            if (set.Levels[root][t] != set.Lowest)
            {
                continue;
            }

            int depth = 1;
            while (set.Neighbour(root, t, depth) >= 0)
            {
                depth++;
            }

            int firstRank = Subspaces.FirstRank(set.Lowest);
            while (poles._patterns.Count < depth)
            {
                int lastRank = 1 << (set.Lowest + poles._patterns.Count);
                poles._patterns.Add([.. Enumerable.Range(firstRank, lastRank - firstRank + 1).Select(Node.FromRank)]);
            }

            int length = poles._patterns[depth - 1].Length,
                stride = (int)Subspaces.Size(set.Levels[root].AsSpan(t + 1));
            int number = set.Points(root).Length / Subspaces.Width(set.Lowest),
                strideBits = int.Log2(stride);
            for (int step = 0; step < depth; step++)
            {
                ReadOnlySpan<int> block = set.Points(step == 0 ? root : set.Neighbour(root, t, step));
                int width = Subspaces.Width(set.Lowest + step),
                    offset = next + Subspaces.FirstRank(set.Lowest + step) - firstRank;
                for (int k = 0, widthBits = int.Log2(width); k < block.Length; k++)
                {
                    int pole = (k >> (strideBits + widthBits) << strideBits) + (k & (stride - 1));
                    points[offset + (pole * length) + ((k >> strideBits) & (width - 1))] = block[k];
                }
            }

            poles._patternOfPole.AddRange(Enumerable.Repeat(depth - 1, number));
            next += number * length;
        }

        return poles;
    }

    private static Poles FromPoints(SparseGrid grid, int t)
    {
        var feet = new SparseGrid(grid.Dimension);
        var foot = new Node[grid.Dimension];
        int[] poleOfPoint = new int[grid.Count];
        for (int k = 0; k < grid.Count; k++)
        {
            grid[k].CopyTo(foot);
            foot[t] = default;
            poleOfPoint[k] = feet.Add(foot) ? feet.Count - 1 : feet.IndexOf(foot);
        }

        (int[] starts, int[] points) = Buckets.Sort(poleOfPoint, feet.Count);
        int[] ranks = Array.ConvertAll(points, k => grid[k][t].Rank);
        var poles = new Poles(points);
        var known = new Dictionary<Node[], int>(SequenceComparer<Node>.Instance);
        for (int pole = 0; pole < feet.Count; pole++)
        {
            Array.Sort(ranks, points, starts[pole], starts[pole + 1] - starts[pole]);
            Node[] pattern = Array.ConvertAll(ranks[starts[pole]..starts[pole + 1]], Node.FromRank);
            if (known.TryAdd(pattern, known.Count))
            {
                poles._patterns.Add(pattern);
            }

            poles._patternOfPole.Add(known[pattern]);
        }

        return poles;
    }
}
