namespace PluginSparse.Surrogates;

/// <summary>How one coordinate of the unit cube enters a <see cref="Correlation"/>.</summary>
/// <param name="Length">The unit of distance.</param>
/// <param name="Weight">In a product, the share of the correlation that distance along this axis can take away.</param>
/// <param name="Warp">
/// With a warp a other than 0, distance is measured in log(1 + (eᵃ - 1) x) / a, which is continued by straight lines
/// outside [0, 1]. A positive one stretches the lower end, as a logarithm of the parameter would.
/// </param>
/// <param name="Labels">The number of labels if the coordinate stands for one, or else 0. Any two are a distance 1 apart.</param>
public sealed record KernelAxis(double Length, double Weight = 1, double Warp = 0, int Labels = 0)
{
    /// <summary>The largest difference of two <see cref="Place"/>s that counts.</summary>
    public double Reach => Labels > 0 ? 1 / Length : double.MaxValue;

    /// <summary>Where a coordinate lies after the warp, in units of the length.</summary>
    public double Place(double x)
    {
        if (Labels > 0)
        {
            return Math.Floor((x * (Labels - 1)) + 0.5) / Length;
        }

        if (Warp == 0)
        {
            return x / Length;
        }

        double inside = Math.Clamp(x, 0, 1);
        double place = Math.Log(1 + ((Math.Exp(Warp) - 1) * inside)) / (Warp * Length);
        return x == inside ? place : place + ((x - inside) * Stretch(x));
    }

    /// <summary>The derivative of <see cref="Place"/>.</summary>
    public double Stretch(double x)
    {
        if (Labels > 0)
        {
            return 0;
        }

        double growth = Math.Exp(Warp) - 1;
        return Warp == 0 ? 1 / Length : growth / (Warp * Length * (1 + (growth * Math.Clamp(x, 0, 1))));
    }
}
