using System.Runtime.CompilerServices;

namespace PluginSparse.Applications.Topology.Lattices;

/// <summary>The pieces into which the filled points of a raster fall. Points are joined along the axes.</summary>
internal sealed class Pieces
{
    // A piece with less than this share of the material is a crumb, unless it has to stay.
    private const double Crumb = 0.01;

    private readonly Raster _raster;
    private readonly int[] _offsets;

    // The points of each piece, the largest piece first.
    private readonly List<List<int>> _pieces = [];

    public Pieces(Raster raster, bool[] filled)
    {
        _raster = raster;
        _offsets = [.. raster.Strides, .. raster.Strides.Select(stride => -stride)];
        bool[] open = [.. filled];
        for (int first = Array.IndexOf(open, true); first >= 0; first = Array.IndexOf(open, true, first))
        {
            _pieces.Add(Flood(first, open));
        }

        _pieces = [.. _pieces.OrderByDescending(piece => piece.Count)];
    }

    public int Count => _pieces.Count;

    /// <summary>Takes out the crumbs, and gives their points.</summary>
    public List<int> RemoveCrumbs(Predicate<int> mustStay)
    {
        double least = Crumb * _pieces.Sum(piece => piece.Count);
        bool IsCrumb(List<int> piece) => piece.Count < least && !piece.Exists(mustStay);
        List<int> removed = [.. _pieces.Where(IsCrumb).SelectMany(piece => piece)];
        _pieces.RemoveAll(IsCrumb);
        return removed;
    }

    /// <summary>The points of a shortest way from the largest piece to each other one that can be reached.</summary>
    public List<int> Links(Predicate<int> isAllowed)
    {
        if (Count <= 1)
        {
            return [];
        }

        int[] owners = new int[_raster.Length];
        foreach ((int k, List<int> piece) in _pieces.Index())
        {
            piece.ForEach(point => owners[point] = k + 1);
        }

        // A search in breadth. A piece that it reaches joins its front, so the next link may start there.
        int[] before = new int[_raster.Length];
        var front = new PriorityQueue<int, int>();
        void Join(List<int> piece)
        {
            piece.ForEach(point => before[point] = point);
            front.EnqueueRange(piece, 0);
        }

        List<int> links = [];
        Join(_pieces[0]);
        int apart = Count - 1;
        while (apart > 0 && front.TryDequeue(out int point, out int distance))
        {
            foreach (int offset in _offsets)
            {
                int next = point + offset;
                if (before[next] == 0 && owners[next] > 0)
                {
                    links.AddRange(WayBack(point, before).Prepend(next));
                    Join(_pieces[owners[next] - 1]);
                    apart--;
                }
                else if (before[next] == 0 && isAllowed(next))
                {
                    before[next] = point;
                    front.Enqueue(next, distance + 1);
                }
            }
        }

        return links;
    }

    private static IEnumerable<int> WayBack(int point, int[] before)
    {
        for (; before[point] != point; point = before[point])
        {
            yield return point;
        }

        yield return point;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> Flood(int first, bool[] open)
    {
        List<int> piece = [first];
        open[first] = false;
        for (int k = 0; k < piece.Count; k++)
        {
            foreach (int offset in _offsets)
            {
                if (open[piece[k] + offset])
                {
                    open[piece[k] + offset] = false;
                    piece.Add(piece[k] + offset);
                }
            }
        }

        return piece;
    }
}
