using System.Security.Cryptography;
using System.Text;
using PluginSparse.Files;

namespace PluginSparse.Host.Runs;

/// <summary>
/// Shares the runs of a built-in model between studies. Each process appends to a file of its own, and each line
/// carries a checksum, so that neither a crash nor a second study can spoil an entry. The cache may be deleted at any time.
/// </summary>
internal sealed class CachingExecutor(IExecutor inner, string identity) : IExecutor
{
    private readonly Lock _lock = new();
    private readonly string _folder = Path.Combine(Root, Checksum(identity));
    private readonly string _fileName = $"{Guid.NewGuid():N}.txt";
    private Dictionary<string, double[]>? _known;

    private static string Root =>
        Environment.GetEnvironmentVariable("PLUGINSPARSE_CACHE") is { Length: > 0 } chosen
            ? chosen
            : Path.Combine(
                Environment.GetFolderPath(
                    Environment.SpecialFolder.LocalApplicationData,
                    Environment.SpecialFolderOption.DoNotVerify
                ),
                "pluginsparse",
                "cache"
            );

    public bool PrefersBatches => inner.PrefersBatches;

    public Task ExecuteAsync(IReadOnlyList<RunRequest> runs, Action<RunOutcome> report, CancellationToken cancellation)
    {
        _known ??= Read();
        Dictionary<int, RunRequest> open = [];
        foreach (RunRequest run in runs)
        {
            cancellation.ThrowIfCancellationRequested();
            if (_known.TryGetValue(Text(run.Point), out double[]? outputs))
            {
                report(RunOutcome.Success(run.Id, outputs));
            }
            else
            {
                open[run.Id] = run;
            }
        }

        return open.Count == 0
            ? Task.CompletedTask
            : inner.ExecuteAsync(
                [.. open.Values],
                outcome =>
                {
                    report(outcome);
                    if (outcome.Failure is null && outcome.Outputs.All(double.IsFinite))
                    {
                        Append($"{Text(open[outcome.Id].Point)};{Text(outcome.Outputs)}");
                    }
                },
                cancellation
            );
    }

    private static string Text(IEnumerable<double> numbers) => string.Join(' ', numbers.Select(Numbers.Exact));

    private static string Checksum(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text))[..10]);

    // A cache that cannot be read or written only costs time.
    private static void Try(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException) { }
    }

    private Dictionary<string, double[]> Read()
    {
        Dictionary<string, double[]> known = [];
        Try(() =>
        {
            foreach (
                string line in Directory
                    .GetFiles(_folder, "*.txt")
                    .Order(StringComparer.Ordinal)
                    .SelectMany(File.ReadLines)
            )
            {
                if (
                    line.Split(';') is [string point, string outputs, string checksum]
                    && checksum == Checksum($"{point};{outputs}")
                )
                {
                    known.TryAdd(
                        point,
                        [
                            .. outputs
                                .Split(' ')
                                .Select(number =>
                                    double.Parse(number, System.Globalization.CultureInfo.InvariantCulture)
                                ),
                        ]
                    );
                }
            }
        });
        return known;
    }

    private void Append(string entry)
    {
        lock (_lock)
        {
            Try(() =>
                File.AppendAllText(
                    Path.Combine(Directory.CreateDirectory(_folder).FullName, _fileName),
                    $"{entry};{Checksum(entry)}\n"
                )
            );
        }
    }
}
