namespace PluginSparse.Optimization.Models;

/// <summary>
/// What a <see cref="Stencil"/> expects of a function: the variance of each kind of term, against that of a change in
/// one entry of the Hessian. Smaller ones trust far points more.
/// </summary>
/// <param name="Level">Of the value at the origin; 0 if the values are differences from it.</param>
/// <param name="Bowl">Of a round bowl, which the shape of the region makes likely.</param>
/// <param name="Third">Of the cubic term.</param>
/// <param name="Higher">Of the higher terms at the distance 1. They are taken for noise.</param>
/// <param name="HigherOrder">The power of the distance with which that variance grows.</param>
/// <param name="Noise">Of noise that is the same everywhere.</param>
internal sealed record StencilPrior(
    double Level,
    double Bowl,
    double Third,
    double Higher,
    double HigherOrder,
    double Noise
)
{
    /// <summary>For exact values. The noise keeps rounded ones, or points that all but agree, from dictating the Hessian.</summary>
    public static StencilPrior Interpolation { get; } =
        new(Level: 0, Bowl: 1, Third: 7e-4, Higher: 2e-5, HigherOrder: 7, Noise: 1e-9);

    /// <summary>For a response that is a quadratic to nearly all digits. It takes clear evidence to believe that.</summary>
    public static StencilPrior Quadratic { get; } =
        new(Level: 0, Bowl: 1, Third: 7e-12, Higher: 2e-13, HigherOrder: 7, Noise: 1e-17) { Handicap = 3 };

    /// <summary>For a curvature that wavers at every scale, as it does near kinks and among ripples.</summary>
    public static StencilPrior Rough { get; } =
        Interpolation with
        {
            Higher = 0.03,
            HigherOrder = 4,
            HandicapPerPoint = 0.08,
        };

    /// <summary>For a trend under ripples that are about as high as its own curvature makes it over a radius.</summary>
    public static StencilPrior Regression { get; } =
        new(Level: 1e4, Bowl: 3, Third: 0, Higher: 0.2, HigherOrder: 4, Noise: 0.2);

    /// <summary>By how much the logarithm of its likelihood has to beat that of another prior.</summary>
    public double Handicap { get; init; }

    /// <summary>What is added to that for each point beyond those that fix the slopes.</summary>
    public double HandicapPerPoint { get; init; }
}
