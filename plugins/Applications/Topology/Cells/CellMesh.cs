using System.Runtime.CompilerServices;

namespace PluginSparse.Applications.Topology.Cells;

/// <summary>
/// The elements with material in the upper half of a cell, on a Cartesian mesh whose lines follow the faces of the
/// bars. The periodic part of the displacement is odd, w(-X) = -w(X), so half a cell is enough and no rigid motion is
/// left.
/// </summary>
internal sealed class CellMesh
{
    // Faces that are closer than this are one, and an element with a smaller share of material is empty.
    private const double Negligible = 1e-6;

    private readonly int _dimension;

    // For each axis, the edge of each layer of elements.
    private readonly double[][] _edges;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CellMesh(MicroCell cell, double[] x, int resolution)
    {
        int d = cell.Dimension;
        _dimension = d;
        _edges = new double[d][];
        double[][] centres = new double[d][];
        for (int axis = 0; axis < d; axis++)
        {
            double[] half = Divide(cell.Faces(x, axis), resolution);
            bool isHalved = axis == d - 1;
            _edges[axis] = isHalved ? half : [.. half.Reverse(), .. half];
            centres[axis] = Centres(_edges[axis], isHalved ? 0 : -0.5);
        }

        Positions = FindFilled(cell, x, centres);
        Unknowns = new int[Fills.Count * (d << d)];
        Mirrored = new int[Fills.Count];
        UnknownCount = d * _edges.Aggregate(1, (product, edges) => product * (edges.Length + 1));
        for (int element = 0; element < Fills.Count; element++)
        {
            Number(element);
        }
    }

    /// <summary>For each axis, the layer of each element.</summary>
    public int[][] Positions { get; }

    /// <summary>The <see cref="MicroCell.Fill"/> of each element.</summary>
    public List<(double Share, int Slope)> Fills { get; } = [];

    /// <summary>
    /// The unknowns of each element in turn; -1 at a node that is its own opposite, and so stays in place.
    /// </summary>
    public int[] Unknowns { get; }

    /// <summary>For each element, a bit for each corner that moves against its unknowns.</summary>
    public int[] Mirrored { get; }

    public int UnknownCount { get; }

    /// <summary>An element's length along an axis; 0 for an axis that the cell lacks.</summary>
    public double Edge(int element, int axis) => axis < _dimension ? _edges[axis][Positions[axis][element]] : 0;

    // The edges from the centre to the side: equal ones between two faces, and none longer than 1 / resolution.
    private static double[] Divide(IEnumerable<double> faces, int resolution)
    {
        List<double> edges = [];
        double from = 0;
        foreach (double to in faces.Order().Append(0.5))
        {
            if (to - from > Negligible)
            {
                int count = (int)Math.Ceiling(((to - from) * resolution) - Negligible);
                edges.AddRange(Enumerable.Repeat((to - from) / count, count));
                from = to;
            }
        }

        return [.. edges];
    }

    private static double[] Centres(double[] edges, double side)
    {
        double[] centres = new double[edges.Length];
        for (int layer = 0; layer < edges.Length; layer++)
        {
            side += edges[layer];
            centres[layer] = side - (edges[layer] / 2);
        }

        return centres;
    }

    // Notes the fill of each box that has material, and gives the positions of those boxes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[][] FindFilled(MicroCell cell, double[] x, double[][] centres)
    {
        List<int>[] positions = Array.ConvertAll(_edges, _ => new List<int>());
        Span<int> layers = stackalloc int[_dimension];
        Span<double> centre = stackalloc double[_dimension];
        Span<double> size = stackalloc double[_dimension];
        int boxes = _edges.Aggregate(1, (product, edges) => product * edges.Length);
        for (int box = 0; box < boxes; box++)
        {
            int rest = box;
            for (int t = 0; t < _dimension; t++)
            {
                (rest, layers[t]) = Math.DivRem(rest, _edges[t].Length);
                centre[t] = centres[t][layers[t]];
                size[t] = _edges[t][layers[t]];
            }

            if (cell.Fill(x, centre, size) is { Share: > Negligible } fill)
            {
                Fills.Add(fill);
                for (int t = 0; t < _dimension; t++)
                {
                    positions[t].Add(layers[t]);
                }
            }
        }

        return Array.ConvertAll(positions, axis => axis.ToArray());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Number(int element)
    {
        int d = _dimension;
        for (int corner = 0; corner < 1 << d; corner++)
        {
            int height = Positions[d - 1][element] + (corner >> (d - 1));
            int node = height;
            int opposite = height;
            for (int t = d - 2; t >= 0; t--)
            {
                int lines = _edges[t].Length;
                int line = Positions[t][element] + ((corner >> t) & 1);
                node = (node * lines) + (line == lines ? 0 : line);
                opposite = (opposite * lines) + (line == 0 ? 0 : lines - line);
            }

            // Only in the lowest and the highest plane is the opposite node in this half too.
            bool isFolded = height == 0 || height == _edges[d - 1].Length;
            bool staysInPlace = isFolded && opposite == node;
            if (isFolded && opposite < node)
            {
                Mirrored[element] |= 1 << corner;
                node = opposite;
            }

            for (int t = 0; t < d; t++)
            {
                Unknowns[(((element << d) + corner) * d) + t] = staysInPlace ? -1 : (d * node) + t;
            }
        }
    }
}
