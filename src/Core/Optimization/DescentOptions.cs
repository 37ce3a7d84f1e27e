using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace PluginSparse.Optimization;

/// <summary>The options of a local optimizer that stops by the length of its steps.</summary>
public record DescentOptions : PartOptions
{
    /// <summary>The step below which the method has converged.</summary>
    [Description("Stop when a step changes no parameter by more than this share of its range.")]
    [Range(1e-15, 0.1)]
    public double Tolerance { get; init; } = 1e-10;
}
