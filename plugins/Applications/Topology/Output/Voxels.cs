using System.Runtime.CompilerServices;

namespace PluginSparse.Applications.Topology.Output;

/// <summary>A solid as filled boxes, with an empty layer all round. A plane one is one box thick.</summary>
internal sealed class Voxels
{
    /// <param name="counts">The boxes along x, y and z, without the empty layers.</param>
    public Voxels(int[] counts)
    {
        (Counts, Strides) = (counts, [1, counts[0] + 2, (counts[0] + 2) * (counts[1] + 2)]);
        Filled = new bool[Strides[2] * (counts[2] + 2)];
    }

    public int[] Counts { get; }

    public int[] Strides { get; }

    public bool[] Filled { get; private set; }

    /// <summary>The number of a box, which is also that of its lowest corner.</summary>
    public int Index(int x, int y, int z) => x + 1 + ((y + 1) * Strides[1]) + ((z + 1) * Strides[2]);

    public int Coordinate(int index, int axis) => (index / Strides[axis] % (Counts[axis] + 2)) - 1;

    /// <summary>Where two boxes share only an edge, fills one beside them, so that each edge of the surface has just two faces.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CloseHinges()
    {
        bool[] filled = Filled;
        ReadOnlySpan<(int, int)> diagonals =
        [
            .. from a in Strides from b in Strides where a < b from sign in (int[])[-1, 1] select (sign * a, b),
        ];
        for (bool changed = true; changed; )
        {
            changed = false;
            for (int box = 0; filled.AsSpan(box).IndexOf(true) is >= 0 and int skipped; box++)
            {
                box += skipped;
                foreach ((int a, int b) in diagonals)
                {
                    if (!filled[box + b] && filled[box + a + b] && !filled[box + a])
                    {
                        changed = filled[box + b] = true;
                    }
                }
            }
        }
    }

    /// <summary>Empties all that is not joined to one of these boxes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void KeepJoinedTo(IEnumerable<int> roots)
    {
        bool[] kept = new bool[Filled.Length];
        Queue<int> open = [];
        void Reach(int box)
        {
            if (Filled[box] && !kept[box])
            {
                kept[box] = true;
                open.Enqueue(box);
            }
        }

        foreach (int root in roots)
        {
            for (Reach(root); open.TryDequeue(out int box); )
            {
                foreach (int stride in Strides)
                {
                    Reach(box - stride);
                    Reach(box + stride);
                }
            }
        }

        Filled = kept;
    }

    /// <summary>The surface as large rectangles, each with its corners counterclockwise as seen from outside.</summary>
    public IEnumerable<(int Axis, int Side, int[] Corners)> Faces() =>
        from axis in Enumerable.Range(0, 3)
        from side in (int[])[-1, 1]
        from corners in Faces(axis, side)
        select (axis, side, corners);

    /// <summary>The rectangles that look to one side along an axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<int[]> Faces(int axis, int side)
    {
        (int along, int across, int outward) = (Strides[(axis + 1) % 3], Strides[(axis + 2) % 3], side * Strides[axis]);
        bool[] open = new bool[Filled.Length];
        for (int box = Strides[2]; box < open.Length - Strides[2]; box++)
        {
            open[box] = Filled[box] && !Filled[box + outward];
        }

        int Run(int first)
        {
            int length = 0;
            while (open[first + length])
            {
                length += along;
            }

            return length;
        }

        List<int[]> rectangles = [];
        for (int box = 0; open.AsSpan(box).IndexOf(true) is >= 0 and int skipped; )
        {
            box += skipped;
            int width = Run(box),
                height = 0,
                corner = box + Math.Max(outward, 0);
            for (; Run(box + height) >= width; height += across)
            {
                for (int step = 0; step < width; step += along)
                {
                    open[box + height + step] = false;
                }
            }

            rectangles.Add([
                corner,
                corner + (side > 0 ? width : height),
                corner + width + height,
                corner + (side > 0 ? height : width),
            ]);
        }

        return rectangles;
    }
}
