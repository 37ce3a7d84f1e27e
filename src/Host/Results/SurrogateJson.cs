using System.Text.Json.Nodes;
using PluginSparse.Surrogates;

namespace PluginSparse.Host.Results;

/// <summary>What <c>result.json</c> and <c>analyze</c> say of a surrogate.</summary>
internal static class SurrogateJson
{
    public static JsonObject Of(Surrogate surrogate)
    {
        JsonObject errors = [];
        foreach (ErrorEstimate error in surrogate.Errors)
        {
            errors[error.Output] = new JsonObject
            {
                ["rms"] = error.Rms,
                ["relative"] = error.Relative,
                ["trusted"] = error.Trusted,
                ["method"] = error.Method,
            };
            if (error.LeftOut is double leftOut)
            {
                errors[error.Output]!["left_out"] = leftOut;
            }
        }

        // Programs read the points and the basis of every surrogate, so other kinds than splines give their like.
        Interpolant? spline = (surrogate.Predictor as SplinePredictor)?.Interpolant;
        return new JsonObject
        {
            ["name"] = surrogate.Name,
            ["description"] = surrogate.Description,
            ["runs"] = surrogate.Runs,
            ["points"] = spline?.Grid.Count ?? surrogate.Runs,
            ["basis"] = spline?.Basis.Name ?? surrogate.Name,
            ["outputs"] = new JsonArray([.. surrogate.Outputs.Select(name => JsonValue.Create(name))]),
            ["errors"] = errors,
        };
    }

    /// <summary>The analysis of each output, by its name.</summary>
    public static JsonObject Of(Surrogate surrogate, IEnumerable<Analysis> analyses)
    {
        JsonObject outputs = [];
        foreach (Analysis analysis in analyses)
        {
            outputs[analysis.Output] = new JsonObject
            {
                ["integral"] = analysis.Integral,
                ["mean"] = analysis.Mean,
                ["variance"] = analysis.Variance,
                ["sobol"] = Indices(surrogate.Space, analysis),
                ["samples"] = analysis.Samples,
            };
        }

        return outputs;
    }

    // A parameter that is held fixed explains nothing.
    private static JsonObject Indices(ParameterSpace space, Analysis analysis)
    {
        JsonObject indices = [];
        foreach (Parameter parameter in space.Parameters)
        {
            indices[parameter.Name] = new JsonObject { ["first"] = 0.0, ["total"] = 0.0 };
        }

        foreach ((int t, Parameter input) in space.Free.Index())
        {
            indices[input.Name] = new JsonObject { ["first"] = analysis.FirstOrder[t], ["total"] = analysis.Total[t] };
        }

        return indices;
    }
}
