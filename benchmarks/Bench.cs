using System.Diagnostics;
using System.Globalization;
using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Host.Settings;

namespace PluginSparse.Benchmarks;

/// <summary>The installed parts, a clock, and child processes for peers and for peak memory.</summary>
internal static class Bench
{
    private const int LeastRepeats = 3;
    private const int Turns = 21;

    // On one core the runtime waits a second before each round of optimizing compilation, and it takes several.
    private static readonly TimeSpan s_shortestTiming = TimeSpan.FromSeconds(6);
    private static readonly TimeSpan s_longestTiming = TimeSpan.FromSeconds(10);

    private static readonly string[] s_coreVariables =
    [
        "DOTNET_PROCESSOR_COUNT",
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
    ];

    private static readonly Lazy<ServiceProvider> s_services = new(() =>
        new ServiceCollection().AddPluginSparse().BuildServiceProvider()
    );

    public static IPartProvider Parts => s_services.Value.GetRequiredService<IPartProvider>();

    public static StudyRunner Runner => s_services.Value.GetRequiredService<StudyRunner>();

    public static double PeakMegabytes => Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;

    /// <summary>The median seconds of an action, after it has run long enough to be fully compiled.</summary>
    public static double Seconds(Action action)
    {
        List<double> times = [];
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed < (times.Count < LeastRepeats ? s_longestTiming : s_shortestTiming))
        {
            times.Add(SecondsOnce(action));
        }

        return Median(times.Skip(times.Count / 2));
    }

    /// <summary>
    /// The median seconds of an action, and its median ratio to another. They take turns, so that both meet the same
    /// changes in the machine's speed.
    /// </summary>
    public static (double Seconds, double Ratio) Beside(Action action, Action other)
    {
        List<(double Own, double Other)> times = [];
        for (int turn = 0; turn < Turns; turn++)
        {
            times.Add((SecondsOnce(action), SecondsOnce(other)));
        }

        return (Median(times.Select(time => time.Own)), Median(times.Select(time => time.Own / time.Other)));
    }

    public static int Whole(string argument) => int.Parse(argument, CultureInfo.InvariantCulture);

    /// <summary>The middle value or, of an even number, the higher of the two in the middle.</summary>
    public static T Median<T>(IEnumerable<T> values)
    {
        T[] sorted = [.. values.Order()];
        return sorted[sorted.Length / 2];
    }

    /// <summary>The value of an argument such as seeds=3; null if there is none.</summary>
    public static string? Option(string[] arguments, string name) =>
        Array
            .Find(arguments, argument => argument.StartsWith(name + "=", StringComparison.Ordinal))
            ?[(name.Length + 1)..];

    /// <summary>Applies settings of the form KEY=VALUE, as --set does.</summary>
    public static StudyDefinition With(this StudyDefinition study, IEnumerable<string> settings)
    {
        foreach (string setting in settings)
        {
            TomlSettings.Assign(study.Root, setting);
        }

        return study;
    }

    /// <summary>Runs this program again on one core, and reads the pairs "name value" that it prints.</summary>
    public static Task<Dictionary<string, double>> MeasureApartAsync(params object[] arguments) =>
        MeasureAsync(OnCores(1, Environment.ProcessPath!, arguments));

    /// <summary>Runs the peer that a variable names, if it is set.</summary>
    public static async Task<Dictionary<string, double>?> MeasurePeerAsync(
        string variable,
        params object[] arguments
    ) =>
        Environment.GetEnvironmentVariable(variable) is { Length: > 0 } peer
            ? await MeasureAsync(OnCores(1, peer, arguments))
            : null;

    /// <summary>Runs a program, and reads the pairs "name value" that it prints.</summary>
    public static async Task<Dictionary<string, double>> MeasureAsync(ProcessStartInfo start)
    {
        using Process process = Process.Start(start)!;
        string printed = await process.StandardOutput.ReadToEndAsync();
        return printed
            .Split([' ', '\n', '\r'], StringSplitOptions.RemoveEmptyEntries)
            .Chunk(2)
            .ToDictionary(pair => pair[0], pair => double.Parse(pair[1], CultureInfo.InvariantCulture));
    }

    public static ProcessStartInfo OnCores(int cores, string program, params object[] arguments)
    {
        string[] command = [program, .. arguments.Select(argument => $"{argument}")];
        if (OperatingSystem.IsLinux())
        {
            command = ["taskset", "-c", $"0-{cores - 1}", .. command];
        }

        var start = new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true };
        foreach (string variable in s_coreVariables)
        {
            start.Environment[variable] = $"{cores}";
        }

        return start;
    }

    public static void Row(params object?[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static void Header(params string[] names)
    {
        Console.WriteLine();
        Row(names);
        Console.WriteLine(string.Concat(Enumerable.Repeat("|---", names.Length)) + "|");
    }

    public static string Time(double seconds) =>
        seconds switch
        {
            >= 1 => $"{seconds:g3} s",
            >= 1e-3 => $"{seconds * 1e3:0.#} ms",
            >= 1e-5 => $"{seconds * 1e6:0} µs",
            _ => $"{seconds * 1e6:0.00} µs",
        };

    public static string Factor(double ratio) => ratio < 10 ? $"{ratio:0.0}×" : $"{ratio:N0}×";

    private static double SecondsOnce(Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
