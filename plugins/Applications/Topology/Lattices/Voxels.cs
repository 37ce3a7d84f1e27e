using System.Runtime.CompilerServices;

namespace PluginSparse.Applications.Topology.Lattices;

/// <summary>
/// A solid in space, as filled boxes round the points of a raster. A box has the number of its lowest corner.
/// </summary>
internal sealed class Voxels(Raster raster, bool[] filled)
{
    /// <summary>
    /// Where two boxes share only an edge, fills one beside them, so that each edge of the surface has just two faces.
    /// </summary>
    public void CloseHinges()
    {
        int[] strides = raster.Strides;
        int[] signs = [-1, 1];
        (int, int)[] diagonals =
        [
            .. from a in strides from b in strides where a < b from sign in signs select (sign * a, b),
        ];
        bool hasFilled = true;
        while (hasFilled)
        {
            hasFilled = FillBesideHinges(diagonals);
        }
    }

    /// <summary>The surface as convex faces, each with its corners counterclockwise as seen from outside.</summary>
    public IEnumerable<double[][]> Faces()
    {
        List<int[]> rectangles = [];
        for (int axis = 0; axis < 3; axis++)
        {
            rectangles.AddRange(Rectangles(axis, -1));
            rectangles.AddRange(Rectangles(axis, 1));
        }

        var isCorner = new System.Collections.BitArray(filled.Length);
        foreach (int corner in rectangles.SelectMany(corners => corners))
        {
            isCorner[corner] = true;
        }

        // A rectangle has to include the corners of others that lie on its sides, or cracks would open there.
        foreach (int[] corners in rectangles)
        {
            yield return [.. Outline(corners).Where(isCorner.Get).Select(corner => raster.Point(corner, -0.5))];
        }
    }

    private IEnumerable<int> Outline(int[] corners)
    {
        for (int k = 0; k < corners.Length; k++)
        {
            int from = corners[k];
            int to = corners[(k + 1) % corners.Length];
            int step = Math.Sign(to - from) * raster.Strides.Last(stride => stride <= Math.Abs(to - from));
            for (int corner = from; corner != to; corner += step)
            {
                yield return corner;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FillBesideHinges((int, int)[] diagonals)
    {
        bool hasFilled = false;
        for (int box = Array.IndexOf(filled, true); box >= 0; box = Array.IndexOf(filled, true, box + 1))
        {
            foreach ((int a, int b) in diagonals)
            {
                if (!filled[box + b] && filled[box + a + b] && !filled[box + a])
                {
                    filled[box + b] = true;
                    hasFilled = true;
                }
            }
        }

        return hasFilled;
    }

    // Large rectangles that cover the faces which look to one side along an axis.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int[]> Rectangles(int axis, int side)
    {
        int along = raster.Strides[(axis + 1) % 3];
        int across = raster.Strides[(axis + 2) % 3];
        int outward = side * raster.Strides[axis];
        bool[] open = new bool[filled.Length];
        for (int box = 0; box < open.Length; box++)
        {
            open[box] = filled[box] && !filled[box + outward];
        }

        List<int[]> rectangles = [];
        for (int box = Array.IndexOf(open, true); box >= 0; box = Array.IndexOf(open, true, box))
        {
            int width = Run(open, box, along);
            int height = 0;
            for (; Run(open, box + height, along) >= width; height += across)
            {
                for (int step = 0; step < width; step += along)
                {
                    open[box + height + step] = false;
                }
            }

            int corner = box + Math.Max(outward, 0);
            int second = side > 0 ? width : height;
            rectangles.Add([corner, corner + second, corner + width + height, corner + width + height - second]);
        }

        return rectangles;
    }

    private static int Run(bool[] open, int first, int stride)
    {
        int length = 0;
        while (open[first + length])
        {
            length += stride;
        }

        return length;
    }
}
