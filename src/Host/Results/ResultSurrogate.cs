using PluginSparse.Surrogates;

namespace PluginSparse.Host.Results;

/// <summary>The surrogate of an application's result.</summary>
internal static class ResultSurrogate
{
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
}
