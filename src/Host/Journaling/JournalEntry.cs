using System.Text.Json.Serialization;

namespace PluginSparse.Host.Journaling;

/// <summary>One line of <c>journal.jsonl</c>, described in docs/formats.md.</summary>
internal sealed record JournalEntry
{
    /// <summary>The format of a journal that has only the entries of the first release.</summary>
    public const int FirstFormat = 1;

    /// <summary>An entry that the first format lacks carries this number, so that an older version asks for an upgrade.</summary>
    public const int LatestFormat = 2;

    public const string SimulatorType = "simulator";
    public const string DueType = "due";
    public const string RunType = "run";
    public const string RestartType = "restart";
    public const string RetryType = "retry";
    public const string TurnType = "turn";
    public const string TakenType = "taken";

    public int? Format { get; init; }

    public required string Type { get; init; }

    public int? Id { get; init; }

    public Dictionary<string, JournalValue>? Parameters { get; init; }

    public Dictionary<string, double>? Outputs { get; init; }

    public string? Failure { get; init; }

    public Dictionary<string, string>? Fingerprint { get; init; }

    public Dictionary<string, string>? Reading { get; init; }

    public int? Number { get; init; }

    public int[]? Ids { get; init; }

    public int? Free { get; init; }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true
)]
[JsonSerializable(typeof(JournalEntry))]
internal sealed partial class JournalJson : JsonSerializerContext;
