namespace PluginSparse.Applications.Topology.Lattices;

/// <summary>The material of a plane raster that no disc of some radius within the material covers.</summary>
internal sealed class ThinMaterial
{
    private readonly int[] _around;

    public ThinMaterial(Raster raster, bool[] filled, double radius, Predicate<int> mayBeThin)
    {
        int row = raster.Strides[1];
        _around = [1, -1, row, -row, row + 1, row - 1, 1 - row, -1 - row];

        // The outline lies about half a step before the nearest empty point.
        double step = raster.Steps.Max();
        double[] toVoid = Distances.To(raster, node => !filled[node]);
        double[] toCore = Distances.To(raster, node => toVoid[node] >= radius + (step / 2));
        bool[] isThin = [.. filled.Select((own, node) => own && toCore[node] > radius + step && mayBeThin(node))];

        // A point of a ridge is the deepest across its bar.
        bool IsRidge(int node) => _around.Count(offset => toVoid[node + offset] > toVoid[node]) <= 1;
        foreach (List<int> piece in new Pieces(raster, isThin).All)
        {
            IEnumerable<int> neighbours = piece.SelectMany(node => _around.Select(offset => node + offset));
            if (IsOneSpot([.. neighbours.Where(node => filled[node] && !isThin[node])]))
            {
                Stubs.AddRange(piece);
            }
            else
            {
                Ridges.AddRange(piece.Where(IsRidge));
            }
        }
    }

    /// <summary>The points of what meets the other material in one spot, and so carries nothing.</summary>
    public List<int> Stubs { get; } = [];

    /// <summary>The middle lines of the rest.</summary>
    public List<int> Ridges { get; } = [];

    private bool IsOneSpot(HashSet<int> contacts)
    {
        Stack<int> open = new(contacts.Take(1));
        while (open.TryPop(out int node))
        {
            contacts.Remove(node);
            foreach (int offset in _around.Where(offset => contacts.Contains(node + offset)))
            {
                open.Push(node + offset);
            }
        }

        return contacts.Count == 0;
    }
}
