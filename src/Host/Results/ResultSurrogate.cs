using PluginSparse.Files;
using PluginSparse.Surrogates;

namespace PluginSparse.Host.Results;

/// <summary>The surrogate of an application's result.</summary>
internal static class ResultSurrogate
{
    // A spline's Sobol indices take a step per pair of points, dimension and output. This many take about a second.
    private const double MostExactSteps = 1e9;

    // What other kinds spend on samples: a small part of what 'analyze' does, and ample for two digits.
    private const double SamplingWork = 5e7;
    private const double MostSamplingWork = 40 * SamplingWork;

    /// <summary>A bare interpolant counts unless it only repeats the fitted surrogate.</summary>
    public static Surrogate? Of(ParameterSpace space, ApplicationResult outcome)
    {
        Interpolant? ofFitted = (outcome.Fitted?.Predictor as SplinePredictor)?.Interpolant;
        if (outcome.Surrogate is { } interpolant && interpolant != ofFitted)
        {
            return new Surrogate(space, interpolant) { Errors = outcome.Errors };
        }

        return outcome.Fitted is { } fitted ? Surrogate.Of(space, fitted) : null;
    }

    /// <summary>What it is, such as "sparse-grid (129 points, hat)".</summary>
    public static string Summary(Surrogate surrogate) =>
        surrogate.Description.Length == 0 ? surrogate.Name : $"{surrogate.Name} ({surrogate.Description})";

    /// <summary>The miss at runs that were left out, where it tells another story than the error over the box.</summary>
    public static string? NotableLeftOut(ErrorEstimate error)
    {
        const double NotableRatio = 1.5;
        const double NotableShare = 0.01;
        if (error.LeftOut is not double missed || error.Relative < NotableShare)
        {
            return null;
        }

        bool differs = missed > NotableRatio * error.Rms || error.Rms > NotableRatio * missed;
        return differs ? Numbers.Rounded(missed, 2) : null;
    }

    /// <summary>The analysis of each output; empty without a surrogate, or if it would take more than a few seconds.</summary>
    public static IReadOnlyList<Analysis> QuickAnalysis(Surrogate? surrogate) =>
        surrogate is null || IsSlowToAnalyze(surrogate) ? [] : Analysis.Of(surrogate, SamplingWork);

    private static bool IsSlowToAnalyze(Surrogate surrogate)
    {
        double size = surrogate.Inputs.Count * surrogate.Outputs.Count;
        return surrogate.Predictor is SplinePredictor spline
            ? Math.Pow(spline.Interpolant.Grid.Count, 2) * size > MostExactSteps
            : SampledAnalysis.LeastWork(surrogate) > MostSamplingWork;
    }
}
