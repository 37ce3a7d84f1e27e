using System.Runtime.CompilerServices;
using PluginSparse.Kernel;

namespace PluginSparse.Grids;

/// <summary>
/// Changes the values on one pole in place. They come by ascending rank of their nodes. Several threads may call it at
/// once, each for another pole.
/// </summary>
public delegate void PoleOperator(Span<double> values);

/// <summary>The poles of a grid along one dimension: the sets of points that differ only in it.</summary>
public sealed class Poles
{
    // Enough work per task to pay for scheduling it.
    private const int PointsPerTask = 2048;

    private readonly List<Node[]> _patterns = [];

    // The points of all poles, one pole after the other.
    private readonly int[] _points;
    private readonly List<PoleRun> _runs = [];

    private Poles(int[] points) => _points = points;

    /// <summary>The distinct lists of nodes that the poles have, each by ascending rank.</summary>
    public IReadOnlyList<Node[]> Patterns => _patterns;

    /// <summary>The poles along each dimension.</summary>
    public static Poles[] Of(SparseGrid grid) =>
        LevelSet.Of(grid) is { } levels
            ? Of(grid, levels)
            : GridWork.Map(grid.Count, grid.Dimension, t => FromPoints(grid, t));

    /// <summary>The poles along each dimension of a grid whose levels are known already.</summary>
    public static Poles[] Of(SparseGrid grid, LevelSet levels) =>
        GridWork.Map(grid.Count, grid.Dimension, t => FromLevels(levels, grid.Count, t));

    /// <summary>Changes the values on each pole in place, on all cores if there are many.</summary>
    /// <param name="operators">The operator for each of <see cref="Patterns"/>.</param>
    /// <param name="values">A value for each grid point.</param>
    public void Apply(IReadOnlyList<PoleOperator> operators, double[] values)
    {
        int tasks = Environment.ProcessorCount > 1 ? _points.Length / PointsPerTask : 1;
        if (tasks <= 1)
        {
            Apply(operators, values, 0, _runs.Count);
            return;
        }

        tasks = Math.Min(tasks, _runs.Count);
        int FirstRun(int task) => (int)((long)task * _runs.Count / tasks);
        Parallel.For(0, tasks, task => Apply(operators, values, FirstRun(task), FirstRun(task + 1)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(IReadOnlyList<PoleOperator> operators, double[] values, int firstRun, int endRun)
    {
        double[] buffer = [];
        for (int run = firstRun; run < endRun; run++)
        {
            (int pattern, int start, int count) = _runs[run];
            PoleOperator apply = operators[pattern];
            int length = _patterns[pattern].Length;
            if (buffer.Length < length)
            {
                buffer = new double[length];
            }

            for (int pole = 0; pole < count; pole++)
            {
                ReadOnlySpan<int> points = _points.AsSpan(start + (pole * length), length);
                for (int k = 0; k < points.Length; k++)
                {
                    buffer[k] = values[points[k]];
                }

                apply(buffer.AsSpan(0, length));
                for (int k = 0; k < points.Length; k++)
                {
                    values[points[k]] = buffer[k];
                }
            }
        }
    }

    // A subspace on the lowest level of dimension t, with those above it, holds poles of one pattern.
    private static Poles FromLevels(LevelSet set, int count, int t)
    {
        var poles = new Poles(new int[count]);
        var column = new List<int>();
        int start = 0;
        for (int root = 0; root < set.Levels.Count; root++)
        {
            if (set.Levels[root][t] != set.Lowest)
            {
                continue;
            }

            column.Clear();
            for (int subspace = root; subspace >= 0; subspace = set.Neighbour(subspace, t, 1))
            {
                column.Add(subspace);
            }

            int pattern = poles.WholeLevelsPattern(set.Lowest, column.Count);
            int length = poles._patterns[pattern].Length;
            foreach (int subspace in column)
            {
                int offset = Subspaces.FirstRank(set.Levels[subspace][t]) - Subspaces.FirstRank(set.Lowest);
                Deal(set.Points(subspace), set.Levels[subspace], t, length, poles._points.AsSpan(start + offset));
            }

            int number = set.Points(root).Length / Subspaces.Width(set.Lowest);
            poles._runs.Add(new PoleRun(pattern, start, number));
            start += number * length;
        }

        return poles;
    }

    // In the number of a subspace's point, one field of bits is its node in dimension t, and the others are its pole.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Deal(ReadOnlySpan<int> points, int[] levels, int t, int poleLength, Span<int> poles)
    {
        int laterBits = int.Log2((int)Subspaces.Size(levels.AsSpan(t + 1)));
        int ownBits = int.Log2(Subspaces.Width(levels[t]));
        for (int k = 0; k < points.Length; k++)
        {
            int later = k & ((1 << laterBits) - 1);
            int node = (k >> laterBits) & ((1 << ownBits) - 1);
            int earlier = k >> (laterBits + ownBits);
            int pole = (earlier << laterBits) + later;
            poles[(pole * poleLength) + node] = points[k];
        }
    }

    private int WholeLevelsPattern(int lowest, int levels)
    {
        int firstRank = Subspaces.FirstRank(lowest);
        while (_patterns.Count < levels)
        {
            int lastRank = 1 << (lowest + _patterns.Count);
            _patterns.Add([.. Enumerable.Range(firstRank, lastRank - firstRank + 1).Select(Node.FromRank)]);
        }

        return levels - 1;
    }

    private static Poles FromPoints(SparseGrid grid, int t)
    {
        // The foot of a pole is any of its points with the node of dimension t blanked out.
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

            poles._runs.Add(new PoleRun(known[pattern], starts[pole], 1));
        }

        return poles;
    }

    /// <summary>Some poles of one pattern that follow each other from a start.</summary>
    private readonly record struct PoleRun(int Pattern, int Start, int Count);
}
