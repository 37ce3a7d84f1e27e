using System.Diagnostics;
using System.Globalization;
using Microsoft.Extensions.DependencyInjection;

namespace PluginSparse.Benchmarks;

/// <summary>The installed parts, a clock, and child processes for peers and for peak memory.</summary>
internal static class Bench
{
    private static readonly Lazy<ServiceProvider> s_services = new(() =>
        new ServiceCollection().AddPluginSparse().BuildServiceProvider()
    );

    public static IPartProvider Parts => s_services.Value.GetRequiredService<IPartProvider>();

    public static StudyRunner Runner => s_services.Value.GetRequiredService<StudyRunner>();

    public static double PeakMegabytes => Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;

    /// <summary>The median seconds of an action, after it has run long enough to be fully compiled.</summary>
    public static double Seconds(Action action)
    {
        // On one core the runtime waits a second before each round of optimizing compilation, and it takes several.
        List<double> times = [];
        for (
            var clock = Stopwatch.StartNew();
            clock.Elapsed.TotalSeconds < 6 || (times.Count < 3 && clock.Elapsed.TotalSeconds < 10);

        )
        {
            long start = Stopwatch.GetTimestamp();
            action();
            times.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        double[] warm = [.. times.Skip(times.Count / 2).Order()];
        return warm[warm.Length / 2];
    }

    /// <summary>Runs this program again on one core, and reads the pairs "name value" that it prints.</summary>
    public static Task<Dictionary<string, double>> MeasureApartAsync(params object[] arguments) =>
        MeasureAsync(Environment.ProcessPath!, arguments);

    /// <summary>Runs the peer that a variable names, if it is set.</summary>
    public static async Task<Dictionary<string, double>?> MeasurePeerAsync(
        string variable,
        params object[] arguments
    ) =>
        Environment.GetEnvironmentVariable(variable) is { Length: > 0 } peer
            ? await MeasureAsync(peer, arguments)
            : null;

    public static ProcessStartInfo OnOneCore(string program, params object[] arguments) =>
        new(
            OperatingSystem.IsLinux() ? "taskset" : program,
            [
                .. OperatingSystem.IsLinux() ? ["-c", "0", program] : Array.Empty<string>(),
                .. arguments.Select(argument => $"{argument}"),
            ]
        )
        {
            RedirectStandardOutput = true,
            Environment =
            {
                ["DOTNET_PROCESSOR_COUNT"] = "1",
                ["OMP_NUM_THREADS"] = "1",
                ["OPENBLAS_NUM_THREADS"] = "1",
            },
        };

    public static void Row(params object?[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static void Header(params string[] names)
    {
        Console.WriteLine();
        Row(names);
        Console.WriteLine(string.Concat(Enumerable.Repeat("|---", names.Length)) + "|");
    }

    public static string Time(double seconds) =>
        seconds >= 1 ? $"{seconds:g3} s"
        : seconds >= 1e-3 ? $"{seconds * 1e3:0.#} ms"
        : seconds >= 1e-5 ? $"{seconds * 1e6:0} µs"
        : $"{seconds * 1e6:0.00} µs";

    private static async Task<Dictionary<string, double>> MeasureAsync(string program, object[] arguments)
    {
        using Process process = Process.Start(OnOneCore(program, arguments))!;
        string[] words = (await process.StandardOutput.ReadToEndAsync()).Split(
            [' ', '\n', '\r'],
            StringSplitOptions.RemoveEmptyEntries
        );
        return words
            .Chunk(2)
            .ToDictionary(pair => pair[0], pair => double.Parse(pair[1], CultureInfo.InvariantCulture));
    }
}
