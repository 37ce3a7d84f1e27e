using System.Diagnostics;

namespace PluginSparse.Benchmarks;

/// <summary>How long a finished study takes to resume: reading its journal, replaying its course, and writing its results.</summary>
internal static class ResumeBenchmark
{
    private const int Dimension = 5;
    private const int FewRuns = 10_000;
    private const int ManyRuns = 100_000;

    private static readonly Dictionary<string, string[]> s_studies = new()
    {
        ["Default search"] = ["minimize=f"],
        ["Direct search"] =
        [
            "minimize=f",
            "search.method=direct",
            "optimizer.name=simulated-annealing",
            "optimizer.moves=100000",
        ],
        ["Default approximation"] = [],
        ["Dimension-adaptive approximation"] = ["refinement.name=dimension-adaptive"],
    };

    /// <summary>Takes the studies whose names hold all the arguments.</summary>
    public static async Task RunAsync(string[] arguments)
    {
        bool IsWanted(string name) => arguments.All(word => name.Contains(word, StringComparison.OrdinalIgnoreCase));

        Bench.Header("Study", $"{FewRuns:N0} runs", $"{ManyRuns:N0} runs", "Ratio");
        foreach (string name in s_studies.Keys.Where(IsWanted))
        {
            double few = await SecondsAsync(FewRuns, s_studies[name]);
            double many = await SecondsAsync(ManyRuns, s_studies[name]);
            Bench.Row(name, Bench.Time(few), Bench.Time(many), $"{many / few:0.0}");
        }
    }

    private static async Task<double> SecondsAsync(int budget, string[] settings)
    {
        StudyDefinition study = new StudyDefinition().Budget(budget);
        study.Set("outputs.f", "exp(x1 * x2) + cos(3 * x3 + x4 * x5)");
        for (int t = 1; t <= Dimension; t++)
        {
            study.Parameter($"x{t}", 0, 1);
        }

        study.With(settings);
        var options = new RunOptions { ResultFolder = Directory.CreateTempSubdirectory().FullName };
        await Bench.Runner.RunAsync(study, options);
        var clock = Stopwatch.StartNew();
        StudyResult resumed = await Bench.Runner.RunAsync(study, options);
        double seconds = clock.Elapsed.TotalSeconds;
        Directory.Delete(options.ResultFolder, recursive: true);
        return resumed.NewEvaluations == 0 ? seconds : throw new InvalidOperationException("The study made new runs.");
    }
}
