using PluginSparse.Algebra;

namespace PluginSparse.Host.Fronts;

/// <summary>How a front bends, seen from the point at which every objective is at its best.</summary>
internal enum Bend
{
    /// <summary>Towards that point: some compromise gets most of every objective.</summary>
    Convex,

    /// <summary>Hardly at all, or too few points tell.</summary>
    Straight,

    /// <summary>Away from it.</summary>
    Concave,
}

/// <summary>The shape of a front whose points are distinct and have each objective's range laid over [0, 1].</summary>
internal sealed class FrontShape
{
    // A front is bent if the sum of the costs in its middle differs by this much from that at its ends.
    private const double LeastBulge = 0.05;

    // Differences below this come from rounding, and so from the units.
    private const int Digits = 9;

    // A gap is at least this wide, and this many times as wide as the usual step between neighbours.
    private const double LeastGap = 0.08;
    private const double GapInSteps = 4;

    // Fewer points than this are stragglers, not a piece of the front.
    private const int LeastPiece = 3;

    // The time to find the pieces grows with the square of the points.
    private const int MostForPieces = 5000;

    private readonly IReadOnlyList<double[]> _points;

    public FrontShape(IReadOnlyList<double[]> points)
    {
        _points = points;
        int outermost = Least(point => point.Sum());
        int mostEven = Least(point => point.Max());
        double[] endSums = [.. Ends().Select(end => points[end].Sum())];
        if (points[outermost].Sum() < endSums.Min() - LeastBulge)
        {
            Bend = Bend.Convex;
        }
        else
        {
            Bend = points[mostEven].Sum() > endSums.Min() + LeastBulge ? Bend.Concave : Bend.Straight;
        }

        Knee = Bend == Bend.Convex ? outermost : mostEven;
        Pieces = points.Count <= MostForPieces ? CountPieces() : 1;
    }

    public Bend Bend { get; }

    /// <summary>
    /// The point with the least sum of costs, which lies farthest out (Das, 1999). Unless the front is convex that is
    /// one of its ends, and the knee is then the point whose largest cost is least.
    /// </summary>
    public int Knee { get; }

    /// <summary>The number of groups of points with wide gaps between them.</summary>
    public int Pieces { get; }

    /// <summary>The knee, each objective's best point, and then those farthest from all before, up to a count.</summary>
    public List<int> Sample(int count)
    {
        List<int> chosen = [.. Enumerable.Range(0, _points[0].Length).Select(BestIn).Prepend(Knee).Distinct()];
        while (chosen.Count < Math.Min(count, _points.Count))
        {
            chosen.Add(Least(point => -chosen.Min(other => Vectors.Distance(point, _points[other]))));
            if (chosen.IndexOf(chosen[^1]) < chosen.Count - 1)
            {
                return [.. chosen.Distinct()];
            }
        }

        return chosen;
    }

    private int Least(Func<double[], double> measure) =>
        Enumerable
            .Range(0, _points.Count)
            .MinBy(i => (Math.Round(measure(_points[i]), Digits), Math.Round(_points[i].Sum(), Digits)));

    private int BestIn(int objective) => Least(point => point[objective]);

    // The best and the worst point in each objective that varies.
    private IEnumerable<int> Ends()
    {
        yield return 0;
        foreach (int k in Enumerable.Range(0, _points[0].Length).Where(k => _points.Any(point => point[k] > 0)))
        {
            yield return BestIn(k);
            yield return Least(point => -point[k]);
        }
    }

    // The pieces are what is left of the shortest tree through the points without its gaps.
    private int CountPieces()
    {
        List<(int Point, int Parent, double Length)> tree = ShortestTree();
        if (tree.Count == 0)
        {
            return 1;
        }

        double usualStep = tree.Select(edge => edge.Length).Order().ElementAt(tree.Count / 2);
        double gap = Math.Max(LeastGap, GapInSteps * usualStep);
        int[] pieces = new int[_points.Count];
        foreach ((int point, int parent, double length) in tree)
        {
            pieces[point] = length > gap ? point : pieces[parent];
        }

        return Math.Max(pieces.CountBy(piece => piece).Count(piece => piece.Value >= LeastPiece), 1);
    }

    // Prim's method, from the first point. Each edge comes after that of its parent.
    private List<(int Point, int Parent, double Length)> ShortestTree()
    {
        List<(int Point, int Parent, double Length)> tree = [];
        List<(int Point, int Parent, double Length)> open =
        [
            .. Enumerable.Range(1, _points.Count - 1).Select(i => (i, 0, Vectors.Distance(_points[i], _points[0]))),
        ];
        while (open.Count > 0)
        {
            (int Point, int Parent, double Length) nearest = open.MinBy(edge => edge.Length);
            open.Remove(nearest);
            tree.Add(nearest);
            for (int i = 0; i < open.Count; i++)
            {
                double length = Vectors.Distance(_points[open[i].Point], _points[nearest.Point]);
                if (length < open[i].Length)
                {
                    open[i] = (open[i].Point, nearest.Point, length);
                }
            }
        }

        return tree;
    }
}
