using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace PluginSparse.Surrogates;

/// <summary>Checks on what a file holds. A fault is a <see cref="JsonException"/>, as a fault of its syntax is.</summary>
internal static class Stored
{
    private const int MostNames = 1000;

    public static void Check([DoesNotReturnIf(false)] bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new JsonException(otherwise);
        }
    }

    public static void CheckNoNull(IEnumerable<object?> list) => Check(!list.Contains(null), "A list holds null.");

    public static void CheckNames(IReadOnlyCollection<object?> list)
    {
        Check(list.Count is > 0 and <= MostNames, $"It must have 1 to {MostNames} parameters and outputs.");
        CheckNoNull(list);
    }
}

/// <summary>Format 1 of <c>surrogate.json</c>: an interpolant.</summary>
internal sealed record StoredInterpolant(
    int Format,
    StoredParameter[] Parameters,
    string Basis,
    StoredAxis[] Axes,
    int[] Points,
    StoredOutput[] Outputs,
    ErrorEstimate[]? Errors = null
);

/// <summary>Format 2 of <c>surrogate.json</c>: a predictor of any kind.</summary>
internal sealed record StoredSurrogate(
    int Format,
    string Name,
    bool NeedsPlugin,
    string Description,
    int Runs,
    StoredParameter[] Parameters,
    string[] Outputs,
    ErrorEstimate[] Errors,
    Box? Covered,
    JsonNode Predictor
);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(StoredInterpolant))]
[JsonSerializable(typeof(StoredSurrogate))]
[JsonSerializable(typeof(StoredSpline))]
internal sealed partial class StoredJson : JsonSerializerContext;
