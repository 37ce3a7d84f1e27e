namespace PluginSparse.Applications.Topology.Cells;

/// <summary>
/// A frame with bars of x₁/2 at the top and bottom and x₂/2 at the sides, a falling diagonal of x₃ and a rising one of
/// x₄, both measured horizontally. The diagonals of the neighbouring cells reach into its corners.
/// </summary>
internal sealed class FramedCell(bool isSheared) : MicroCell("framed-cross", 2, 4, isSheared)
{
    // A box that four lines have cut has at most this many corners.
    private const int MostCorners = 8;

    // Diagonals that reach equally far into a box, up to this, give it no direction.
    private const double Tie = 1e-12;

    protected override bool IsOrthotropic => false;

    public override double Density(ReadOnlySpan<double> x) => 1 - Holes(x, 0, 0, 1 - x[1], 1 - x[0]);

    public override bool Contains(ReadOnlySpan<double> x, ReadOnlySpan<double> point) =>
        InFrame(x, point) || 2 * ToWhole(point[0] + point[1]) < x[2] || 2 * ToWhole(point[0] - point[1]) < x[3];

    public override IEnumerable<double> Faces(double[] x, int axis) => [(1 - x[1 - axis]) / 2];

    // A mirror swaps the two diagonals.
    public override int MirrorImage(int parameter) =>
        parameter switch
        {
            2 => 3,
            3 => 2,
            _ => parameter,
        };

    public override (double Share, int Slope) Fill(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> centre,
        ReadOnlySpan<double> edges
    )
    {
        // How far the box' centre lies inside each diagonal, and how far its corners reach.
        double falling = (x[2] / 2) - ToWhole(centre[0] + centre[1]);
        double rising = (x[3] / 2) - ToWhole(centre[0] - centre[1]);
        double depth = Math.Max(falling, rising);
        double reach = (edges[0] + edges[1]) / 2;
        if (InFrame(x, centre) || depth >= reach)
        {
            return (1, 0);
        }

        if (depth <= -reach)
        {
            return (0, 0);
        }

        double share = 1 - (Holes(x, centre[0], centre[1], edges[0], edges[1]) / (edges[0] * edges[1]));
        int slope = Math.Abs(rising - falling) < Tie ? 0 : Math.Sign(rising - falling);
        return (share, slope);
    }

    private static bool InFrame(ReadOnlySpan<double> x, ReadOnlySpan<double> point) =>
        2 * Math.Abs(point[0]) > 1 - x[1] || 2 * Math.Abs(point[1]) > 1 - x[0];

    private static double ToWhole(double value) => Math.Abs(value - Math.Round(value));

    // The area that the diagonals leave of a box. In the coordinates u = X + Y and v = X - Y the holes are four
    // rectangles.
    private static double Holes(ReadOnlySpan<double> x, double centreX, double centreY, double width, double height)
    {
        double u = centreX + centreY;
        double v = centreX - centreY;
        double sum = (width + height) / 2;
        double difference = (width - height) / 2;
        ReadOnlySpan<(double U, double V)> box =
        [
            (u + sum, v + difference),
            (u + difference, v + sum),
            (u - sum, v - difference),
            (u - difference, v - sum),
        ];
        Span<(double U, double V)> polygon = stackalloc (double, double)[MostCorners];
        Span<(double U, double V)> clipped = stackalloc (double, double)[MostCorners];
        double area = 0;
        for (int hole = 0; hole < 4; hole++)
        {
            int signU = 1 - (2 * (hole & 1));
            int signV = 1 - (hole & 2);
            int count = Clip(box, clipped, signU, 0, x[2] / 2);
            count = Clip(clipped[..count], polygon, 0, signV, x[3] / 2);
            count = Clip(polygon[..count], clipped, -signU, 0, (x[2] / 2) - 1);
            count = Clip(clipped[..count], polygon, 0, -signV, (x[3] / 2) - 1);
            for (int k = 0; k < count; k++)
            {
                (double U, double V) last = polygon[(k + count - 1) % count];
                area += (last.U - polygon[k].U) * (last.V + polygon[k].V - (2 * v)) / 4;
            }
        }

        return area;
    }

    // Keeps the part of a convex polygon with a·u + b·v > least.
    private static int Clip(
        ReadOnlySpan<(double U, double V)> polygon,
        Span<(double U, double V)> kept,
        double a,
        double b,
        double least
    )
    {
        int count = 0;
        for (int k = 0; k < polygon.Length; k++)
        {
            (double U, double V) from = k == 0 ? polygon[^1] : polygon[k - 1];
            (double U, double V) to = polygon[k];
            double before = (a * from.U) + (b * from.V) - least;
            double after = (a * to.U) + (b * to.V) - least;
            if ((before > 0) != (after > 0))
            {
                double share = before / (before - after);
                kept[count++] = (from.U + (share * (to.U - from.U)), from.V + (share * (to.V - from.V)));
            }

            if (after > 0)
            {
                kept[count++] = to;
            }
        }

        return count;
    }
}
