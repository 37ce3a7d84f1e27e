using PluginSparse.Optimization;

namespace PluginSparse.Benchmarks;

/// <summary>
/// The processor time per run of a whole study of Rosenbrock's function in five dimensions, whose runs cost nothing.
/// Optuna's is beside it if PEER_PYTHON names a Python that has it. Run it from the root of the repository. With the
/// argument "long", the budgets grow to 100,000 instead.
/// </summary>
internal static class OverheadBenchmark
{
    private const int Dimension = 5;
    private const int Budget = 60;

    // About 2% of a typical value.
    private const double Noise = 30;

    public static async Task RunAsync(string[] arguments)
    {
        // The runtime compiles the searches in the course of this.
        await SecondsPerRunAsync(Budget, Noise);
        if (arguments is ["long"])
        {
            await GrowAsync("exact", 0, [1000, 10_000, 100_000]);
            await GrowAsync("noisy", Noise, [1000, 10_000]);
            return;
        }

        Bench.Header("Runs", "Own time per run", "Optuna's GP sampler", "Times as fast");
        foreach (double noise in (double[])[0, Noise])
        {
            double own = await SecondsPerRunAsync(Budget, noise);
            var peer = await Bench.MeasurePeerAsync(
                "PEER_PYTHON",
                "benchmarks/optuna_peer.py",
                Dimension,
                Budget,
                noise
            );
            Bench.Row(
                noise > 0 ? "noisy" : "exact",
                Bench.Time(own),
                peer is null ? "" : Bench.Time(peer["seconds"]),
                peer is null ? "" : Bench.Factor(peer["seconds"] / own)
            );
        }
    }

    private static async Task GrowAsync(string name, double noise, int[] budgets)
    {
        Bench.Header($"Budget of {name} runs", "Own time per run");
        foreach (int budget in budgets)
        {
            Bench.Row($"{budget:N0}", Bench.Time(await SecondsPerRunAsync(budget, noise)));
        }
    }

    private static async Task<double> SecondsPerRunAsync(int budget, double noise)
    {
        var random = new Random(1);
        var study = new StudyDefinition().Minimize("f").Budget(budget);
        for (int t = 0; t < Dimension; t++)
        {
            study.Parameter($"x{t}", -2, 2);
        }

        study.Function("f", x => Rosenbrock([.. x.Values]) + (noise * random.NextNormal(1)[0]));
        TimeSpan before = Environment.CpuUsage.TotalTime;
        await Bench.Runner.RunAsync(study);
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds / budget;
    }

    private static double Rosenbrock(double[] x) =>
        x.Zip(x.Skip(1), (a, b) => (100 * Math.Pow(b - (a * a), 2)) + Math.Pow(1 - a, 2)).Sum();
}
