using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using PluginSparse.Host.Fronts;
using PluginSparse.Host.Settings;
using PluginSparse.Surrogates;

namespace PluginSparse.Host.Results;

/// <summary>The format of <c>result.json</c>, described in docs/formats.md.</summary>
internal static class ResultJson
{
    private const int Format = 1;

    // evaluations.csv has them all.
    private const int MostListedFailures = 20;

    /// <summary>Indented JSON, with null for a number that is not finite.</summary>
    public static string Text(JsonNode node)
    {
        using var stream = new MemoryStream();
        using (
            var writer = new Utf8JsonWriter(
                stream,
                new JsonWriterOptions
                {
                    Indented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        )
        {
            Finite(node)!.WriteTo(writer);
        }

        return System.Text.Encoding.UTF8.GetString(stream.ToArray());
    }

    public static JsonObject Of(StudyResult result)
    {
        var json = new JsonObject
        {
            ["format"] = Format,
            ["application"] = result.Application,
            ["status"] = OptionsBinder.EnumName(result.Status),
            ["stop_reason"] = result.StopReason,
            ["evaluations"] = new JsonObject
            {
                ["total"] = result.Evaluations.Count,
                ["new"] = result.NewEvaluations,
                ["failed"] = result.Failed,
                ["due"] = result.Due.Count,
                ["budget"] = result.Study.Budget,
            },
        };
        if (result.Best is { } best)
        {
            json["best"] = Of(best);
        }

        if (result.Noise.Count > 0)
        {
            json["noise"] = Named(result.Noise);
        }

        if (result.Data.Count > 0)
        {
            json["evaluations"]!["data"] = result.Data.Count;
        }

        FrontFiles.AddTo(json, result, Of);

        if (result.Surrogate is { } surrogate)
        {
            json["surrogate"] = SurrogateJson.Of(surrogate);
            if (result.IsFitOfData && result.Sensitivities.Count > 0)
            {
                json["surrogate"]!["sensitivities"] = SurrogateJson.Of(surrogate, result.Sensitivities);
            }
        }

        if (result.Details is { } details)
        {
            json[result.Application] = details.DeepClone();
        }

        json["files"] = new JsonArray([.. result.Files.Select(file => JsonValue.Create(file.Name))]);
        json["failures"] = new JsonArray([
            .. result
                .Evaluations.Where(run => run.Failure is not null)
                .Take(MostListedFailures)
                .Select(run => new JsonObject { ["id"] = run.Id, ["cause"] = run.Failure }),
        ]);
        json["warnings"] = new JsonArray([.. result.Warnings.Select(warning => JsonValue.Create(warning))]);
        return json;
    }

    /// <summary>What <c>analyze</c> prints.</summary>
    public static JsonObject Of(Surrogate surrogate, IEnumerable<Analysis> analyses) =>
        new() { ["outputs"] = SurrogateJson.Of(surrogate, analyses) };

    private static JsonObject Of(Design design)
    {
        var json = new JsonObject
        {
            ["id"] = design.Id,
            ["parameters"] = Named(design.Parameters),
            ["outputs"] = Named(design.Outputs),
            ["objective"] = design.Objective,
            ["feasible"] = design.Feasible,
        };
        if (design.Objectives.Count > 1)
        {
            json["objectives"] = new JsonArray([.. design.Objectives.Select(value => JsonValue.Create(value))]);
        }

        if (design.Predicted is { } predicted)
        {
            json["predicted"] = Of(predicted);
        }

        if (design.Source is not null)
        {
            json["source"] = design.Source;
        }

        return json;
    }

    private static JsonObject Of(Prediction prediction)
    {
        var json = new JsonObject
        {
            ["objective"] = prediction.Objectives[0],
            ["standard_error"] = prediction.StandardErrors[0],
        };
        if (prediction.Objectives.Length > 1)
        {
            json["objectives"] = new JsonArray([.. prediction.Objectives.Select(value => JsonValue.Create(value))]);
            json["standard_errors"] = new JsonArray([
                .. prediction.StandardErrors.Select(value => JsonValue.Create(value)),
            ]);
        }

        return json;
    }

    private static JsonObject Named(IReadOnlyDictionary<string, double> values)
    {
        JsonObject named = [];
        foreach ((string name, double value) in values)
        {
            named[name] = NamedPoint.LabelOf(values, name) is { } label ? label : value;
        }

        return named;
    }

    private static JsonNode? Finite(JsonNode? node) =>
        node switch
        {
            JsonObject table => new JsonObject(
                table.Select(entry => KeyValuePair.Create(entry.Key, Finite(entry.Value)))
            ),
            JsonArray list => new JsonArray([.. list.Select(Finite)]),
            JsonValue value when value.TryGetValue(out double number) && !double.IsFinite(number) => null,
            _ => node?.DeepClone(),
        };
}
