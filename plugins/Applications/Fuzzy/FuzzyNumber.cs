namespace PluginSparse.Applications.Fuzzy;

internal sealed record FuzzyParameter : ParameterOptions
{
    [Description(
        "{ triangular = [a, b, c] }, { trapezoidal = [a, b, c, d] } or { gaussian = { mean, sigma, cutoff } }. "
            + "Its support is the default range."
    )]
    public FuzzyNumber? Fuzzy { get; init; }

    public override (double Lower, double Upper)? DefaultBounds() => Fuzzy?.Cut(0);
}

internal sealed record GaussianShape
{
    [Required]
    [Description("The value of full membership.")]
    public double Mean { get; init; }

    [Required]
    [Range(1e-300, 1e290)]
    [Description("The standard deviation.")]
    public double Sigma { get; init; }

    /// <summary>The half width of the support, in standard deviations.</summary>
    [Range(1e-6, 40.0)]
    public double Cutoff { get; init; } = 3;
}

/// <summary>One of the three kinds of fuzzy number of the thesis' section 5.5.1.</summary>
internal sealed record FuzzyNumber : IValidatableObject
{
    public double[]? Triangular { get; init; }

    public double[]? Trapezoidal { get; init; }

    public GaussianShape? Gaussian { get; init; }

    /// <summary>The values whose membership is at least α; for 0, the support.</summary>
    public (double Lower, double Upper) Cut(double alpha)
    {
        if (Gaussian is { } bell)
        {
            double reach = bell.Sigma * Math.Min(Math.Sqrt(Math.Abs(2 * Math.Log(alpha))), bell.Cutoff);
            return (bell.Mean - reach, bell.Mean + reach);
        }

        double[] corners = Triangular ?? Trapezoidal!;
        return (double.Lerp(corners[0], corners[1], alpha), double.Lerp(corners[^1], corners[^2], alpha));
    }

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) =>
        Fault() is { } fault ? [new ValidationResult(fault)] : [];

    private string? Fault()
    {
        object?[] kinds = [Triangular, Trapezoidal, Gaussian];
        if (kinds.Count(kind => kind is not null) != 1)
        {
            return "give exactly one of triangular, trapezoidal and gaussian";
        }

        if (Triangular is { Length: not 3 } || Trapezoidal is { Length: not 4 })
        {
            return "a triangular number has three corners and a trapezoidal one four";
        }

        double[] corners = Triangular ?? Trapezoidal ?? [];
        if (!corners.SequenceEqual(corners.Order()))
        {
            return "write the corners in ascending order";
        }

        (double lower, double upper) = Cut(0);
        return double.IsFinite(upper - lower) ? null : "the support is too wide to compute with";
    }
}
