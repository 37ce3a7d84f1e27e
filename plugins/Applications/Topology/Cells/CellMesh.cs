using System.Runtime.CompilerServices;

namespace PluginSparse.Applications.Topology.Cells;

/// <summary>
/// The elements with material in the upper half of a cell, on a Cartesian mesh whose lines follow the faces of the bars.
/// The periodic part of the displacement is odd, w(-X) = -w(X), so half a cell is enough and no rigid motion is left.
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
        int d = _dimension = cell.Dimension;
        double[][] halves = [.. Enumerable.Range(0, d).Select(axis => Divide(cell.Faces(x, axis), resolution))];
        _edges = [.. halves.Select((half, axis) => axis == d - 1 ? half : [.. half.Reverse(), .. half])];
        double[][] centres = [.. _edges.Select((edges, axis) => Centres(edges, axis == d - 1 ? 0 : -0.5))];
        List<int>[] positions = [.. _edges.Select(_ => new List<int>())];
        Span<int> layers = stackalloc int[d];
        Span<double> centre = stackalloc double[d],
            size = stackalloc double[d];
        for (int box = 0, boxes = _edges.Aggregate(1, (product, edges) => product * edges.Length); box < boxes; box++)
        {
            for (int t = 0, rest = box; t < d; t++)
            {
                (rest, layers[t]) = Math.DivRem(rest, _edges[t].Length);
                (centre[t], size[t]) = (centres[t][layers[t]], _edges[t][layers[t]]);
            }

            if (cell.Fill(x, centre, size) is { Share: > Negligible } fill)
            {
                Fills.Add(fill);
                for (int t = 0; t < d; t++)
                {
                    positions[t].Add(layers[t]);
                }
            }
        }

        Positions = [.. positions.Select(axis => axis.ToArray())];
        (Unknowns, Mirrored) = (new int[Fills.Count * (d << d)], new int[Fills.Count]);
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

    /// <summary>The unknowns of each element in turn; -1 at a node that is its own opposite, and so stays in place.</summary>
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

    private static double[] Centres(double[] edges, double side) =>
        Array.ConvertAll(edges, edge => (side += edge) - (edge / 2));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Number(int element)
    {
        for (int corner = 0, d = _dimension; corner < 1 << d; corner++)
        {
            int height = Positions[d - 1][element] + (corner >> (d - 1)),
                node = height,
                opposite = height;
            for (int t = d - 2; t >= 0; t--)
            {
                int lines = _edges[t].Length,
                    line = Positions[t][element] + ((corner >> t) & 1);
                (node, opposite) = (
                    (node * lines) + (line == lines ? 0 : line),
                    (opposite * lines) + (line == 0 ? 0 : lines - line)
                );
            }

            // Only in the lowest and the highest plane is the opposite node in this half too.
            bool isFolded = height == 0 || height == _edges[d - 1].Length,
                isMirrored = isFolded && opposite < node;
            Mirrored[element] |= isMirrored ? 1 << corner : 0;
            for (int t = 0; t < d; t++)
            {
                Unknowns[(((element << d) + corner) * d) + t] =
                    isFolded && opposite == node ? -1 : (d * (isMirrored ? opposite : node)) + t;
            }
        }
    }
}
