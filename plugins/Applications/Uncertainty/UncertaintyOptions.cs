namespace PluginSparse.Applications.Uncertainty;

internal sealed record UncertaintyOptions : PartOptions, IValidatableObject
{
    private const int MostQuantiles = 100;
    private const int MostEvents = 50;
    private const double RarestLevel = 1e-9;

    [Description("For each of these probabilities, report the value that an output stays below so often.")]
    public double[] Quantiles { get; init; } = [0.05, 0.5, 0.95];

    [Description("What to find the probability of, such as \"stress > 250\". Join comparisons with and, or.")]
    public string[] Events { get; init; } = [];

    [Description("Pairs of uncertain parameters with the correlation of their values, as [[\"load\", \"wind\", 0.6]].")]
    public object[][] Correlations { get; init; } = [];

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        if (Quantiles.Length > MostQuantiles || Quantiles.Any(p => p is < RarestLevel or > 1 - RarestLevel))
        {
            yield return new ValidationResult(
                $"give up to {MostQuantiles} probabilities from 1e-9 to 1 - 1e-9, such as 0.95 for 95%",
                [nameof(Quantiles)]
            );
        }

        if (Events.Length > MostEvents)
        {
            yield return new ValidationResult($"a study may have at most {MostEvents} events", [nameof(Events)]);
        }
    }
}
