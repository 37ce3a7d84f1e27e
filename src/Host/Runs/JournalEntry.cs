using System.Text.Json.Serialization;

namespace PluginSparse.Host.Runs;

/// <summary>One line of <c>journal.jsonl</c>, described in docs/formats.md.</summary>
internal sealed record JournalEntry
{
    public const string SimulatorType = "simulator";
    public const string DueType = "due";
    public const string RunType = "run";
    public const string RestartType = "restart";
    public const string RetryType = "retry";

    public int? Format { get; init; }

    public required string Type { get; init; }

    public int? Id { get; init; }

    public Dictionary<string, double>? Parameters { get; init; }

    public Dictionary<string, double>? Outputs { get; init; }

    public string? Failure { get; init; }

    public Dictionary<string, string>? Fingerprint { get; init; }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true
)]
[JsonSerializable(typeof(JournalEntry))]
internal sealed partial class JournalJson : JsonSerializerContext;
