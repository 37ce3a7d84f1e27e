using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace PluginSparse.Splines;

/// <summary>The options of a spline basis.</summary>
public sealed record SplineOptions : PartOptions, IValidatableObject
{
    /// <summary>The degree of the splines.</summary>
    [Description("The degree of the splines: an odd number, or a table of them by parameter.")]
    [Range(1, 31)]
    public int Degree { get; init; } = 3;

    IEnumerable<ValidationResult> IValidatableObject.Validate(ValidationContext validationContext)
    {
        if (int.IsEvenInteger(Degree))
        {
            yield return new ValidationResult(
                $"must be odd, so that the knots lie on grid points; use {Degree - 1} or {Degree + 1}",
                [nameof(Degree)]
            );
        }
    }
}
