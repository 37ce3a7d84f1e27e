namespace PluginSparse.Surrogates;

/// <summary>
/// The moments and sensitivities of one output of a surrogate. Each parameter is taken as uniform on its own scale, so a
/// log parameter is log-uniform, and a discrete one takes only its allowed values. Only the integral is always over the
/// user's units; it averages over labels.
/// </summary>
/// <param name="Output">The output.</param>
/// <param name="Integral">Its integral over the box.</param>
/// <param name="Mean">Its mean.</param>
/// <param name="Variance">Its variance.</param>
/// <param name="FirstOrder">For each input, the share of the variance that it explains alone.</param>
/// <param name="Total">For each input, the share of the variance in which it takes part.</param>
public sealed record Analysis(
    string Output,
    double Integral,
    double Mean,
    double Variance,
    IReadOnlyList<double> FirstOrder,
    IReadOnlyList<double> Total
)
{
    // About two seconds' work, in the units of SampledAnalysis.
    private const double UsualWork = 1e9;

    /// <summary>How many predictions the figures come from; 0 if they are exact for the surrogate.</summary>
    public int Samples { get; init; }

    /// <summary>Analyzes each output: a spline from its integrals, and any other kind from evenly spread samples.</summary>
    public static IReadOnlyList<Analysis> Of(Surrogate surrogate) => Of(surrogate, UsualWork);

    internal static IReadOnlyList<Analysis> Of(Surrogate surrogate, double work) =>
        surrogate.Predictor is SplinePredictor spline
            ? SplineAnalysis.Of(spline.Interpolant, surrogate.Inputs)
            : new SampledAnalysis(surrogate, work).Run();
}
