using System.Diagnostics;

namespace PluginSparse.Benchmarks;

/// <summary>How busy four workers are when one run in five takes ten times as long, with and without refill.</summary>
internal static class RefillBenchmark
{
    private const int Workers = 4;
    private const int Budget = 200;
    private const int Dimension = 4;
    private const int SlowOneIn = 5;
    private const int SlowFactor = 10;

    private static readonly TimeSpan s_usualRun = TimeSpan.FromMilliseconds(100);

    public static async Task RunAsync(string[] _)
    {
        Bench.Header("refill", "Workers busy", "Time", "Best value");
        await MeasureAsync(refill: false);
        await MeasureAsync(refill: true);
    }

    private static async Task MeasureAsync(bool refill)
    {
        var clock = new Stopwatch();
        long busyTicks = 0;
        long lastEndTicks = 0;
        int started = 0;
        async Task<double[]> SimulateAsync(IReadOnlyDictionary<string, double> point, CancellationToken cancellation)
        {
            clock.Start();
            long begin = clock.Elapsed.Ticks;
            bool isSlow = Interlocked.Increment(ref started) % SlowOneIn == 0;
            await Task.Delay(isSlow ? SlowFactor * s_usualRun : s_usualRun, cancellation);
            lastEndTicks = clock.Elapsed.Ticks;
            Interlocked.Add(ref busyTicks, lastEndTicks - begin);
            return [Rosenbrock([.. point.Values])];
        }

        StudyDefinition study = new StudyDefinition().Function(["f"], SimulateAsync).Minimize("f").Budget(Budget);
        study.Set("simulator.parallel", Workers).Set("simulator.refill", refill);
        for (int t = 1; t <= Dimension; t++)
        {
            study.Parameter($"x{t}", -2, 2.5);
        }

        StudyResult result = await Bench.Runner.RunAsync(study);
        double busyShare = (double)busyTicks / (Workers * lastEndTicks);
        Bench.Row(
            refill,
            $"{busyShare:P0}",
            Bench.Time(TimeSpan.FromTicks(lastEndTicks).TotalSeconds),
            $"{result.Best!.Objective:0.0e0}"
        );
    }

    private static double Rosenbrock(double[] x) =>
        x.Zip(x.Skip(1), (a, b) => (100 * Math.Pow(b - (a * a), 2)) + Math.Pow(1 - a, 2)).Sum();
}
