using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace PluginSparse.Host.Distributions;

/// <summary>The choices of the key <c>distribution</c>.</summary>
internal enum DistributionKind
{
    Normal,
    Lognormal,
    Gumbel,
    Uniform,
    Triangular,
    Beta,
    Gamma,
    Weibull,
    Exponential,
}

/// <summary>The keys of an entry in <c>[parameters]</c> that is not chosen, but uncertain.</summary>
internal sealed record DistributionKeys
{
    [Description("How the parameter scatters.")]
    public DistributionKind? Distribution { get; init; }

    [Description("The mean of the value itself, before truncation.")]
    [Range(-1e100, 1e100)]
    public double? Mean { get; init; }

    [Description("The standard deviation of the value itself, before truncation.")]
    [Range(-1e100, 1e100)]
    public double? Sd { get; init; }

    [Description("The smallest value. It is the end of uniform, triangular and beta, and truncates the others.")]
    [Range(-1e100, 1e100)]
    public double? Lower { get; init; }

    [Description("The largest value, likewise.")]
    [Range(-1e100, 1e100)]
    public double? Upper { get; init; }

    [Description("For triangular: the most likely value.")]
    public double? Mode { get; init; }

    [Description("For gamma and weibull, with scale, in place of mean and sd.")]
    public double? Shape { get; init; }

    [Description("For gamma and weibull, with shape.")]
    [Range(-1e100, 1e100)]
    public double? Scale { get; init; }

    [Description("For exponential, in place of mean: its reciprocal.")]
    [Range(-1e100, 1e100)]
    public double? Rate { get; init; }

    [Description("For beta, with the key beta, in place of mean and sd.")]
    public double? Alpha { get; init; }

    [Description("For beta, with alpha.")]
    public double? Beta { get; init; }
}
