using System.Runtime.CompilerServices;
using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Applications.Topology.Output;

/// <summary>A design as one solid with cells of finite size, without its thinnest bars and without what they alone had held.</summary>
internal sealed class Lattice
{
    // Boxes along the edge of a cell, in the plane and in space; fewer where the whole would exceed the limit.
    private const int PlaneSteps = 32;
    private const int SolidSteps = 16;
    private const double MostBoxes = 4e7;

    // Sampling this far off a box' centre lets a bar grow by one box at a time, not by one on each side.
    private const double Stagger = 0.25;

    private readonly Structure _structure;
    private readonly int _steps;

    public Lattice(
        Structure structure,
        MicroCell cell,
        double[][] design,
        TopologyOptions options,
        CancellationToken cancellation
    )
    {
        (Mesh mesh, int d) = (structure.Mesh, cell.Dimension);
        double room = Math.Pow(
            MostBoxes / mesh.Counts.Aggregate(d == 2 ? 3.0 : 1, (product, count) => product * count),
            1.0 / d
        );
        (_structure, _steps) = (
            structure,
            (int)Math.Max(Math.Min((d == 2 ? PlaneSteps : SolidSteps) * options.CellsPerElement, room), 1)
        );
        StepsPerCell = _steps / options.CellsPerElement;
        Voxels = new Voxels([_steps * mesh.Counts[0], _steps * mesh.Counts[1], d == 2 ? 1 : _steps * mesh.Counts[2]]);
        double[][] shifts =
        [
            .. Enumerable.Range(0, d).Select(axis => Phases.Shifts(mesh, cell, design, axis, cancellation)),
        ];
        Parallel.For(0, mesh.Count, new ParallelOptions { CancellationToken = cancellation }, element =>
        {
            // A bar that is kept is at least one box wide.
            double[] widths =
            [
                .. design[element]
                    .Take(cell.Bars)
                    .Select(width => width < options.ThinnestBar ? 0 : Math.Max(width, 1 / StepsPerCell)),
            ];
            if (widths.Max() > 0)
            {
                Fill(
                    element,
                    cell,
                    widths,
                    [.. shifts.Select(shift => Array.ConvertAll(mesh.Corners[element], node => shift[node]))],
                    options.CellsPerElement
                );
            }
        });
        Voxels.CloseHinges();
        Voxels.KeepJoinedTo(
            Enumerable
                .Range(0, mesh.Count)
                .Where(element => mesh.Corners[element].Any(structure.IsHeld))
                .SelectMany(Boxes)
        );
        int[] loaded = [.. structure.Cases.SelectMany(known => known.Forces.Keys)];
        ReachesLoads = loaded.All(element => Boxes(element).Any(box => Voxels.Filled[box]));
        if (ReachesLoads)
        {
            // Crumbs on a support carry nothing.
            Voxels.KeepJoinedTo(loaded.SelectMany(Boxes));
        }

        Share = (double)Voxels.Filled.AsSpan().Count(true) / mesh.Count / Math.Pow(_steps, d);
    }

    public Voxels Voxels { get; }

    /// <summary>How many boxes lie along the edge of a cell.</summary>
    public double StepsPerCell { get; }

    /// <summary>The share of the domain that it fills.</summary>
    public double Share { get; }

    /// <summary>Whether it joins every loaded element to a held one.</summary>
    public bool ReachesLoads { get; }

    /// <summary>The user's coordinate of a corner of a box.</summary>
    public double Coordinate(int corner, int axis) =>
        axis == _structure.Mesh.Dimension
            ? Voxels.Coordinate(corner, axis) * _structure.Thickness
            : _structure.Mesh.Origin[axis]
                + (Voxels.Coordinate(corner, axis) * _structure.Mesh.Size[axis] / Voxels.Counts[axis]);

    private int[] Boxes(int element)
    {
        int[] position = [.. _structure.Mesh.Positions[element], 0],
            boxes = new int[_steps * _steps * (position.Length == 3 ? 1 : _steps)];
        for (
            int k = 0, first = Voxels.Index(_steps * position[0], _steps * position[1], _steps * position[2]);
            k < boxes.Length;
            k++
        )
        {
            boxes[k] =
                first
                + (k % _steps)
                + (k / _steps % _steps * Voxels.Strides[1])
                + (k / _steps / _steps * Voxels.Strides[2]);
        }

        return boxes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(int element, MicroCell cell, double[] widths, double[][] shifts, double cellsPerElement)
    {
        int[] boxes = Boxes(element),
            position = _structure.Mesh.Positions[element];
        Span<double> point = stackalloc double[position.Length],
            shapes = stackalloc double[1 << position.Length];
        for (int k = 0; k < boxes.Length; k++)
        {
            shapes[0] = 1;
            for (int t = 0, rest = k; t < point.Length; t++, rest /= _steps)
            {
                point[t] = ((rest % _steps) + 0.5 + (Stagger / (1 + t))) / _steps;
                for (int corner = 0; corner < 1 << t; corner++)
                {
                    (shapes[corner], shapes[corner + (1 << t)]) = (
                        shapes[corner] * (1 - point[t]),
                        shapes[corner] * point[t]
                    );
                }
            }

            for (int t = 0; t < point.Length; t++)
            {
                double phase = (position[t] + point[t] + Algebra.Vectors.Dot(shapes, shifts[t])) * cellsPerElement;
                point[t] = phase - Math.Floor(phase) - 0.5;
            }

            Voxels.Filled[boxes[k]] = cell.Contains(widths, point);
        }
    }
}
