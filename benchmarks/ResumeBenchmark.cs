namespace PluginSparse.Benchmarks;

/// <summary>How long a finished study takes to resume: reading its journal, replaying its course, and writing its results.</summary>
internal static class ResumeBenchmark
{
    public static async Task RunAsync(string[] arguments)
    {
        Bench.Header("Study in five dimensions", "10,000 runs", "100,000 runs", "Ratio");
        foreach (
            (string name, string[] settings) in new (string, string[])[]
            {
                ("Dimension-adaptive approximation", ["refinement.name=dimension-adaptive"]),
                ("Default approximation", []),
                ("Default search", ["minimize=f"]),
                (
                    "Direct search",
                    [
                        "minimize=f",
                        "search.method=direct",
                        "optimizer.name=simulated-annealing",
                        "optimizer.moves=100000",
                    ]
                ),
            }.Where(entry => arguments.All(word => entry.Item1.Contains(word, StringComparison.OrdinalIgnoreCase)))
        )
        {
            double small = await SecondsAsync(10_000, settings),
                large = await SecondsAsync(100_000, settings);
            Bench.Row(name, Bench.Time(small), Bench.Time(large), $"{large / small:0.0}");
        }
    }

    private static async Task<double> SecondsAsync(int budget, string[] settings)
    {
        StudyDefinition study = Enumerable
            .Range(1, 5)
            .Aggregate(new StudyDefinition(), (own, t) => own.Parameter($"x{t}", 0, 1))
            .Budget(budget)
            .Set("outputs.f", "exp(x1 * x2) + cos(3 * x3 + x4 * x5)");
        Array.ForEach(settings, setting => Host.Settings.TomlSettings.Assign(study.Root, setting));
        var options = new RunOptions { ResultFolder = Directory.CreateTempSubdirectory().FullName };
        await Bench.Runner.RunAsync(study, options);
        var clock = System.Diagnostics.Stopwatch.StartNew();
        StudyResult resumed = await Bench.Runner.RunAsync(study, options);
        double seconds =
            resumed.NewEvaluations == 0
                ? clock.Elapsed.TotalSeconds
                : throw new InvalidOperationException("The study made new runs.");
        Directory.Delete(options.ResultFolder, recursive: true);
        return seconds;
    }
}
