namespace PluginSparse.Splines;

/// <summary>Where the 2^l + 1 points of each level lie in [0, 1].</summary>
/// <param name="warp">An increasing map of [0, 1] onto itself, applied to equidistant points.</param>
/// <param name="maxLevel">The deepest level whose points are still well apart in floating point.</param>
public sealed class Spacing(Func<double, double> warp, int maxLevel)
{
    // Next to the ends, the Chebyshev points of this level are 2e-12 apart.
    private const int DeepestChebyshevLevel = 20;

    /// <summary>Equidistant points.</summary>
    public static Spacing Uniform { get; } = new(x => x, Node.MaxLevel);

    /// <summary>Chebyshev points (1 - cos πx) / 2, down to level 20.</summary>
    public static Spacing ClenshawCurtis { get; } = new(Chebyshev, DeepestChebyshevLevel);

    /// <summary>The deepest level whose points are still well apart in floating point.</summary>
    public int MaxLevel => maxLevel;

    /// <summary>A point of a level. Beyond the ends, points go on at the distance of the outermost two.</summary>
    public double Point(int level, int index)
    {
        int last = 1 << level;
        if (index < 0)
        {
            return index * Point(level, 1);
        }

        return index > last ? 1 + ((index - last) * Point(level, 1)) : warp((double)index / last);
    }

    // The same as (1 - cos πx) / 2, but exactly symmetric and without cancellation near the ends.
    private static double Chebyshev(double x) =>
        x switch
        {
            0.5 => 0.5,
            > 0.5 => 1 - Chebyshev(1 - x),
            _ => Math.Pow(double.SinPi(x / 2), 2),
        };
}
