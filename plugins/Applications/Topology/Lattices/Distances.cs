namespace PluginSparse.Applications.Topology.Lattices;

/// <summary>
/// Distances on a plane raster, by two sweeps that hand on the nearest target (after Danielsson, 1980).
/// </summary>
internal static class Distances
{
    /// <summary>The distance of each point from the nearest that is a target; infinite if there is none.</summary>
    public static double[] To(Raster raster, Predicate<int> isTarget)
    {
        int[] nearest = [.. Enumerable.Range(0, raster.Length).Select(point => isTarget(point) ? point : -1)];
        double[] distances = Array.ConvertAll(nearest, target => target < 0 ? double.PositiveInfinity : 0);
        int row = raster.Strides[1];
        void Visit(int point, int direction)
        {
            foreach (int offset in (ReadOnlySpan<int>)[1, row - 1, row, row + 1])
            {
                int target = nearest[point - (direction * offset)];
                double distance = target < 0 ? double.PositiveInfinity : Between(raster, point, target);
                if (distance < distances[point])
                {
                    distances[point] = distance;
                    nearest[point] = target;
                }
            }
        }

        int[] open = [.. raster.Points.Where(point => nearest[point] < 0)];
        Array.ForEach(open, point => Visit(point, 1));
        Array.Reverse(open);
        Array.ForEach(open, point => Visit(point, -1));
        return distances;
    }

    private static double Between(Raster raster, int a, int b)
    {
        double x = (raster.Layer(a, 0) - raster.Layer(b, 0)) * raster.Steps[0];
        double y = (raster.Layer(a, 1) - raster.Layer(b, 1)) * raster.Steps[1];
        return Math.Sqrt((x * x) + (y * y));
    }
}
