using System.Runtime.CompilerServices;
using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Applications.Topology.Lattices;

/// <summary>
/// A design projected onto cells of finite size (Pantz and Trabelsi, 2008; Groen and Sigmund, 2018). Phases and widths
/// are continuous, so bars run on from one element to the next.
/// </summary>
internal sealed class Blueprint
{
    private readonly Mesh _mesh;
    private readonly double[][] _design;
    private readonly double[][] _shifts;

    // The positions round an element, itself first.
    private readonly int[][] _around;

    public Blueprint(
        Structure structure,
        MicroCell cell,
        double[][] design,
        LatticePlan plan,
        CancellationToken cancellation = default
    )
    {
        Structure = structure;
        Cell = cell;
        Plan = plan;
        Share = design.Average(x => cell.Density(x));
        _mesh = structure.Mesh;
        _design = design;
        IEnumerable<int> axes = Enumerable.Range(0, cell.Dimension);
        _shifts = [.. axes.Select(axis => Phases.Shifts(_mesh, cell, design, axis, cancellation))];
        _around =
        [
            .. Mesh.Block([.. axes.Select(_ => -1)], [.. axes.Select(_ => 1)]).OrderBy(shift => shift.Sum(Math.Abs)),
        ];
    }

    public Structure Structure { get; }

    public MicroCell Cell { get; }

    public LatticePlan Plan { get; }

    /// <summary>The share of the domain that the design fills.</summary>
    public double Share { get; }

    /// <summary>The share of material in the element at a user's point; 0 if none is near.</summary>
    public double ShareAt(double[] point)
    {
        Span<double> place = stackalloc double[point.Length];
        int element = Locate(point, place);
        return element < 0 ? 0 : Cell.Density(_design[element]);
    }

    /// <summary>Whether there is material at a user's point.</summary>
    public bool Contains(ReadOnlySpan<double> point)
    {
        Span<double> phases = stackalloc double[point.Length];
        Span<double> widths = stackalloc double[Cell.Bars];
        if (!TryLocate(point, phases, widths))
        {
            return false;
        }

        foreach (ref double phase in phases)
        {
            phase -= Math.Round(phase);
        }

        foreach (ref double width in widths)
        {
            width = width < Plan.ThinnestShare ? 0 : width;
        }

        return Cell.Contains(widths, phases);
    }

    /// <summary>
    /// The phases of a user's point, which are whole at the centres of cells, and the widths of the bars there. False
    /// if no element is near.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryLocate(ReadOnlySpan<double> point, Span<double> phases, Span<double> widths)
    {
        Span<double> place = stackalloc double[point.Length];
        int element = Locate(point, place);
        if (element < 0)
        {
            return false;
        }

        place.CopyTo(phases);
        for (int corner = 0; corner < 1 << place.Length; corner++)
        {
            double weight = CornerWeight(corner, place, _mesh.Positions[element], 0);
            for (int t = 0; t < place.Length; t++)
            {
                phases[t] += weight * _shifts[t][_mesh.Corners[element][corner]];
            }
        }

        foreach (ref double phase in phases)
        {
            phase = (phase * Plan.CellsPerElement) - 0.5;
        }

        InterpolateWidths(place, element, widths);
        return true;
    }

    // The shape function of a corner of the unit box that begins at a position plus an offset.
    private static double CornerWeight(
        int corner,
        ReadOnlySpan<double> place,
        ReadOnlySpan<int> position,
        double offset
    )
    {
        double weight = 1;
        for (int t = 0; t < place.Length; t++)
        {
            double share = place[t] - position[t] - offset;
            weight *= ((corner >> t) & 1) == 1 ? share : 1 - share;
        }

        return weight;
    }

    // Gives the element near a user's point, and writes the point in elements, folded by the symmetry.
    private int Locate(ReadOnlySpan<double> point, Span<double> place)
    {
        point.CopyTo(place);
        Structure.Part.Fold(place);
        for (int t = 0; t < place.Length; t++)
        {
            place[t] = (place[t] - _mesh.Origin[t]) / _mesh.Edges[t];
        }

        return ElementNear(place);
    }

    // Beside a round or slanted edge, a point of the part may lie in no element.
    private int ElementNear(ReadOnlySpan<double> place)
    {
        Span<int> position = stackalloc int[place.Length];
        foreach (int[] shift in _around)
        {
            for (int t = 0; t < place.Length; t++)
            {
                position[t] = (int)Math.Floor(place[t]) + shift[t];
            }

            int element = _mesh.Find(position);
            if (element >= 0)
            {
                return element;
            }
        }

        return -1;
    }

    // Between the centres of the elements. The point's own element stands in for those that the domain lacks.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InterpolateWidths(ReadOnlySpan<double> place, int own, Span<double> widths)
    {
        Span<int> lowest = stackalloc int[place.Length];
        Span<int> position = stackalloc int[place.Length];
        for (int t = 0; t < place.Length; t++)
        {
            lowest[t] = (int)Math.Floor(place[t] - 0.5);
        }

        widths.Clear();
        for (int corner = 0; corner < 1 << place.Length; corner++)
        {
            for (int t = 0; t < place.Length; t++)
            {
                position[t] = lowest[t] + ((corner >> t) & 1);
            }

            int element = _mesh.Find(position);
            double[] x = _design[element >= 0 ? element : own];
            double weight = CornerWeight(corner, place, lowest, 0.5);
            for (int bar = 0; bar < widths.Length; bar++)
            {
                widths[bar] += weight * x[bar];
            }
        }
    }
}
