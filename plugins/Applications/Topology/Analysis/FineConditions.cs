using PluginSparse.Algebra;
using PluginSparse.Applications.Topology.Geometry;
using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Applications.Topology.Analysis;

/// <summary>
/// The loads and supports on a fine mesh. Under a force at a point, an elastic body yields more the finer its mesh is,
/// without limit. So such a force acts through a stiff pad, as through a pin, of a size that the design's mesh implies.
/// </summary>
internal sealed class FineConditions
{
    /// <summary>How many times stiffer than the material a pad is.</summary>
    public const double PadStiffness = 100;

    // With a pad of this radius, in elements of the design, a solid plate is about as stiff as on the design's mesh.
    private const double PadShare = 0.4;

    // In steps: nodes this much further from a site than the nearest are as near, and a rim takes those within the
    // second.
    private const double Tie = 0.01;
    private const double RimBand = 0.71;

    // A site that is further than this many steps from all nodes meets no material.
    private const double LargestGap = 1.5;

    private readonly FineMesh _mesh;

    /// <param name="structure">The problem.</param>
    /// <param name="mesh">The lattice.</param>
    /// <param name="shares">
    /// How much of each element is material, if not all. A spread load goes where the material is.
    /// </param>
    public FineConditions(Structure structure, FineMesh mesh, double[]? shares = null)
    {
        _mesh = mesh;
        int d = mesh.Dimension;
        IsFixed = new bool[d * mesh.NodeCount];
        foreach (Support support in structure.Supports)
        {
            int[] axes = Restraints.Axes(support, d);
            foreach (int node in NodesAt(support))
            {
                Array.ForEach(axes, axis => IsFixed[(node * d) + axis] = true);
            }
        }

        Forces = [.. structure.Cases.Select(_ => new SortedDictionary<int, double[]>())];
        double[] measures = NodeMeasures(shares);
        foreach ((LoadCase loadCase, SortedDictionary<int, double[]> forces) in structure.Cases.Zip(Forces))
        {
            foreach (Load load in structure.Loads.Where(load => load.Case == loadCase.Name))
            {
                Spread(load, measures, forces);
            }
        }

        IsPad = Pads(structure);
    }

    /// <summary>For each node and axis, whether a support holds it.</summary>
    public bool[] IsFixed { get; }

    /// <summary>For each load case, the forces by node.</summary>
    public SortedDictionary<int, double[]>[] Forces { get; }

    /// <summary>For each element, whether it belongs to a pad.</summary>
    public bool[] IsPad { get; }

    /// <summary>The loads and supports that meet no material.</summary>
    public List<Region> Missed { get; } = [];

    public static double PadRadius(Mesh design) => PadShare * design.Edges.Min();

    private int[] NodesAt(Region region)
    {
        var site = new Site(region);
        double step = _mesh.Steps.Max();
        double[] distances = [.. Enumerable.Range(0, _mesh.NodeCount).Select(node => site.Distance(_mesh.Point(node)))];
        double nearest = distances.DefaultIfEmpty(double.PositiveInfinity).Min();
        if (nearest > LargestGap * step)
        {
            Missed.Add(region);
            return [];
        }

        if (site.Extent == 0)
        {
            return [Array.IndexOf(distances, nearest)];
        }

        // Only a mesh of whole boxes has no nodes on a rim.
        bool isStepped = site.IsRim && Enumerable.Range(0, _mesh.Count).All(_mesh.IsWhole);
        double band = site.IsRim ? RimBand / (isStepped ? 1 : 4) : Tie;
        return [.. Enumerable.Range(0, distances.Length).Where(node => distances[node] <= nearest + (band * step))];
    }

    private void Spread(Load load, double[] measures, SortedDictionary<int, double[]> forces)
    {
        int[] nodes = NodesAt(load);
        double total = nodes.Sum(node => measures[node]);
        foreach (int node in nodes)
        {
            forces.TryAdd(node, new double[_mesh.Dimension]);
            Vectors.AddTo(forces[node], total > 0 ? measures[node] / total : 1.0 / nodes.Length, load.Force);
        }
    }

    // The material that belongs to each node.
    private double[] NodeMeasures(double[]? shares)
    {
        var elements = new FineElements(_mesh, poisson: 0);
        double whole = _mesh.Steps.Aggregate((a, b) => a * b);
        double[] measures = new double[_mesh.NodeCount];
        for (int element = 0; element < _mesh.Count; element++)
        {
            ReadOnlySpan<int> nodes = _mesh.Nodes(element);
            double measure = _mesh.IsWhole(element) ? whole : elements.Measure(element);
            foreach (int node in nodes)
            {
                measures[node] += measure * (shares?[element] ?? 1) / nodes.Length;
            }
        }

        return measures;
    }

    private bool[] Pads(Structure structure)
    {
        IEnumerable<Site> sites = structure.Loads.Concat<Region>(structure.Supports).Select(region => new Site(region));
        Site[] points = [.. sites.Where(site => site.Extent == 0)];
        double radius = PadRadius(structure.Mesh);
        double[] centre = new double[_mesh.Dimension];
        bool[] isPad = new bool[_mesh.Count];
        for (int element = 0; element < isPad.Length && points.Length > 0; element++)
        {
            Array.Clear(centre);
            ReadOnlySpan<int> nodes = _mesh.Nodes(element);
            foreach (int node in nodes)
            {
                Vectors.AddTo(centre, 1.0 / nodes.Length, _mesh.Point(node));
            }

            isPad[element] = Array.Exists(points, site => site.Distance(centre) < radius);
        }

        return isPad;
    }
}
