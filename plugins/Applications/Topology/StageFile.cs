using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using PluginSparse.Files;

namespace PluginSparse.Applications.Topology;

/// <summary>How far a stage of the optimization has come.</summary>
/// <param name="Point">Its last iterate or, once it has ended, its best.</param>
/// <param name="History">The compliance of each design that it has tried.</param>
/// <param name="Converged">Whether it ended before its iterations were spent; null until it ends.</param>
internal sealed record StageState(double[] Point, double[] History, bool? Converged);

/// <summary>The file of one stage. It is only a saving of time: a stage whose file does not fit is run again.</summary>
/// <param name="path">Null if the study stores nothing.</param>
/// <param name="identity">What <see cref="Identify"/> gave for the stage.</param>
internal sealed class StageFile(string? path, string identity)
{
    private const int Format = 1;
    private const int MaxBytes = 1 << 27;

    // A study that is killed loses at most this much of its optimization, and one iteration.
    private static readonly TimeSpan s_interval = TimeSpan.FromSeconds(2);

    private static readonly JsonSerializerOptions s_json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private readonly Stopwatch _sinceWritten = Stopwatch.StartNew();

    /// <summary>A hash of all that decides the course of a stage.</summary>
    public static string Identify(string text, IEnumerable<double[]> numbers)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes(text));
        foreach (double[] values in numbers)
        {
            hash.AppendData(MemoryMarshal.AsBytes(values.AsSpan()));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    /// <summary>Null if the file is missing, damaged, or of another stage or format.</summary>
    public StageState? Read(int variables)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        try
        {
            Stored? stored = JsonSerializer.Deserialize<Stored>(InputFile.ReadBytes(path, MaxBytes), s_json);
            if (stored is not { Format: Format } || stored.Settings != identity)
            {
                return null;
            }

            double[] point = stored.State.Point;
            return point.Length == variables && point.All(x => x is >= 0 and <= 1) ? stored.State : null;
        }
        catch (Exception error) when (error is JsonException or InputException)
        {
            return null;
        }
    }

    public void WriteIfDue(StageState state)
    {
        if (_sinceWritten.Elapsed >= s_interval)
        {
            Write(state);
        }
    }

    public void Write(StageState state)
    {
        if (path is not null && state.History.All(double.IsFinite))
        {
            AtomicFile.Write(path, stream =>
                JsonSerializer.Serialize(stream, new Stored(Format, identity, state), s_json)
            );
        }

        _sinceWritten.Restart();
    }

    private sealed record Stored(int Format, string Settings, StageState State);
}
