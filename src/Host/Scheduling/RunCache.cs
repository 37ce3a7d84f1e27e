using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using PluginSparse.Files;

namespace PluginSparse.Host.Scheduling;

/// <summary>
/// Shares the runs of a built-in model between studies. Each process appends to a file of its own, and each line
/// carries a checksum, so that neither a crash nor a second study can spoil an entry. It may be deleted at any time.
/// </summary>
internal sealed class RunCache(string identity)
{
    private const int ChecksumBytes = 10;

    private readonly Lock _lock = new();
    private readonly string _folder = Path.Combine(Root(), Checksum(identity));
    private readonly string _fileName = $"{Guid.NewGuid():N}.txt";
    private Dictionary<string, double[]>? _known;

    /// <summary>The outputs that an earlier study got at a point, or null.</summary>
    public double[]? Find(IReadOnlyList<double> point)
    {
        _known ??= Read();
        return _known.GetValueOrDefault(Text(point));
    }

    public void Add(IReadOnlyList<double> point, IReadOnlyList<double> outputs)
    {
        string entry = $"{Text(point)};{Text(outputs)}";
        lock (_lock)
        {
            IgnoringFaults(() =>
            {
                Directory.CreateDirectory(_folder);
                File.AppendAllText(Path.Combine(_folder, _fileName), $"{entry};{Checksum(entry)}\n");
            });
        }
    }

    private static string Root()
    {
        string? chosen = Environment.GetEnvironmentVariable("PLUGINSPARSE_CACHE");
        if (!string.IsNullOrEmpty(chosen))
        {
            return chosen;
        }

        string userData = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData,
            Environment.SpecialFolderOption.DoNotVerify
        );
        return Path.Combine(userData, "pluginsparse", "cache");
    }

    private static string Text(IEnumerable<double> numbers) => string.Join(' ', numbers.Select(Numbers.Exact));

    private static double[] Parse(string numbers) =>
        Array.ConvertAll(numbers.Split(' '), number => double.Parse(number, CultureInfo.InvariantCulture));

    private static string Checksum(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text))[..ChecksumBytes]);

    private static void IgnoringFaults(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A cache that cannot be read or written only costs time.
        }
    }

    private Dictionary<string, double[]> Read()
    {
        Dictionary<string, double[]> known = [];
        IgnoringFaults(() =>
        {
            IEnumerable<string> files = Directory.GetFiles(_folder, "*.txt").Order(StringComparer.Ordinal);
            foreach (string line in files.SelectMany(File.ReadLines))
            {
                if (
                    line.Split(';') is [string point, string outputs, string checksum]
                    && checksum == Checksum($"{point};{outputs}")
                )
                {
                    known.TryAdd(point, Parse(outputs));
                }
            }
        });
        return known;
    }
}
