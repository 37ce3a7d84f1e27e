namespace PluginSparse.Splines;

/// <summary>Where the 2^l + 1 points of each level lie in [0, 1].</summary>
/// <param name="warp">An increasing map of [0, 1] onto itself, applied to equidistant points.</param>
/// <param name="maxLevel">The deepest level whose points are still well apart in floating point.</param>
public sealed class Spacing(Func<double, double> warp, int maxLevel)
{
    /// <summary>Equidistant points.</summary>
    public static Spacing Uniform { get; } = new(x => x, Node.MaxLevel);

    /// <summary>Chebyshev points (1 - cos πx) / 2. Next to the ends, those of level 20 are 2e-12 apart.</summary>
    public static Spacing ClenshawCurtis { get; } =
        new(
            x =>
                x == 0.5 ? x
                : x < 0.5 ? Chebyshev(x)
                : 1 - Chebyshev(1 - x),
            20
        );

    /// <summary>The deepest level whose points are still well apart in floating point.</summary>
    public int MaxLevel => maxLevel;

    /// <summary>A point of a level. Beyond the ends, points go on at the distance of the outermost two.</summary>
    public double Point(int level, int index)
    {
        int last = 1 << level;
        return index < 0 ? index * Point(level, 1)
            : index > last ? 1 + ((index - last) * Point(level, 1))
            : warp((double)index / last);
    }

    // The same as (1 - cos πx) / 2, without cancellation near 0.
    private static double Chebyshev(double x) => Math.Pow(double.SinPi(x / 2), 2);
}
