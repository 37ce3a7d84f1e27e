namespace PluginSparse.Applications.Topology.Lattices;

/// <summary>
/// Evenly spaced points in the user's coordinates, numbered with x running fastest, with a margin all round.
/// </summary>
internal sealed class Raster
{
    /// <param name="first">The point with the least coordinates, apart from the margin.</param>
    /// <param name="steps">The spacing along each axis.</param>
    /// <param name="counts">The points along each axis, without the margin.</param>
    public Raster(double[] first, double[] steps, int[] counts)
    {
        First = first;
        Steps = steps;
        Counts = counts;
        Strides = new int[counts.Length];
        Length = 1;
        for (int t = 0; t < counts.Length; t++)
        {
            Strides[t] = Length;
            Length *= counts[t] + 2;
        }
    }

    public double[] First { get; }

    public double[] Steps { get; }

    public int[] Counts { get; }

    /// <summary>By how much the number of a point grows with a step along each axis.</summary>
    public int[] Strides { get; }

    /// <summary>The number of points with the margin, which is one point wide.</summary>
    public int Length { get; }

    public int Dimension => Counts.Length;

    /// <summary>All points but those of the margin.</summary>
    public IEnumerable<int> Points =>
        Block(new int[Dimension], Array.ConvertAll(Counts, count => count - 1), Dimension - 1);

    /// <summary>The centres of the boxes that divide each element of a mesh so many times along each axis.</summary>
    public static Raster OfCentres(Structures.Mesh mesh, int divisions)
    {
        double[] steps = Array.ConvertAll(mesh.Edges, edge => edge / divisions);
        return new Raster(
            Algebra.Vectors.Add(mesh.Origin, 0.5, steps),
            steps,
            Array.ConvertAll(mesh.Counts, count => count * divisions)
        );
    }

    /// <summary>The corners of those boxes.</summary>
    public static Raster OfCorners(Structures.Mesh mesh, int divisions)
    {
        double[] steps = Array.ConvertAll(mesh.Edges, edge => edge / divisions);
        return new Raster(mesh.Origin, steps, Array.ConvertAll(mesh.Counts, count => (count * divisions) + 1));
    }

    public int Index(params ReadOnlySpan<int> layers)
    {
        int index = 0;
        for (int t = 0; t < layers.Length; t++)
        {
            index += (layers[t] + 1) * Strides[t];
        }

        return index;
    }

    public int Layer(int index, int axis) => (index / Strides[axis] % (Counts[axis] + 2)) - 1;

    /// <summary>
    /// The coordinates of a point, or of the place that lies so many steps beyond it along each axis.
    /// </summary>
    public double[] Point(int index, double shift = 0)
    {
        double[] point = new double[Dimension];
        for (int t = 0; t < point.Length; t++)
        {
            point[t] = First[t] + ((Layer(index, t) + shift) * Steps[t]);
        }

        return point;
    }

    /// <summary>The points within a distance of a centre along each axis, without the margin.</summary>
    public IEnumerable<int> Near(double[] centre, double reach)
    {
        double Place(int t, double offset) => (centre[t] + offset - First[t]) / Steps[t];
        int[] lower = [.. centre.Select((_, t) => (int)Math.Max(Math.Ceiling(Place(t, -reach)), 0))];
        int[] upper = [.. centre.Select((_, t) => (int)Math.Min(Math.Floor(Place(t, reach)), Counts[t] - 1))];
        return Block(lower, upper, Dimension - 1);
    }

    /// <summary>The mirror image of a point across the middle of an axis.</summary>
    public int Mirrored(int index, int axis) => index + ((Counts[axis] - 1 - (2 * Layer(index, axis))) * Strides[axis]);

    /// <summary>A function's value at each point, found on all cores. The margin gets the default.</summary>
    public T[] Sample<T>(Func<double[], T> function, T margin, CancellationToken cancellation)
    {
        var values = new T[Length];
        Array.Fill(values, margin);
        int[] last = Array.ConvertAll(Counts, count => count - 1);
        Parallel.For(0, Counts[^1], new ParallelOptions { CancellationToken = cancellation }, layer =>
        {
            foreach (int index in Block([.. new int[Dimension - 1], layer], [.. last[..^1], layer], Dimension - 1))
            {
                values[index] = function(Point(index));
            }
        });
        return values;
    }

    private IEnumerable<int> Block(int[] lower, int[] upper, int axis)
    {
        int count = Math.Max(upper[axis] - lower[axis] + 1, 0);
        IEnumerable<int> layers = Enumerable.Range(lower[axis] + 1, count);
        return axis == 0
            ? layers
            : layers.SelectMany(layer => Block(lower, upper, axis - 1).Select(rest => rest + (layer * Strides[axis])));
    }
}
