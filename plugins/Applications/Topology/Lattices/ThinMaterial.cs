namespace PluginSparse.Applications.Topology.Lattices;

/// <summary>
/// What is too thin in a plane raster. The core is where a disc of a given radius fits. The rest is peeled from the
/// outside in, as long as that parts nothing and opens no loop, which leaves the middle lines of thin bars and necks.
/// </summary>
internal sealed class ThinMaterial
{
    // The neighbours of a point in turn, beginning with one along an axis.
    private readonly int[] _ring;
    private readonly bool[] _left;

    /// <param name="raster">The points.</param>
    /// <param name="filled">Which of them are material.</param>
    /// <param name="radius">That of the disc.</param>
    /// <param name="isWall">Whether a point lies behind a support, so that a bar does not end there.</param>
    /// <param name="stays">Whether a point counts as core however thin it is.</param>
    public ThinMaterial(Raster raster, bool[] filled, double radius, bool[] isWall, Predicate<int> stays)
    {
        int row = raster.Strides[1];
        _ring = [1, row + 1, row, row - 1, -1, -row - 1, -row, 1 - row];
        _left = [.. filled.Zip(isWall, (material, wall) => material || wall)];

        // The outline lies about half a step before the nearest empty point.
        double step = raster.Steps.Max();
        double[] toVoid = Distances.To(raster, node => !_left[node]);
        bool IsCore(int node) => toVoid[node] >= radius + (step / 2);
        double[] toCore = Distances.To(raster, IsCore);

        Middles =
        [
            .. raster.Points.Where(node => filled[node] && !IsCore(node) && !stays(node)).OrderBy(node => toVoid[node]),
        ];
        Uncovered = Middles.FindAll(node => toCore[node] > radius + step);
        int before;
        do
        {
            before = Middles.Count;
            Middles.RemoveAll(TryPeel);
        } while (Middles.Count < before);
    }

    /// <summary>The middle lines of what is too thin and joins other material.</summary>
    public List<int> Middles { get; }

    /// <summary>The material that no disc covers.</summary>
    public List<int> Uncovered { get; }

    // A point can go if the material round it is one arc (Yokoi's connectivity number is 1).
    private bool TryPeel(int node)
    {
        bool Has(int place) => _left[node + _ring[place % _ring.Length]];
        int arcs = 0;
        for (int side = 0; side < _ring.Length; side += 2)
        {
            bool arcGoesOn = Has(side + 1) && Has(side + 2);
            arcs += Has(side) && !arcGoesOn ? 1 : 0;
        }

        _left[node] = arcs != 1;
        return arcs == 1;
    }
}
