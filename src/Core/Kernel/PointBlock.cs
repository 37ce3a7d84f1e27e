namespace PluginSparse.Kernel;

/// <summary>Points that follow each other in memory.</summary>
internal readonly unsafe struct PointBlock(double* coordinates, int count, int dimension)
{
    public readonly double* Coordinates = coordinates;
    public readonly int Count = count;
    public readonly int Dimension = dimension;

    /// <summary>The points from one on, but no more than so many.</summary>
    public PointBlock Slice(long first, int most) =>
        new(Coordinates + (first * Dimension), (int)Math.Min(most, Count - first), Dimension);
}
