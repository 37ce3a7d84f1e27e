using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using PluginSparse.Files;

namespace PluginSparse.Applications.Portfolio.Bellman;

/// <summary>
/// The file of one finished period. It is only a saving of time: one that does not fit is solved again.
/// </summary>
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

    public static void Write(string path, string identity, PeriodSolution solution)
    {
        StoredSpline[] policy = Array.ConvertAll(solution.Policy, Store);
        var stored = new Stored(
            Format,
            Hash(identity),
            solution.Region,
            Store(solution.Value),
            policy,
            solution.Effort,
            solution.Warnings
        );
        AtomicFile.Write(path, stream => JsonSerializer.Serialize(stream, stored, s_json));
    }

    /// <summary>Null if the file is missing, damaged, or of other settings or another format.</summary>
    public static PeriodSolution? Read(string path, string identity, TensorBasis basis)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        try
        {
            Stored? stored = JsonSerializer.Deserialize<Stored>(InputFile.ReadBytes(path, MaxBytes), s_json);
            bool isOwn = stored is { Format: Format } && stored.Settings == Hash(identity);
            if (!isOwn || !HasShape(stored!, basis.Factors.Count))
            {
                return null;
            }

            Interpolant[] policy = Array.ConvertAll(stored!.Policy, part => Restore(part, basis));
            return new PeriodSolution(
                stored.Region,
                Restore(stored.Value, basis),
                policy,
                stored.Effort,
                stored.Warnings
            );
        }
        catch (Exception error) when (error is JsonException or ArgumentException or InputException)
        {
            return null;
        }
    }

    private static bool HasShape(Stored stored, int stocks)
    {
        Region region = stored.Region;
        int[] lengths = [stored.Policy.Length - 1, region.BuyTo.Length, region.SellTo.Length, region.Limits.Length];
        return lengths.All(length => length == stocks)
            && Enumerable.Range(0, stocks).All(i => region.Limits[i] > 0 && region.Reach(i) >= 0);
    }

    private static string Hash(string identity) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(identity)));

    private static StoredSpline Store(Interpolant spline)
    {
        IEnumerable<Node> nodes = Enumerable.Range(0, spline.Grid.Count).SelectMany(k => spline.Grid[k].ToArray());
        return new StoredSpline([.. nodes.Select(node => node.Rank)], spline.Surpluses[0]);
    }

    private static Interpolant Restore(StoredSpline? spline, TensorBasis basis)
    {
        int d = basis.Factors.Count;
        if (spline is not { Surpluses.Length: > 0 } || spline.Points.Length != spline.Surpluses.Length * d)
        {
            throw new JsonException("A spline needs one surplus for each point.");
        }

        var grid = new SparseGrid(d, Array.ConvertAll(spline.Points, Node.FromRank));
        return new Interpolant(grid, basis, [""], [spline.Surpluses]);
    }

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
