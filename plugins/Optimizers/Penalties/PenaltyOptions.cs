using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.Penalties;

/// <summary>The options of a method that solves a series of problems without constraints.</summary>
internal sealed record PenaltyOptions : PartOptions
{
    /// <summary>The name of the optimizer for those problems.</summary>
    [Description("The optimizer for the problems without constraints; bfgs by default.")]
    public string? Inner { get; init; }

    /// <summary>The accuracy at which the series ends.</summary>
    [Description("Stop when the constraints are met, and the point has settled, to this share of the box.")]
    [Range(1e-15, 0.1)]
    public double Tolerance { get; init; } = 1e-10;

    /// <summary>The optimizer for the problems without constraints.</summary>
    public IOptimizer CreateInner(IPartProvider parts)
    {
        IOptimizer inner = parts.Create<IOptimizer>(Inner ?? parts.FirstOptimizer("bfgs", "sqp", "nelder-mead"));
        if (inner.Traits.NeedsResiduals)
        {
            throw new InputException(
                $"'{Inner}' needs a sum of squares, so it cannot be the inner optimizer. Use bfgs.",
                "optimizer.inner"
            );
        }

        return inner;
    }
}
