using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using PluginSparse.Files;

namespace PluginSparse.Applications.Portfolio.Bellman;

/// <summary>The file of one finished period. It is only a saving of time: one that does not fit is solved again.</summary>
internal static class PeriodFile
{
    // Also raised when the meaning of a stored number changes.
    private const int Format = 1;
    private const int MaxBytes = 1 << 29;

    private static readonly JsonSerializerOptions s_json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static void Write(string path, string identity, PeriodSolution solution) =>
        AtomicFile.Write(path, stream =>
            JsonSerializer.Serialize(
                stream,
                new Stored(
                    Format,
                    Hash(identity),
                    solution.Region,
                    Store(solution.Value),
                    Array.ConvertAll(solution.Policy, Store),
                    solution.Effort,
                    solution.Warnings
                ),
                s_json
            )
        );

    /// <summary>Null if the file is missing, damaged, or of other settings or another format.</summary>
    public static PeriodSolution? Read(string path, string identity, TensorBasis basis)
    {
        try
        {
            int d = basis.Factors.Count;
            return
                File.Exists(path)
                && JsonSerializer.Deserialize<Stored>(InputFile.ReadBytes(path, MaxBytes), s_json)
                    is { Format: Format, Region: var region } stored
                && stored.Settings == Hash(identity)
                && stored.Policy.Length == d + 1
                && region.BuyTo.Length == d
                && region.SellTo.Length == d
                && region.Limits.Length == d
                && region.Limits.Select((limit, i) => limit > 0 && region.Reach(i) >= 0).All(holds => holds)
                ? new PeriodSolution(
                    region,
                    Restore(stored.Value, basis),
                    Array.ConvertAll(stored.Policy, part => Restore(part, basis)),
                    stored.Effort,
                    stored.Warnings
                )
                : null;
        }
        catch (Exception error) when (error is JsonException or ArgumentException or InputException)
        {
            return null;
        }
    }

    private static string Hash(string identity) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(identity)));

    private static StoredSpline Store(Interpolant spline) =>
        new(
            [
                .. Enumerable
                    .Range(0, spline.Grid.Count)
                    .SelectMany(k => spline.Grid[k].ToArray())
                    .Select(node => node.Rank),
            ],
            spline.Surpluses[0]
        );

    private static Interpolant Restore(StoredSpline? spline, TensorBasis basis) =>
        spline is { Surpluses: [_, ..] } && spline.Points.Length == spline.Surpluses.Length * basis.Factors.Count
            ? new Interpolant(
                new SparseGrid(basis.Factors.Count, Array.ConvertAll(spline.Points, Node.FromRank)),
                basis,
                [""],
                [spline.Surpluses]
            )
            : throw new JsonException("A spline needs one surplus for each point.");

    private sealed record Stored(
        int Format,
        string Settings,
        Region Region,
        StoredSpline Value,
        StoredSpline[] Policy,
        Effort Effort,
        string[] Warnings
    );

    private sealed record StoredSpline(int[] Points, double[] Surpluses);
}
