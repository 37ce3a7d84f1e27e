namespace PluginSparse.Applications.Topology.Geometry;

/// <summary>A polygon whose corners go round it in either direction.</summary>
internal sealed class Polygon(double[][] corners, Box bounds) : Shape(bounds)
{
    /// <summary>
    /// A slanted strip shows in a mesh only if it is √2 elements wide, and its width is 2 · area / perimeter.
    /// </summary>
    public override double Thickness
    {
        get
        {
            double twiceArea = 0;
            double perimeter = 0;
            foreach ((double[] from, double[] to) in Sides)
            {
                twiceArea += Turn(corners[0], from, to);
                perimeter += double.Hypot(to[0] - from[0], to[1] - from[1]);
            }

            return perimeter > 0 ? Math.Abs(twiceArea) / perimeter / Math.Sqrt(2) : 0;
        }
    }

    public override IEnumerable<double[]> Outline => corners;

    /// <summary>Whether two of its sides cross, as they do if the corners are not in order.</summary>
    public bool CrossesItself =>
        Sides.Any(side => Sides.Any(other => Separates(side, other) && Separates(other, side)));

    private IEnumerable<(double[] From, double[] To)> Sides =>
        corners.Select((corner, k) => (corner, corners[(k + 1) % corners.Length]));

    public override double Depth(ReadOnlySpan<double> point)
    {
        double nearest = double.PositiveInfinity;
        bool isInside = false;
        double[] from = corners[^1];
        foreach (double[] to in corners)
        {
            double sideX = to[0] - from[0];
            double sideY = to[1] - from[1];
            double x = point[0] - from[0];
            double y = point[1] - from[1];
            double square = (sideX * sideX) + (sideY * sideY);
            double share = square > 0 ? Math.Clamp(((x * sideX) + (y * sideY)) / square, 0, 1) : 0;
            double missX = x - (share * sideX);
            double missY = y - (share * sideY);
            nearest = Math.Min(nearest, (missX * missX) + (missY * missY));

            // A ray from a point inside crosses an odd number of sides.
            bool spansRay = (from[1] > point[1]) != (to[1] > point[1]);
            isInside ^= spansRay && x < sideX * y / sideY;
            from = to;
        }

        return isInside ? Math.Sqrt(nearest) : -Math.Sqrt(nearest);
    }

    // Twice the signed area of a triangle.
    private static double Turn(double[] a, double[] b, double[] c) =>
        ((b[0] - a[0]) * (c[1] - a[1])) - ((b[1] - a[1]) * (c[0] - a[0]));

    private static bool Separates((double[] From, double[] To) line, (double[] From, double[] To) ends) =>
        Turn(line.From, line.To, ends.From) * Turn(line.From, line.To, ends.To) < 0;
}
