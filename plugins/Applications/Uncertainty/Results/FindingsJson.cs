using System.Text.Json.Nodes;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>The result's <c>uncertainty</c>, described in docs/uncertainty.md.</summary>
internal static class FindingsJson
{
    public static JsonObject Of(Findings findings) =>
        new()
        {
            ["outputs"] = Named(
                findings.Outputs.Select(output => (output.Name, (JsonNode)Of(output, findings.Question)))
            ),
            ["events"] = new JsonArray([.. findings.Events.Select(found => Of(found, findings.Question))]),
            ["correlated"] = !findings.Question.Inputs.Copula.IsIndependent,
            ["failing_share"] = findings.FailingShare,
        };

    public static JsonObject Named(IEnumerable<(string Name, JsonNode Value)> entries) =>
        new(entries.Select(entry => KeyValuePair.Create(entry.Name, (JsonNode?)entry.Value)));

    private static JsonObject Of(OutputSpread output, Question question)
    {
        // A parameter that is certain explains nothing.
        JsonNode Indices(string name)
        {
            int t = Array.IndexOf(question.Inputs.Names, name);
            Sensitivity own = t < 0 ? new Sensitivity(0, 0) : output.Sensitivities[t];
            return new JsonObject { ["first"] = own.First, ["total"] = own.Total };
        }

        return new JsonObject
        {
            ["mean"] = output.Moments.Mean,
            ["sd"] = output.Moments.Sd,
            ["quantiles"] = new JsonArray([
                .. question.Levels.Zip(output.AtLevels, (p, value) => new JsonObject { ["p"] = p, ["value"] = value }),
            ]),
            ["sobol"] = Named(question.Study.Space.Parameters.Select(own => (own.Name, Indices(own.Name)))),
            ["error"] = output.Error,
        };
    }

    private static JsonObject Of(EventFinding found, Question question) =>
        new()
        {
            ["event"] = found.Margin.Text,
            ["probability"] = found.Chance.Probability,
            ["lower"] = found.Chance.Lower,
            ["upper"] = found.Chance.Upper,
            ["importance"] = Named(
                question.Inputs.Names.Zip(found.Importances, (name, share) => (name, (JsonNode)share))
            ),
        };
}
