using PluginSparse;

namespace MyPlugin;

/// <summary>Bells of three parabolas, which have a continuous slope. Level 1 is the constant.</summary>
[ExportPart(typeof(IBasis), "part-name", "Quadratic bells.")]
public sealed class ParabolaBasis : IBasis
{
    public int Degree => 2;

    // Each bell is 1 at its own point and ends at its neighbours. Declare only what is true: hierarchizers rely on it.
    public BasisProperties Properties => BasisProperties.Fundamental;

    public PiecewisePolynomial Function(Node node)
    {
        if (node.Level == 1)
        {
            return PiecewisePolynomial.One;
        }

        // A piece has its coefficients by ascending powers of u, which runs from 0 to 1 between its breaks.
        double h = Math.ScaleB(1, -node.Level);
        double x = node.Index * h;
        double[] rise = [0, 0, 0.5];
        double[] top = [0.5, 2, -2];
        double[] fall = [0.5, -1, 0.5];
        return new PiecewisePolynomial([x - h, x - (h / 2), x + (h / 2), x + h], [.. rise, .. top, .. fall]);
    }
}
