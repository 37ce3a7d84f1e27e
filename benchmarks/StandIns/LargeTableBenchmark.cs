using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Benchmarks;

/// <summary>
/// The time, memory and error of a fit to ever more rows of the borehole model, which has 8 parameters, each size in a
/// process of its own. Arguments: the surrogate, the noise as a share of the model's deviation, and the numbers of rows.
/// </summary>
internal static class LargeTableBenchmark
{
    private const string Child = "--child";
    private const int TestPoints = 4000;

    public static async Task RunAsync(string[] arguments)
    {
        if (arguments is [Child, string name, string share, string count])
        {
            Measure(name, double.Parse(share, provider: null), int.Parse(count, provider: null));
            return;
        }

        string surrogate = arguments.ElementAtOrDefault(0) ?? "spline-regression";
        string noise = arguments.ElementAtOrDefault(1) ?? "0.01";
        Bench.Header("Rows", "CPU", "Against the row above", "Peak memory", "Relative error", "Left-out error");
        double? before = null;
        foreach (string rows in arguments.Length > 2 ? arguments[2..] : ["1000", "10000", "100000", "1000000"])
        {
            Dictionary<string, double> own = await Bench.MeasureApartAsync(
                "large-table",
                Child,
                surrogate,
                noise,
                rows
            );
            Bench.Row(
                rows,
                Bench.Time(own["seconds"]),
                $"{own["seconds"] / before:0.0}",
                $"{own["megabytes"]:0} MB",
                $"{own["error"]:0.0e0}",
                $"{own["left-out"]:0.0e0}"
            );
            before = own["seconds"];
        }
    }

    private static void Measure(string name, double noise, int rows)
    {
        StandInModel model = StandInModels.Named("borehole");
        RunTable tests = model.Sample(TestPoints, seed: 1);
        RunTable exact = model.Sample(rows, seed: 0);
        double deviation = StandInModel.Deviation(tests);
        double[] values = Vectors.Add(exact.Values[0], noise * deviation, new Random(2).NextNormal(rows));
        RunTable table = exact with { Values = [values] };
        ISurrogate surrogate = Bench.Parts.Create<ISurrogate>(name);

        TimeSpan start = Environment.CpuUsage.TotalTime;
        IPredictor predictor = surrogate.Fit(table, default);
        double seconds = (Environment.CpuUsage.TotalTime - start).TotalSeconds;

        double error = StandInModel.RelativeError(predictor, tests);
        double[] misses = Array.FindAll(Vectors.Subtract(predictor.LeftOut![0], values), double.IsFinite);
        double leftOut = Vectors.Norm(misses) / Math.Sqrt(misses.Length) / deviation;
        Console.Error.WriteLine(predictor.Description);
        Console.WriteLine($"seconds {seconds} megabytes {Bench.PeakMegabytes} error {error} left-out {leftOut}");
    }
}
