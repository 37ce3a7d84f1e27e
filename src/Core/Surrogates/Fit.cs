using PluginSparse.Kernel;

namespace PluginSparse.Surrogates;

/// <summary>An interpolant, ready to evaluate.</summary>
/// <param name="Interpolant">Its data.</param>
/// <param name="Sum">Its kernel.</param>
/// <param name="Residual">The largest miss at the checked grid points, over the largest value.</param>
public sealed record Fit(Interpolant Interpolant, SplineSum Sum, double Residual)
{
    /// <summary>A residual up to this is rounding.</summary>
    internal const double SoundResidual = 1e-6;

    /// <summary>A warning if the interpolant misses its own data by more than rounding explains.</summary>
    public IEnumerable<string> Warnings
    {
        get
        {
            if (!(Residual <= SoundResidual))
            {
                yield return Invariant($"The surrogate misses its own grid values by {Residual:0.0e0} of their size. ")
                    + "Try a lower degree or another basis.";
            }
        }
    }
}
